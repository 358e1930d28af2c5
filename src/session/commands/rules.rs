//! Commands on the rules of CPS conversion.

use super::dumps::subject;
use super::{Arguments, Command, Takes};
use crate::base::failure::Result;
use crate::session::Answer;
use crate::session::server::Server;
use crate::tools::derive::derive;
use crate::tools::dump::Subject;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "rules",
        usage: "[FILE | reset]",
        takes: Takes::File,
        help: "Show the rules, lay a file's over them, or reset them",
        run: rules,
    },
    Command {
        name: "derive",
        usage: "[X]",
        takes: Takes::Code,
        help: "Convert X one rule at a time",
        run: show_derivation,
    },
];

fn show_derivation(server: &Server, arguments: &mut Arguments) -> Result<()> {
    let form = subject(server, arguments)?;
    server.answer(Answer::Derivation(derive(&server.engine, Subject::Form(&form))?))
}

fn rules(server: &Server, arguments: &mut Arguments) -> Result<()> {
    let (engine, place) = (&server.engine, arguments.span());
    match arguments.text() {
        "" => server.answer(Answer::Dump(engine.rules()?.text())),
        "reset" => engine.reset_rules(),
        _ => engine.add_rules(&arguments.file()?, place),
    }
}
