//! The read-eval-print loop.

mod commands;
pub mod debugger;
mod editor;
mod entry;
mod help;
mod input;
mod reload;
mod results;
mod scan;
pub mod terminal;

use std::io::{self, IsTerminal};
use std::ops::Range;
use std::rc::Rc;

use debugger::{Cause, Debugger, Stop};
use entry::Item;
use thence_runtime::Handle;
use thence_runtime::control::{Escape, Pause};
use thence_runtime::source::{Source, Span};

use crate::base::failure::{Failure, Result, contain};
use crate::base::folders;
use crate::engine::{Engine, Purpose};
use crate::front::syntax::{Forms, Syntax, read_file};
use crate::ir::global::KnownProcedure;
use crate::ir::tree::Kind;

/// A prompt. Each stop in the debugger opens another within it.
pub struct Session {
    pub engine: Rc<Engine>,
    /// A person is typing, and no program is feeding a pipe.
    is_terminal: bool,
    /// What a dump shows when it is given nothing.
    last_form: Option<Syntax>,
    /// `#!fold-case` lasts from one entry to the next.
    folds_case: bool,
    debugger: Rc<Debugger>,
    /// The suspended or failed computation that this prompt is within.
    stop: Option<Stop>,
}

impl Session {
    pub fn new(engine: Rc<Engine>) -> Session {
        Session {
            debugger: Debugger::of(&engine),
            engine,
            is_terminal: false,
            last_form: None,
            folds_case: false,
            stop: None,
        }
    }

    /// One that is to read standard input.
    pub fn interactive(engine: Rc<Engine>) -> Session {
        Session { is_terminal: io::stdin().is_terminal(), ..Session::new(engine) }
    }

    /// Runs `first`, and then whatever standard input holds. It ends with the status to exit with.
    pub fn interact(&mut self, first: impl FnOnce(&mut Session) -> Result<()>) -> Result<()> {
        self.engine.has_prompt.set(true);
        if self.is_terminal {
            let version = env!("CARGO_PKG_VERSION");
            self.say(&format!("Thence {version}. Type :help for commands, and Ctrl-D to leave."))?;
            self.attempt(Session::load_start_up_file)?;
        }
        self.attempt(first)?;
        self.prompt()
    }

    /// Reads and runs entries, until one leaves the stop or the process.
    fn prompt(&mut self) -> Result<()> {
        let prompt = match self.debugger.depth.get() {
            0 => "> ".to_owned(),
            1 => "debug> ".to_owned(),
            depth => format!("debug {depth}> "),
        };
        self.attempt(Session::reopen)?;
        while !self.is_leaving() {
            match self.read_entry(&prompt) {
                Ok(Some(source)) if self.is_terminal && source.text.trim().is_empty() => {
                    self.repeat_step()?
                }
                Ok(Some(source)) => self.run_entry(&source)?,
                Ok(None) if self.is_terminal && self.stop.is_some() => break,
                Ok(None) => return self.quit(),
                Err(Failure::Escaped(Escape::Interrupted { .. })) if self.is_terminal => {}
                // A line that is not UTF-8 is passed over, but a broken descriptor stays broken.
                Err(failure) if is_undecodable(&failure) => _ = self.attempt(|_| Err(failure))?,
                Err(failure) => return Err(failure),
            }
        }
        Ok(())
    }

    fn is_leaving(&self) -> bool {
        self.stop.as_ref().is_some_and(|stop| stop.leave.is_some())
    }

    fn repeat_step(&mut self) -> Result<()> {
        if self.stop.as_ref().is_none_or(|stop| stop.cause != Cause::Pause(Pause::Step)) {
            return Ok(());
        }
        self.run_command(self.debugger.last_step.get())
    }

    fn run_command(&mut self, command: &str) -> Result<()> {
        let source = self.engine.vm.sources.add(editor::SOURCE_NAME, None, command.to_owned(), 1);
        self.run_entry(&source)
    }

    fn load_start_up_file(&mut self) -> Result<()> {
        match folders::configuration()
            .map(|folder| folder.join("init.scm"))
            .filter(|file| file.exists())
        {
            Some(file) => self.load(&*read_file(&self.engine.vm, &file, Span::NONE)?),
            None => Ok(()),
        }
    }

    fn quit(&self) -> Result<()> {
        if self.is_terminal {
            terminal::fresh_line(&self.engine.vm)?;
        }
        let is_interrupted =
            self.stop.as_ref().is_some_and(|stop| stop.cause == Cause::Pause(Pause::Interrupt));
        Err(Escape::Exit(i32::from(
            (self.debugger.has_failed.get() || is_interrupted) && !self.is_terminal,
        ))
        .into())
    }

    fn run_entry(&mut self, source: &Rc<Source>) -> Result<()> {
        for item in entry::items(&source.text) {
            let goes_on = self.attempt(|session| match item {
                Item::Command(range) => commands::run(session, source, range),
                Item::Form(range) => session.run_forms(source, range, Purpose::Typed),
            })?;
            // What was instrumented only for stepping gets its speed back.
            if self.stop.is_none() {
                self.attempt(|session| {
                    session.instrument_all(session.debugger.keeps_variables.get())
                })?;
            }
            if !goes_on || self.is_leaving() {
                break;
            }
        }
        Ok(())
    }

    /// Reports a failure of `work`, and tells whether to go on with the entry, which Ctrl-C ends.
    /// Only an exit is passed on.
    fn attempt(&mut self, work: impl FnOnce(&mut Session) -> Result<()>) -> Result<bool> {
        let Err(failure) = contain(|| work(self)) else { return Ok(true) };
        let is_interrupt = matches!(failure, Failure::Escaped(Escape::Interrupted { .. }));
        if self.follow_abort() && is_interrupt {
            return Ok(false);
        }
        if is_interrupt {
            self.end_echo();
        }
        let continuation = match &failure {
            Failure::Escaped(
                Escape::Raised { continuation, .. } | Escape::Interrupted { continuation },
            ) => continuation.clone(),
            _ => None,
        };
        let diagnostic = self.engine.diagnose(failure).map_err(Escape::Exit)?;
        terminal::report(&self.engine.vm, &diagnostic);
        self.note_failure(&diagnostic, continuation);
        Ok(!is_interrupt)
    }

    /// Ends the line on which the terminal has shown `^C`.
    fn end_echo(&self) {
        if self.is_terminal && io::stdout().is_terminal() {
            _ = terminal::print(&self.engine.vm, "\n");
        }
    }

    /// Evaluates the forms in a part of a source, and prints their values.
    fn run_forms(&mut self, source: &Source, range: Range<usize>, purpose: Purpose) -> Result<()> {
        let mut forms = Forms::within(source, range, self.folds_case);
        while let Some(form) = forms.next(&self.engine.vm)? {
            if self.stop.is_some()
                && let Some(command) = crate::front::plisp::as_command(&self.engine.vm, &form)
            {
                return self.run_command(command);
            }
            self.last_form = Some(form.clone());
            let value = self.evaluate(&form, purpose)?;
            self.show(&value)?;
        }
        self.folds_case = forms.folds_case();
        Ok(())
    }

    pub fn evaluate(&mut self, form: &Syntax, purpose: Purpose) -> Result<Handle> {
        let thunk = self.compile(form, purpose)?;
        self.run(&thunk)
    }

    /// A procedure that runs the form, with the variables of the selected frame in scope.
    fn compile(&mut self, form: &Syntax, purpose: Purpose) -> Result<Handle> {
        let engine = self.engine.clone();
        let expr = self.within_stop(engine.expand_form(form, engine.prompt())?)?;
        if !matches!(&expr.kind, Kind::Define(_, value) if KnownProcedure::of(value).is_some()) {
            self.debugger.note_form(&expr);
        }
        self.engine.lift_stand_ins();
        engine.expr_thunk(expr, engine.prompt(), purpose, false)
    }

    /// What `-e` does.
    pub fn evaluate_text(&mut self, text: &str) -> Result<()> {
        let source = self.engine.vm.sources.add("<command line>", None, text.to_owned(), 1);
        self.run_forms(&source, 0..text.len(), Purpose::Form)
    }

    /// Runs a file at the prompt's top level. A read error anywhere stops it before it starts.
    pub fn load(&mut self, source: &Source) -> Result<()> {
        let engine = self.engine.clone();
        let forms = engine.unrun(engine.read(source)?);
        engine.run_each(&forms, |form| self.evaluate(form, Purpose::Form))
    }

    /// Cuts a line to the terminal's width. A pipe gets all of it.
    fn fit(&self, line: &str) -> String {
        let width = if self.is_terminal { terminal::width() } else { usize::MAX };
        match line.chars().count() <= width {
            true => line.to_owned(),
            false => line.chars().take(width - 3).chain("...".chars()).collect(),
        }
    }

    /// Prints whole lines on standard output.
    pub fn say(&self, text: &str) -> Result<()> {
        terminal::print_lines(&self.engine.vm, text)
    }
}

fn is_undecodable(failure: &Failure) -> bool {
    use thence_runtime::{ErrorKind, error::Condition};
    let Failure::Escaped(Escape::Raised { value, .. }) = failure else { return false };
    Condition::of(value.get()).is_some_and(|condition| condition.kind == ErrorKind::Read)
}

/// Does with the text all that the prompt does before it is read.
#[cfg(any(fuzzing, test))]
pub fn scan_for_fuzzing(text: &str) {
    entry::is_complete(text);
    entry::items(text);
    editor::highlight::highlight(text, Some(text.len()), |_| true);
    editor::nesting::indentation(text, 2);
    editor::nesting::reindent(text);
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_fault_of_ours_leaves_the_definitions() {
        crate::engine::with_test_engine(|engine| {
            let mut session = super::Session::new(engine);
            session.evaluate_text("(define kept 1)").unwrap();
            assert!(session.attempt(|_| panic!("on purpose")).unwrap());
            session.evaluate_text("(define same (assert (= kept 1)))").unwrap();
        })
    }
}
