//! The command line.

mod build;
mod cache;
mod check;
mod manual;
mod memory;
mod options;
pub(crate) mod process;
mod progress;
mod run;

use clap::{ArgMatches, Command};
use thence_runtime::os::streams::complain;

/// Each has a file of its own, with its description and its action.
struct Subcommand {
    command: fn() -> Command,
    run: fn(&ArgMatches) -> !,
}

const SUBCOMMANDS: &[Subcommand] = &[
    Subcommand { command: build::command, run: build::run },
    Subcommand { command: check::command, run: check::run },
    Subcommand { command: cache::command, run: cache::run },
    Subcommand { command: manual::completions_command, run: manual::completions },
    Subcommand { command: manual::manual_command, run: manual::manual },
];

/// The whole command line, from which the manual page and shell completions can be made too.
pub fn command() -> Command {
    Command::new("thence")
        .version(env!("CARGO_PKG_VERSION"))
        .about("A Scheme with a native-code REPL")
        .override_usage(
            "thence [OPTIONS]                   start the REPL\n       \
             thence [OPTIONS] FILE [ARG]...     run a script, or standard input if FILE is -\n       \
             thence [OPTIONS] -e EXPR [ARG]...  evaluate and print\n       \
             thence [OPTIONS] COMMAND ...",
        )
        .args(run::arguments())
        .args(options::arguments())
        .subcommands(SUBCOMMANDS.iter().map(|subcommand| (subcommand.command)()))
        .disable_help_subcommand(true)
        .args_override_self(true)
}

/// The `thence` command.
pub fn main() -> ! {
    process::begin();
    let matches = command().try_get_matches().unwrap_or_else(|answer| match answer.use_stderr() {
        true => {
            complain(&answer.to_string());
            process::exit(process::USAGE_ERROR)
        }
        false => process::print_and_exit(&answer.to_string()),
    });
    let chosen = matches.subcommand().and_then(|(name, matches)| {
        Some((SUBCOMMANDS.iter().find(|row| (row.command)().get_name() == name)?, matches))
    });
    process::guard(|| match chosen {
        Some((subcommand, matches)) => (subcommand.run)(matches),
        None => run::run(&matches),
    })
}
