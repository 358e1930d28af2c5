//! What the debugger does when it is asked.

use std::rc::Rc;

use thence_runtime::source::Span;

use super::{Leave, Pace, Stop};
use crate::base::failure::{Result, refusal};
use crate::engine::Purpose;
use crate::front::syntax::Syntax;
use crate::session::server::Server;
use crate::session::{Action, Cause, Event, Target, Variable, WatchKind};
use crate::tools::debug::frames::Home;
use crate::tools::inspect::LONGEST_PART;

impl Server {
    pub fn act(&self, action: Action) -> Result<()> {
        if matches!(action, Action::StepIn | Action::StepOver | Action::StepOut) {
            self.debugger.last_step.replace(Some(action.clone()));
        }
        match action {
            Action::Watch { kind, target: Some(Target::Procedure(name)), wanted } => {
                self.watch_procedure(kind, &self.name_form(name)?, wanted)
            }
            Action::Watch { kind, target: Some(Target::Line { file, line }), wanted } => match kind
            {
                WatchKind::Breakpoint => self.break_at_line(&file, line, Span::NONE, wanted),
                WatchKind::Trace => Err(refusal(Span::NONE, "only a procedure can be traced")),
            },
            Action::Watch { kind, target: None, wanted: true } => self.list_watches(kind),
            Action::Watch { kind, target: None, wanted: false } => self.remove_watches(kind),
            Action::KeepVariables(wanted) => {
                self.debugger.keeps_variables.set(wanted);
                self.instrument_all(wanted)
            }
            Action::OpenFailure => self.open_failure(),
            Action::Backtrace => self.backtrace(),
            Action::Select(index) => self.select(index),
            Action::Locals => self.locals(),
            Action::StepThrough(text) => self.step_through(&self.only_form(text)?),
            Action::StepIn => self.step_in(),
            Action::StepOver => self.step_over(),
            Action::StepOut => self.step_out(),
            Action::Resume(text) => self.resume(text.map(|text| self.only_form(text)).transpose()?),
            Action::Restart => self.restart(),
            Action::Return(text) => {
                self.return_from_frame(text.map(|text| self.only_form(text)).transpose()?)
            }
            Action::Abort | Action::AbortAll => {
                self.debugger.stop()?.leave.replace(Some(Leave::Abort));
                self.debugger.aborting_to.set((action == Action::AbortAll).then_some(0));
                Ok(())
            }
        }
    }

    pub(super) fn resumable(&self) -> Result<Rc<Stop>> {
        let stop = self.debugger.stop()?;
        let message = "a computation that has failed cannot go on; :abort leaves it";
        if matches!(stop.cause, Cause::Failure(_)) {
            Err(refusal(Span::NONE, message))
        } else {
            Ok(stop)
        }
    }

    fn backtrace(&self) -> Result<()> {
        let stop = self.debugger.stop()?;
        let (selected, numbered) = (stop.selected.get(), stop.stack.frames.iter().enumerate());
        let numbered: Vec<_> = numbered.collect();
        let runs =
            numbered.chunk_by(|a, b| a.1.span == b.1.span && a.0 != selected && b.0 != selected);
        let calls = runs.map(|run| self.as_call(run[0].1, run.len())).collect();
        self.emit(Event::Backtrace { calls, selected, is_cut: stop.stack.is_cut })
    }

    fn select(&self, index: usize) -> Result<()> {
        let stop = self.debugger.stop()?;
        let missing = || refusal(Span::NONE, format!("there is no frame {index}"));
        let frame = self.locate(stop.stack.frames.get(index).ok_or_else(missing)?);
        stop.selected.set(index);
        self.emit(Event::Selected { index, frame })
    }

    fn locals(&self) -> Result<()> {
        let (stop, mut locals) = (self.debugger.stop()?, Vec::new());
        for (name, home) in stop.frame().iter().flat_map(|frame| &frame.variables) {
            let variable = match (home.read(&self.engine.vm), home) {
                (Some(value), _) => Variable::Value(self.shown(value.get(), LONGEST_PART)?),
                (None, Home::OptimisedAway) => Variable::OptimisedAway,
                (None, _) => Variable::NotDefinedYet,
            };
            locals.push((name.to_string(), variable));
        }
        self.emit(Event::Locals(locals))
    }

    pub fn resume(&self, form: Option<Syntax>) -> Result<()> {
        let stop = self.resumable()?;
        if let Some(form) = form.as_ref().filter(|_| stop.cause != Cause::Break) {
            return Err(refusal(form.span, "only (break) takes a value; :resume alone goes on"));
        }
        let value = form.map(|form| self.evaluate(&form, Purpose::Form)).transpose()?;
        self.run_on(&stop, Leave::Resume(value, Pace::Run))
    }

    pub(super) fn run_on(&self, stop: &Stop, leave: Leave) -> Result<()> {
        // What is left runs at full speed, if the stepping was this computation's own.
        if self.debugger.depth() == 1 {
            self.end_stepping()?;
        }
        stop.leave.replace(Some(leave));
        Ok(())
    }
}
