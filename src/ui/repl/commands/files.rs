//! Commands that work with source files.

use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::{env, fs, process};

use thence_runtime::source::Span;
use thence_runtime::text::decode_source;

use super::{Arguments, Command, Takes, refusal};
use crate::base::failure::Result;
use crate::front::syntax::read_file;
use crate::ui::repl::help::{Origin, describe};
use crate::ui::repl::{Session, terminal};

pub const COMMANDS: &[Command] = &[
    Command {
        name: "load",
        usage: "FILE",
        takes: Takes::File,
        help: "Run the forms of a file",
        run: load,
    },
    Command {
        name: "reload",
        usage: "",
        takes: Takes::Nothing,
        help: "Load changed files and libraries again",
        run: reload,
    },
    Command {
        name: "edit",
        usage: "NAME",
        takes: Takes::Code,
        help: "Change a definition in $EDITOR, and load it",
        run: edit,
    },
];

fn load(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let span = arguments.span();
    session.load(&*read_file(&session.engine.vm, &arguments.file()?, span)?)
}

fn reload(session: &mut Session, _: &mut Arguments) -> Result<()> {
    if session.reload()? { Ok(()) } else { session.say("Nothing has changed.") }
}

fn edit(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let engine = session.engine.clone();
    let (name, span) = arguments.name(&engine.vm)?;
    let origin = describe(&engine, &name).map(|description| description.origin);
    terminal::flush(&engine.vm)?;
    if let Some(Origin::User(source, range)) = &origin
        && let Some(path) = &source.path
    {
        run_editor(path, source.position(source.span(range.clone())).0)?;
        engine.vm.take_interrupt();
        return reload(session, arguments);
    }
    let before = match origin {
        None => format!("(define ({name})\n  )"),
        Some(origin) => {
            origin.text().ok_or_else(|| refusal(span, format!("`{name}` has no source to edit")))?
        }
    } + "\n";
    let after = edit_text(&before)?;
    engine.vm.take_interrupt();
    if after == before {
        return session.say("Nothing has changed.");
    }
    // It goes into the history, so that an error does not lose the work.
    session.remember(&after);
    session.load(&engine.vm.sources.add("<editor>", None, after, 1))
}

fn edit_text(text: &str) -> Result<String> {
    let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
    let path = env::temp_dir().join(format!("thence-{}-{now}.scm", process::id()));
    let failed = |error| refusal(Span::NONE, format!("cannot use {}: {error}", path.display()));
    let mut file =
        fs::File::options().write(true).create_new(true).mode(0o600).open(&path).map_err(failed)?;
    let edited = file.write_all(text.as_bytes()).map_err(failed).and_then(|()| {
        run_editor(&path, 1)?;
        fs::read(&path).map_err(failed)
    });
    _ = fs::remove_file(&path);
    decode_source(&edited?).map_err(|error| refusal(Span::NONE, error.message))
}

fn run_editor(path: &Path, line: usize) -> Result<()> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| env::var(name).ok().filter(|set| !set.is_empty()));
    let editor = chosen.unwrap_or_else(|| "vi".to_owned());
    let program = editor.split_whitespace().next().and_then(|word| word.rsplit('/').next());
    let takes_line =
        ["vi", "vim", "nvim", "nano", "emacs", "emacsclient", "micro", "kak", "hx", "joe", "mg"]
            .contains(&program.unwrap_or_default());
    // The variable may hold options, so a shell reads it. The path stays an argument.
    let status = process::Command::new("sh")
        .args(["-c", &format!("{editor} \"$@\""), "sh"])
        .args(takes_line.then(|| format!("+{line}")))
        .arg(Path::new(".").join(path))
        .status();
    match status {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(refusal(
            Span::NONE,
            format!("the editor `{editor}` failed ({status}); set EDITOR to choose another"),
        )),
        Err(error) => {
            Err(refusal(Span::NONE, format!("cannot start the editor `{editor}`: {error}")))
        }
    }
}
