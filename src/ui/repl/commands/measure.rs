//! Commands that measure a form as it runs.

use std::time::{Duration, Instant};

use super::{Arguments, Command, Takes};
use crate::base::failure::Result;
use crate::engine::Purpose;
use crate::tools::debug::profile;
use crate::ui::repl::Session;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "time",
        usage: "EXPR",
        takes: Takes::Code,
        help: "Evaluate, and show the time and memory used",
        run: time,
    },
    Command {
        name: "profile",
        usage: "EXPR [FILE.svg]",
        takes: Takes::Code,
        help: "Show time by procedure, and write a flame graph",
        run: profile,
    },
];

fn time(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let engine = session.engine.clone();
    let form = arguments.expression(&engine.vm)?;
    session.last_form = Some(form.clone());
    let start = Instant::now();
    let thunk = session.compile(&form, Purpose::Typed)?;
    let (ready, compiled, before) =
        (Instant::now(), engine.stats.compile_time(), engine.vm.heap.stats());
    let value = session.run(&thunk)?;
    let (running, after) = (ready.elapsed(), engine.vm.heap.stats());
    // `eval` and the change of tiers compile while the form runs.
    let compiling = engine.stats.compile_time() - compiled;
    let collecting = after.collection_time - before.collection_time;
    session.show(&value)?;
    let ms = |time: Duration| format!("{:.1} ms", time.as_secs_f64() * 1e3);
    session.say(&format!(
        "; compile {}, run {}, collection {}, {} bytes allocated",
        ms(ready - start + compiling),
        ms(running.saturating_sub(compiling + collecting)),
        ms(collecting),
        after.allocated_bytes - before.allocated_bytes,
    ))
}

fn profile(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let form = arguments
        .optional_form(&session.engine.vm)?
        .ok_or_else(|| arguments.expected("an expression"))?;
    let file = arguments.end().is_err().then(|| arguments.file()).transpose()?;
    let thunk = session.compile(&form, Purpose::Typed)?;
    let (outcome, profile) = profile::profile(&session.engine, || session.run(&thunk));
    // The samples of a run that failed, or that the user gave up, are worth as much.
    outcome.iter().try_for_each(|value| session.show(value))?;
    session.say(&profile.table())?;
    file.iter().try_for_each(|file| profile.write_flame_graph(file))?;
    outcome.map(drop)
}
