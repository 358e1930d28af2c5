//! `thence manual` and `thence completions`, both made from the description of the command line.

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use clap_mangen::Man;

use super::process;

const ENVIRONMENT: &str = r".SH ENVIRONMENT
.TP
.B THENCE_PATH
Folders in which libraries are sought, with colons between them.
.TP
.B THENCE_CACHE_DIR
Where native code is cached, in place of $XDG_CACHE_HOME/thence or ~/.cache/thence.
.TP
.B NO_COLOR
Switches colour off.
.TP
.B INSIDE_EMACS
Makes each error start with FILE:LINE:COLUMN:, for compilation mode.
.SH SEE ALSO
Type :help at the prompt. A package keeps the full manual in /usr/share/doc/thence.
";

pub fn manual_command() -> Command {
    Command::new("manual").about("Print the manual page, for `man -l -`")
}

pub fn completions_command() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").required(true);
    Command::new("completions")
        .about("Print the script that completes thence's arguments in a shell")
        .arg(shell.value_parser(value_parser!(Shell)))
}

pub fn manual(_: &ArgMatches) -> ! {
    let (command, mut page) = (super::command(), Vec::new());
    let mut render = || {
        let whole = Man::new(command.clone());
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        page.extend(b".SH SYNOPSIS\n");
        page.extend(verbatim(
            &command.clone().render_usage().to_string().replace("Usage:", "      "),
        ));
        whole.render_options_section(&mut page)?;
        page.extend(b".SH COMMANDS\n");
        // Before it is built, a subcommand lacks the options that all of them share.
        for subcommand in command.get_subcommands() {
            let name = format!("thence {}", subcommand.get_name());
            page.extend(format!(".SS {name}\n").bytes());
            let mut alone = subcommand.clone().bin_name(name).disable_help_flag(true);
            page.extend(verbatim(&alone.render_help().to_string()));
        }
        std::io::Result::Ok(())
    };
    render().unwrap_or_else(|error| process::fail(1, error));
    process::print_and_exit(&(String::from_utf8_lossy(&page) + ENVIRONMENT))
}

fn verbatim(text: &str) -> Vec<u8> {
    let line = |line: &str| format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-"));
    format!(".nf\n{}.fi\n", text.lines().map(line).collect::<String>()).into_bytes()
}

pub fn completions(matches: &ArgMatches) -> ! {
    let mut script = Vec::new();
    if let Some(shell) = matches.get_one::<Shell>("shell") {
        clap_complete::generate(*shell, &mut super::command(), "thence", &mut script);
    }
    process::print_and_exit(&String::from_utf8_lossy(&script))
}
