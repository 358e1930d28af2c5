//! Stepping: a stop before each instrumented expression, and a line for each value.

use thence_runtime::control::{Escape, Mark, Pause};
use thence_runtime::source::Span;
use thence_runtime::{Handle, Vm};

use super::Debugger;
use crate::front::instrument::Note;
use crate::ui::repl::{Session, results, terminal};

const LONGEST_EXPRESSION: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Pace {
    #[default]
    Run,
    Step,
    /// Runs until the mark with this serial number returns, or an older one does.
    Until(i64),
    /// Ctrl-C has come, and the next mark is the place to stop for it.
    Interrupt,
}

/// Starts or ends stepping from within a computation. With nobody to ask, it runs on.
pub fn set_stepping(wanted: bool) -> crate::base::failure::Result<()> {
    let debugger = super::CURRENT.with_borrow(std::rc::Weak::upgrade).unwrap_or_default();
    let session = debugger.engine.upgrade().map(Session::interactive);
    let Some(session) = session.filter(|it| it.is_terminal || it.engine.has_prompt.get()) else {
        return Ok(());
    };
    if wanted {
        session.instrument_all(true)?;
    }
    debugger.pace.set(if wanted { Pace::Step } else { Pace::Run });
    Ok(())
}

impl Debugger {
    pub(super) fn step_into(&self, mark: &Mark) -> Result<(), Escape> {
        let vm = &self.engine().vm;
        match self.pace.get() {
            Pace::Interrupt => vm.pause_at_mark(Pause::Interrupt),
            Pace::Step if Note::of(vm, mark.note.get()).is_some_and(|note| !note.is_body) => {
                vm.pause_at_mark(Pause::Step)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn step_out_of(&self, mark: &Mark, value: &Handle) -> Result<(), Escape> {
        let vm = &self.engine().vm;
        let expression = || {
            let note = Note::of(vm, mark.note.get()).filter(|note| !note.is_body)?;
            Some(quote(vm, note.span))
        };
        let subject = match self.pace.get() {
            // Tail calls may have replaced its note since.
            Pace::Until(serial) if mark.serial == serial => Some(self.awaited.take()),
            Pace::Until(serial) if mark.serial < serial => expression(),
            Pace::Step => expression(),
            _ => return Ok(()),
        };
        self.pace.set(Pace::Step);
        let Some(subject) = subject else { return Ok(()) };
        let line = format!("{subject} => {}", results::summary(vm, value.get()));
        terminal::print_lines(vm, &line).map_err(|failure| failure.into_escape(vm))
    }
}

/// The source of an expression, on one short line.
pub fn quote(vm: &Vm, span: Span) -> String {
    let Some(source) = vm.sources.find(span) else { return String::new() };
    let words: Vec<&str> =
        source.text[source.range(span)].split_whitespace().take(LONGEST_EXPRESSION).collect();
    match words.join(" ") {
        text if text.chars().count() <= LONGEST_EXPRESSION => text,
        text => text.chars().take(LONGEST_EXPRESSION - 3).chain("...".chars()).collect(),
    }
}
