//! Commands that show what the compiler makes of a form. X is an expression, which is not run, the
//! name of a procedure, or nothing for the last form.

use super::{Arguments, Command, Takes};
use crate::base::failure::{Result, cannot_write};
use crate::front::syntax::Syntax;
use crate::passes::optimize::TRANSFORMATIONS;
use crate::tools::dump::{self, PASSES, Subject};
use crate::ui::repl::Session;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "expand",
        usage: "[X]",
        takes: Takes::Code,
        help: "Show X with its macros expanded",
        run: |session, arguments| show(session, "expand", arguments),
    },
    Command {
        name: "dump-cps",
        usage: "[--naive] [X]",
        takes: Takes::Code,
        help: "Show the CPS, or the textbook's beside it",
        run: dump_cps,
    },
    Command {
        name: "dump-c",
        usage: "[X]",
        takes: Takes::Code,
        help: "Show the C",
        run: |session, arguments| show(session, "c", arguments),
    },
    Command {
        name: "dump-ir",
        usage: "[X]",
        takes: Takes::Code,
        help: "Show the optimised LLVM IR",
        run: |session, arguments| show(session, "llvm", arguments),
    },
    Command {
        name: "dump-asm",
        usage: "[X]",
        takes: Takes::Code,
        help: "Show the assembly",
        run: |session, arguments| show(session, "asm", arguments),
    },
    Command {
        name: "dump",
        usage: "PASS [X]",
        takes: Takes::Pass,
        help: "Show the output of any pass",
        run: dump_pass,
    },
    Command {
        name: "pipeline",
        usage: "X FILE.html",
        takes: Takes::Code,
        help: "Write a web page with every pass side by side",
        run: pipeline,
    },
    Command {
        name: "passes",
        usage: "",
        takes: Takes::Nothing,
        help: "List the passes",
        run: passes,
    },
];

fn subject(session: &Session, arguments: &mut Arguments) -> Result<Syntax> {
    let form = arguments.last_form(&session.engine.vm)?.or_else(|| session.last_form.clone());
    form.ok_or_else(|| arguments.expected("an expression or a name, since no form has run yet"))
}

fn show(session: &mut Session, pass: &str, arguments: &mut Arguments) -> Result<()> {
    let form = subject(session, arguments)?;
    session.say(&dump::dump(&session.engine, pass, Subject::Form(&form))?)
}

fn dump_cps(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    if arguments.word(|word| (word == "--naive").then_some(())).is_none() {
        return show(session, "cps", arguments);
    }
    let form = subject(session, arguments)?;
    session.say(&dump::naive(&session.engine, Subject::Form(&form))?)
}

fn dump_pass(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let pass = arguments.word(|word| dump::names().find(|name| *name == word));
    show(
        session,
        pass.ok_or_else(|| arguments.expected("one of the passes that :passes lists"))?,
        arguments,
    )
}

fn pipeline(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let form = arguments.optional_form(&session.engine.vm)?;
    let form = form.ok_or_else(|| arguments.expected("an expression or a name"))?;
    let (place, path) = (arguments.span(), arguments.file()?);
    let page = dump::page(&session.engine, Subject::Form(&form))?;
    std::fs::write(&path, page).map_err(|error| cannot_write(&path, place, &error))?;
    session.say(&format!("Wrote {}", path.display()))
}

fn passes(session: &mut Session, _: &mut Arguments) -> Result<()> {
    let rows: String = PASSES.iter().map(|(name, what)| format!("{name:<11}{what}\n")).collect();
    session.say(&format!("{rows}Within optimize: {}", TRANSFORMATIONS.join(" ")))
}
