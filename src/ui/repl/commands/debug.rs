//! The debugger's commands.

use std::fmt::Write;

use thence_runtime::control::Pause;
use thence_runtime::source::Span;

use super::{Arguments, Command, Takes, refusal};
use crate::base::failure::{Failure, Result};
use crate::engine::{Engine, Purpose, guards};
use crate::front::syntax::Syntax;
use crate::ir::global::Global;
use crate::ir::tree::Kind;
use crate::tools::debug::frames::Home;
use crate::ui::repl::debugger::{Cause, Leave, Pace, Stop, Watch, quote};
use crate::ui::repl::{Session, results};

pub const COMMANDS: &[Command] = &[
    Command {
        name: "break",
        usage: "[NAME ...]",
        takes: Takes::Code,
        help: "Stop whenever a procedure is called",
        run: |session, arguments| watch(session, arguments, |watch| &mut watch.breaks, true),
    },
    Command {
        name: "unbreak",
        usage: "[NAME ...]",
        takes: Takes::Code,
        help: "Remove breakpoints, or all of them",
        run: |session, arguments| watch(session, arguments, |watch| &mut watch.breaks, false),
    },
    Command {
        name: "trace",
        usage: "[NAME ...]",
        takes: Takes::Code,
        help: "Show a procedure's calls and results",
        run: |session, arguments| watch(session, arguments, |watch| &mut watch.traces, true),
    },
    Command {
        name: "untrace",
        usage: "[NAME ...]",
        takes: Takes::Code,
        help: "Remove traces, or all of them",
        run: |session, arguments| watch(session, arguments, |watch| &mut watch.traces, false),
    },
    Command {
        name: "debug",
        usage: "[on | off]",
        takes: Takes::Text,
        help: "Open the last error; `on` keeps all variables",
        run: debug,
    },
    Command {
        name: "backtrace",
        usage: "",
        takes: Takes::Nothing,
        help: "List the calls in progress",
        run: backtrace,
    },
    Command {
        name: "frame",
        usage: "[N]",
        takes: Takes::Text,
        help: "Select a call, and show its place",
        run: frame,
    },
    Command {
        name: "locals",
        usage: "",
        takes: Takes::Nothing,
        help: "Show the selected call's variables",
        run: locals,
    },
    Command {
        name: "step",
        usage: "[EXPR]",
        takes: Takes::Code,
        help: "Start stepping, or go into this expression",
        run: step,
    },
    Command {
        name: "next",
        usage: "",
        takes: Takes::Nothing,
        help: "Go over this expression",
        run: next,
    },
    Command {
        name: "finish",
        usage: "",
        takes: Takes::Nothing,
        help: "Go on until the selected call returns",
        run: finish,
    },
    Command {
        name: "resume",
        usage: "[EXPR]",
        takes: Takes::Code,
        help: "Go on, with EXPR as the value of (break)",
        run: resume,
    },
    Command {
        name: "abort",
        usage: "[all]",
        takes: Takes::Text,
        help: "Give up this computation, or all of them",
        run: abort,
    },
];

/// The lines of a backtrace, of which each may stand for many calls from one place.
const MOST_LINES: usize = 40;

fn not_stopped() -> Failure {
    refusal(
        Span::NONE,
        "nothing is suspended; (break), :break and Ctrl-C suspend, and :debug opens an error",
    )
}

fn stop(session: &mut Session) -> Result<&mut Stop> {
    session.stop.as_mut().ok_or_else(not_stopped)
}

fn resumable(session: &mut Session) -> Result<&mut Stop> {
    let failed =
        || refusal(Span::NONE, "a computation that has failed cannot go on; :abort leaves it");
    Some(stop(session)?).filter(|stop| !matches!(stop.cause, Cause::Failure(_))).ok_or_else(failed)
}

fn watch(
    session: &mut Session,
    arguments: &mut Arguments,
    flag: fn(&mut Watch) -> &mut bool,
    wanted: bool,
) -> Result<()> {
    let engine = session.engine.clone();
    if arguments.end().is_ok() {
        let watched = session
            .watches()
            .into_iter()
            .filter_map(|mut watch| (*flag(&mut watch)).then_some(watch.global));
        let watched: Vec<_> = watched.collect();
        if !wanted {
            return watched.iter().try_for_each(|global| {
                session.change_watch(global, Span::NONE, |watch| *flag(watch) = false)
            });
        }
        let names: Vec<&str> = watched.iter().map(|global| &*global.name).collect();
        return session.say(&if names.is_empty() {
            "None is set.".to_owned()
        } else {
            names.join(" ")
        });
    }
    while let Some(form) = arguments.optional_form(&engine.vm)? {
        let global = procedure(&engine, &form)?;
        session.change_watch(&global, form.span, |watch| *flag(watch) = wanted)?;
    }
    Ok(())
}

/// The global that a name means at the prompt, or else within one of the user's libraries.
fn procedure(engine: &Engine, form: &Syntax) -> Result<Global> {
    let expected = |found: &str| {
        refusal(form.span, format!("expected the name of a procedure, found {found}"))
    };
    let name = form.name().ok_or_else(|| expected(&form.describe(&engine.vm)))?;
    if let Some(global) = guards::imported(engine, name) {
        return Ok(global);
    }
    let Kind::Global(global) = engine.expand_form(form, engine.prompt())?.kind else {
        return Err(expected(name));
    };
    engine.supply(std::slice::from_ref(&global))?;
    match global.value() {
        Some(value) if value.as_closure().is_some() => Ok(global),
        Some(value) => {
            Err(expected(&format!("`{name}`, which is {}", results::summary(&engine.vm, value))))
        }
        None => {
            let hidden = guards::procedures(engine).into_iter().find(|it| &*it.name == name);
            hidden.ok_or_else(|| engine.undefined(&name.into(), form.span))
        }
    }
}

fn debug(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    if !arguments.text().is_empty() {
        let wanted = arguments.word(|word| ["off", "on"].iter().position(|it| *it == word));
        let wanted = wanted.ok_or_else(|| arguments.expected("`on`, `off` or nothing"))? == 1;
        session.debugger.keeps_variables.set(wanted);
        return session.instrument_all(wanted);
    }
    let Some((message, continuation)) = session.debugger.failure.borrow().clone() else {
        return Err(refusal(Span::NONE, "there is no failed computation to open"));
    };
    let too_large = || refusal(Span::NONE, format!("the computation was not kept: {message}"));
    let continuation = continuation.ok_or_else(too_large)?;
    let stack = session.debugger.stack(&session.engine, &continuation);
    Session::interactive(session.engine.clone())
        .open_stop(Stop::new(Cause::Failure(message), stack))?;
    session.follow_abort();
    Ok(())
}

fn backtrace(session: &mut Session, _: &mut Arguments) -> Result<()> {
    let Stop { stack, selected, .. } = session.stop.as_ref().ok_or_else(not_stopped)?;
    let numbered: Vec<_> = stack.frames.iter().enumerate().collect();
    let runs =
        numbered.chunk_by(|a, b| a.1.span == b.1.span && a.0 != *selected && b.0 != *selected);
    let runs: Vec<_> =
        runs.flat_map(|run| run.chunks(if run.len() > 3 { run.len() } else { 1 })).collect();
    let mut text = String::new();
    for run in runs.iter().take(MOST_LINES) {
        let (first, frame) = run[0];
        let numbers = if run.len() == 1 {
            first.to_string()
        } else {
            format!("{first}-{}", first + run.len() - 1)
        };
        _ = writeln!(
            text,
            "{} {numbers}  {}",
            if first == *selected { '*' } else { ' ' },
            session.name_frame(frame)
        );
    }
    if stack.is_cut || runs.len() > MOST_LINES {
        text += "  ... and more";
    }
    session.say(if text.is_empty() { "No call in your code is in progress." } else { &text })
}

fn frame(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let stop = stop(session)?;
    let count = stop.stack.frames.len();
    if !arguments.text().is_empty() && count > 0 {
        let number = arguments.word(|word| word.parse().ok().filter(|number| *number < count));
        stop.selected = number
            .ok_or_else(|| arguments.expected(&format!("a number from 0 to {}", count - 1)))?;
    }
    let selected = stop.selected;
    match session.stop.as_ref().and_then(Stop::frame) {
        Some(frame) => session.say(&format!("Frame {selected} {}", session.locate(frame))),
        None => backtrace(session, arguments),
    }
}

fn locals(session: &mut Session, _: &mut Arguments) -> Result<()> {
    let variables = stop(session)?.frame().map(|frame| frame.variables.clone()).unwrap_or_default();
    for (name, home) in &variables {
        session.say(&session.fit(&match (home.read(&session.engine.vm), home) {
            (Some(value), _) => {
                format!("{name} = {}", results::summary(&session.engine.vm, value.get()))
            }
            (None, Home::OptimisedAway) => format!("{name} was optimised away"),
            (None, _) => format!("{name} is not defined yet"),
        }))?;
    }
    if variables.iter().any(|(_, home)| matches!(home, Home::OptimisedAway)) {
        session.say("; after :debug on, code keeps all its variables")?;
    }
    if variables.is_empty() { session.say("No local variable is in scope.") } else { Ok(()) }
}

fn step(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    session.debugger.last_step.set(":step");
    let Some(form) = arguments.last_form(&session.engine.vm)? else {
        return match session.stop {
            None => Err(arguments.expected("an expression to step through")),
            Some(_) => go_on(session, Pace::Step),
        };
    };
    session.instrument_all(true)?;
    let thunk = session.compile(&form, Purpose::Form)?;
    session.debugger.pace.set(Pace::Step);
    let value = session.run(&thunk)?;
    session.show(&value)
}

fn next(session: &mut Session, _: &mut Arguments) -> Result<()> {
    session.debugger.last_step.set(":next");
    let stop = resumable(session)?;
    let Some((span, (innermost, _))) = stop.frame().and_then(|it| Some((it.span, it.marks?)))
    else {
        return go_on(session, Pace::Step);
    };
    // A breakpoint comes before the procedure's first expression.
    if stop.cause == Cause::Pause(Pause::Breakpoint) && stop.selected == 0 {
        return go_on(session, Pace::Step);
    }
    session.debugger.awaited.replace(quote(&session.engine.vm, span));
    go_on(session, Pace::Until(innermost))
}

fn finish(session: &mut Session, _: &mut Arguments) -> Result<()> {
    let frame = resumable(session)?.frame();
    let Some((name, (_, outermost))) = frame.and_then(|it| Some((it.procedure.clone(), it.marks?)))
    else {
        return Err(refusal(
            Span::NONE,
            "this call was compiled for speed, and cannot stop when it returns; try :debug on",
        ));
    };
    session.debugger.last_step.set(":finish");
    session.debugger.awaited.replace(name.map_or("(...)".to_owned(), |it| format!("({it} ...)")));
    go_on(session, Pace::Until(outermost))
}

fn go_on(session: &mut Session, pace: Pace) -> Result<()> {
    resumable(session)?;
    session.instrument_all(true)?;
    resumable(session)?.leave = Some(Leave::Resume(None, pace));
    Ok(())
}

fn resume(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let (takes_value, span) =
        (resumable(session)?.cause == Cause::Pause(Pause::Break), arguments.span());
    let value = match arguments.last_form(&session.engine.vm)? {
        Some(_) if !takes_value => {
            return Err(refusal(span, "only (break) takes a value; :resume alone goes on"));
        }
        Some(form) => Some(session.evaluate(&form, Purpose::Form)?),
        None => None,
    };
    // What is left runs at full speed, if the stepping was this computation's own.
    if session.debugger.depth.get() == 1 {
        session.instrument_all(session.debugger.keeps_variables.get())?;
    }
    resumable(session)?.leave = Some(Leave::Resume(value, Pace::Run));
    Ok(())
}

fn abort(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let all = arguments.word(|word| (word == "all").then_some(())).is_some();
    arguments.end()?;
    stop(session)?.leave = Some(Leave::Abort);
    session.debugger.aborting_to.set(all.then_some(0));
    Ok(())
}
