//! Commands about the session itself.

use std::fmt::Write;

use super::{Arguments, Command, GROUPS, Takes, find};
use crate::base::failure::Result;
use crate::session::server::Server;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "help",
        usage: "[COMMAND]",
        takes: Takes::Command,
        help: "List the commands, or describe one",
        run: help,
    },
    Command {
        name: "save",
        usage: "FILE",
        takes: Takes::File,
        help: "Write an image, for `thence --image FILE`",
        run: |server, arguments| crate::tools::image::save(&server.engine, &arguments.file()?),
    },
    Command {
        name: "dialect",
        usage: "[scheme|plisp]",
        takes: Takes::Text,
        help: "Change the language of the prompt, or show it",
        run: dialect,
    },
    Command {
        name: "quit",
        usage: "",
        takes: Takes::Nothing,
        help: "Leave, as Ctrl-D does",
        run: |server, _| server.quit(),
    },
];

fn help(server: &Server, arguments: &mut Arguments) -> Result<()> {
    let row = |command: &Command| format!("  {:<26} {}\n", command.synopsis(), command.help);
    if !arguments.text().is_empty() {
        let command = arguments.word(|word| find(word.trim_start_matches(':')));
        return server.say(&row(command.ok_or_else(|| arguments.expected("a command"))?));
    }
    let mut text = String::new();
    for (title, commands) in GROUPS {
        _ = write!(text, "{title}\n{}", commands.iter().map(row).collect::<String>());
    }
    server.say(&(text + "A command may be shortened, as long as no other starts the same way."))
}

fn dialect(server: &Server, arguments: &mut Arguments) -> Result<()> {
    let vm = &server.engine.vm;
    match arguments.text() {
        "" => return server.say(if vm.dialect.is_plisp.get() { "plisp" } else { "scheme" }),
        name @ ("scheme" | "plisp") => vm.dialect.is_plisp.set(name == "plisp"),
        _ => return Err(arguments.expected("scheme or plisp")),
    }
    server.last_form.take();
    Ok(())
}
