//! The prompt within a suspended or a failed computation.

use std::fmt::Write;

use thence_runtime::Handle;
use thence_runtime::control::Pause;
use thence_runtime::source::Span;
use unicode_width::UnicodeWidthStr;

use super::Pace;
use crate::base::failure::Result;
use crate::engine::on_large_stack;
use crate::front::plisp;
use crate::ir::Name;
use crate::ir::tree::{Expr, Kernel, Kind};
use crate::tools::debug::frames::{Frame, Home, Stack};
use crate::tools::debug::within_frame;
use crate::ui::repl::{Session, terminal};

pub struct Stop {
    pub cause: Cause,
    pub stack: Stack,
    /// The index of the frame whose variables are in scope.
    pub selected: usize,
    /// Names defined since the stop began, which win over the frame's.
    defined: Vec<Name>,
    /// Set by the command that ends the stop.
    pub leave: Option<Leave>,
}

#[derive(PartialEq, Eq)]
pub enum Cause {
    Pause(Pause),
    /// With the error's message. Only this one cannot be resumed.
    Failure(String),
}

pub enum Leave {
    /// With the value for `(break)`.
    Resume(Option<Handle>, Pace),
    Abort,
}

impl Stop {
    pub fn new(cause: Cause, stack: Stack) -> Stop {
        Stop { cause, stack, selected: 0, defined: Vec::new(), leave: None }
    }

    pub fn frame(&self) -> Option<&Frame> {
        self.stack.frames.get(self.selected)
    }

    fn home(&self, name: &str) -> Option<Home> {
        let is_meant = |local: &str| local == name || plisp::names_local(name, local);
        let (_, home) = self.frame()?.variables.iter().rfind(|(local, _)| is_meant(local))?;
        self.defined.iter().all(|other| **other != *name).then(|| home.clone())
    }
}

impl Session {
    /// Says where the computation is, and prompts until a command ends the stop.
    pub fn open_stop(&mut self, stop: Stop) -> Result<Leave> {
        let resumes = "; :resume goes on, :abort gives up, :backtrace and :locals look around";
        let (title, advice) = match &stop.cause {
            Cause::Pause(Pause::Break) => ("Break", resumes),
            Cause::Pause(Pause::Breakpoint) => ("Breakpoint", resumes),
            Cause::Pause(Pause::Interrupt) => ("Interrupted", resumes),
            Cause::Pause(Pause::Step) => {
                ("Step", "; :step goes in, :next over, :finish out, and :resume on; Enter repeats")
            }
            Cause::Failure(message) => (
                &*format!("{message}\nFailed"),
                "; :backtrace and :locals look around, :abort leaves",
            ),
        };
        let place = stop.frame().map_or("in built-in code".to_owned(), |frame| self.locate(frame));
        if stop.cause == Cause::Pause(Pause::Interrupt) {
            // Like an error, it is no part of what a pipe has asked for.
            self.end_echo();
            terminal::flush(&self.engine.vm)?;
            terminal::complain(&format!("{title} {place}\n"));
        } else {
            self.say(&format!("{title} {place}"))?;
        }
        let debugger = self.debugger.clone();
        if self.is_terminal && !debugger.advice.borrow().contains(&advice) {
            debugger.advice.borrow_mut().push(advice);
            self.say(advice)?;
        }
        debugger.depth.set(debugger.depth.get() + 1);
        self.stop = Some(stop);
        let outcome = on_large_stack(|| self.prompt());
        debugger.depth.set(debugger.depth.get() - 1);
        outcome.map(|()| self.stop.take().and_then(|stop| stop.leave).unwrap_or(Leave::Abort))
    }

    /// The procedure and the place, in one line.
    pub fn name_frame(&self, frame: &Frame) -> String {
        let name =
            frame.procedure.as_ref().map_or("at top level".to_owned(), |name| format!("in {name}"));
        format!("{name}, {}", self.engine.vm.sources.place(frame.span).unwrap_or_default())
    }

    /// That, and the line of source with the expression marked.
    pub fn locate(&self, frame: &Frame) -> String {
        self.name_frame(frame) + &self.excerpt(frame.span).unwrap_or_default()
    }

    fn excerpt(&self, span: Span) -> Option<String> {
        let source = self.engine.vm.sources.find(span)?;
        let (range, (number, _)) = (source.range(span), source.position(span));
        let before = source.text[..range.start].rsplit('\n').next()?.replace('\t', "    ");
        let after = source.text[range.start..].lines().next()?;
        let marked = &after[..after.len().min(range.len())];
        let mut text = format!("\n{number:>4} | {before}{after}\n");
        _ = write!(
            text,
            "{:1$} | {2:3$}{4}",
            "",
            number.to_string().len().max(4),
            "",
            before.width(),
            "^".repeat(marked.width())
        );
        Some(text)
    }

    /// Lets a form see the variables of the selected frame.
    pub(in crate::ui::repl) fn within_stop(&mut self, expr: Expr<Kernel>) -> Result<Expr<Kernel>> {
        let Some(stop) = &mut self.stop else { return Ok(expr) };
        let expr = within_frame(&self.engine.vm, &expr, &|name| stop.home(name))?;
        expr.walk(&mut |expr| {
            if let Kind::Define(global, _) = &expr.kind {
                stop.defined.push(global.name.clone());
            }
        });
        Ok(expr)
    }
}
