//! Commands that work with source files.

use thence_runtime::source::Span;

use super::{Arguments, Command, Takes};
use crate::base::failure::{Result, refusal};
use crate::front::syntax::read_file;
use crate::session::Editable;
use crate::session::server::Server;
use crate::tools::help::{Origin, describe};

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
        run: |server, _| server.reload(),
    },
    Command {
        name: "edit",
        usage: "NAME",
        takes: Takes::Code,
        help: "Change a definition in $EDITOR, and load it",
        run: edit,
    },
];

fn load(server: &Server, arguments: &mut Arguments) -> Result<()> {
    let span = arguments.span();
    server.load(&*read_file(&server.engine.vm, &arguments.file()?, span)?)
}

fn edit(server: &Server, arguments: &mut Arguments) -> Result<()> {
    let (name, span) = arguments.name(&server.engine.vm)?;
    let origin = describe(&server.engine, &name).map(|description| description.origin);
    let edit = |what| server.edit(what)?.map_err(|trouble| refusal(Span::NONE, trouble));
    if let Some(Origin::User(source, range)) = &origin
        && let Some(path) = source.path.clone()
    {
        edit(Editable::File { path, line: source.position(source.span(range.clone())).0 })?;
        return server.reload();
    }
    let before = match origin {
        None => format!("(define ({name})\n  )"),
        Some(origin) => {
            origin.text().ok_or_else(|| refusal(span, format!("`{name}` has no source to edit")))?
        }
    } + "\n";
    match edit(Editable::Text(before.clone()))?.filter(|after| *after != before) {
        Some(after) => server.load(&server.engine.vm.sources.add("<editor>", None, after, 1)),
        None => server.say("Nothing has changed."),
    }
}
