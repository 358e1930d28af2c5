//! `thence` with no subcommand: a script, expressions, a dump, or the prompt.

use std::ffi::OsString;
use std::path::PathBuf;
use std::rc::Rc;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};
use thence_runtime::control::Escape;
use thence_runtime::source::{Source, Span};

use super::options::{flag, option};
use super::process;
use crate::base::failure::Result;
use crate::engine::Engine;
use crate::front::plisp;
use crate::front::syntax::read_file;
use crate::tools::debug::profile::profile;
use crate::tools::dump::{self, Subject};
use crate::ui::repl::debugger::Debugger;
use crate::ui::repl::{Session, terminal};

pub fn arguments() -> impl IntoIterator<Item = Arg> {
    [
        Arg::new("program")
            .value_name("FILE")
            .help("A script, and the arguments that it gets from (command-line)")
            .num_args(1..)
            .trailing_var_arg(true)
            .value_hint(ValueHint::FilePath)
            .value_parser(value_parser!(OsString)),
        option("eval", "EXPR", "Evaluate EXPR and print its value; may be repeated")
            .short('e')
            .action(ArgAction::Append)
            .allow_hyphen_values(true),
        flag("interactive", "Prompt after loading FILE or evaluating EXPR").short('i'),
        option("image", "FILE", "Start from an environment that :save or save-image wrote")
            .value_hint(ValueHint::FilePath)
            .value_parser(value_parser!(PathBuf))
            .conflicts_with("dump"),
        option("dialect", "NAME", "The language [default: plisp for a .lisp file, else scheme]")
            .value_parser(["scheme", "plisp"]),
        option("dump", "PASS", "Print what a pass makes of FILE or EXPR, and run nothing")
            .value_parser(PossibleValuesParser::new(dump::names()))
            .hide_possible_values(true)
            .conflicts_with("interactive"),
        flag("naive", "With --dump cps, print the textbook conversion too").requires("dump"),
        option(
            "profile",
            "FILE.svg",
            "Print time by procedure to standard error, and write a flame graph",
        )
        .num_args(0..=1)
        .require_equals(true)
        .value_hint(ValueHint::FilePath)
        .value_parser(value_parser!(PathBuf))
        .conflicts_with("dump"),
        flag("print-c-header", "Print thence.h, which the C of a dump includes"),
    ]
}

pub fn run(matches: &ArgMatches) -> ! {
    if matches.get_flag("print-c-header") {
        process::print_and_exit(thence_runtime::C_HEADER)
    }
    let words: Vec<&OsString> = matches.get_many("program").into_iter().flatten().collect();
    let expressions: Vec<&String> = matches.get_many("eval").into_iter().flatten().collect();
    let file = words.first().filter(|_| expressions.is_empty()).map(PathBuf::from);
    let name = file.is_none().then(|| "thence".to_owned());
    let words = words.iter().map(|word| word.to_string_lossy().into_owned());
    let command_line = name.into_iter().chain(words).collect();
    let is_interactive = matches.get_flag("interactive");

    let pass = matches.get_one::<String>("dump");
    if pass.is_some() && file.is_none() && expressions.is_empty() {
        process::fail(process::USAGE_ERROR, "--dump: expected a file or -e EXPR, found neither")
    }
    if let Some(pass) = pass.filter(|pass| *pass != "cps" && matches.get_flag("naive")) {
        process::fail(
            process::USAGE_ERROR,
            format_args!("--naive: expected --dump cps, found --dump {pass}"),
        )
    }

    process::with_engine(matches, |engine| {
        let vm = &engine.vm;
        vm.command_line.replace(command_line);
        let source = file.map(|file| read_file(vm, &file, Span::NONE)).transpose()?;
        thence_runtime::interrupt::catch(vm);
        if let Some(path) = matches.get_one::<PathBuf>("image") {
            engine.stats.time("image", || crate::tools::image::open(engine, path))?;
            // What was saved under `:debug on`, or while stepping, gets its speed back.
            Session::new(engine.clone()).instrument_all(false)?;
        }
        let dialect = matches.get_one::<String>("dialect");
        plisp::start(vm, source.as_deref(), dialect.map(|name| name == "plisp"));
        if let Some(pass) = pass {
            let typed = || expressions.iter().map(|text| format!("{text}\n")).collect();
            let source =
                source.unwrap_or_else(|| vm.sources.add("<command line>", None, typed(), 1));
            let text = match matches.get_flag("naive") {
                true => dump::naive(engine, Subject::File(&source))?,
                false => dump::dump(engine, pass, Subject::File(&source))?,
            };
            return terminal::print_lines(vm, &text);
        }
        let program = || run_program(engine, source.as_deref(), &expressions, is_interactive);
        if !matches.contains_id("profile") {
            return program();
        }
        let (outcome, profile) = profile(engine, program);
        _ = terminal::flush(vm);
        terminal::complain(&profile.table());
        matches
            .get_one::<PathBuf>("profile")
            .iter()
            .try_for_each(|file| profile.write_flame_graph(file))?;
        outcome
    })
}

fn run_program(
    engine: &Rc<Engine>,
    source: Option<&Source>,
    expressions: &[&String],
    is_interactive: bool,
) -> Result<()> {
    let evaluate =
        |session: &mut Session| expressions.iter().try_for_each(|text| session.evaluate_text(text));
    let debugger = Debugger::of(engine);
    let outcome = match source {
        Some(source) if !is_interactive => engine.run_script(source),
        None if !is_interactive && !expressions.is_empty() => {
            evaluate(&mut Session::new(engine.clone()))
        }
        _ => Session::interactive(engine.clone()).interact(|session| {
            source.iter().try_for_each(|source| session.load(source))?;
            evaluate(session)
        }),
    };
    // `:abort` at a script's `(break)` needs no report.
    debugger.aborting_to.get().map_or(outcome, |_| Err(Escape::Exit(1).into()))
}
