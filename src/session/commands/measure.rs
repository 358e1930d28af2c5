//! Commands that measure a form as it runs.

use super::{Arguments, Command, Takes};
use crate::base::failure::Result;
use crate::session::server::Server;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "time",
        usage: "EXPR",
        takes: Takes::Code,
        help: "Evaluate, and show the time and memory used",
        run: |server, arguments| server.time(&arguments.expression(&server.engine.vm)?),
    },
    Command {
        name: "profile",
        usage: "EXPR [FILE.svg]",
        takes: Takes::Code,
        help: "Show time by procedure, and write a flame graph",
        run: profile,
    },
];

fn profile(server: &Server, arguments: &mut Arguments) -> Result<()> {
    let form = arguments
        .optional_form(&server.engine.vm)?
        .ok_or_else(|| arguments.expected("an expression"))?;
    let file = arguments.end().is_err().then(|| arguments.file()).transpose()?;
    server.profile(&form, file.as_deref())
}
