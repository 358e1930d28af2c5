//! The debugger. When a computation stops, the runtime sets it aside and the session takes requests
//! within the stop, so whatever was going on around it, such as a `:load`, goes on too when it resumes.

mod actions;
mod going_on;
mod stepper;
mod stop;
mod watch;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use going_on::Failed;
use stepper::Pace;
use stop::{Leave, Stop};
use thence_runtime::control::{self, Escape, Mark, MarkKind, Pause};
use thence_runtime::{Error, ErrorKind, Handle, Value};
use watch::Watch;

use super::server::{Hook, Server};
use super::{Action, Cause};
use crate::base::failure::Result;
use crate::engine::prompt::current_source;
use crate::engine::{Purpose, guards};
use crate::front::expand::Binding;
use crate::front::instrument;
use crate::ir::global::KnownProcedure;
use crate::ir::tree::{Expr, Kernel, Kind, Step};
use crate::tools::debug::frames::Stack;
use crate::tools::debug::scopes::Scopes;

/// Each stop keeps its computation, and some of the C stack.
const MOST_STOPS: usize = 100;
/// For the source of their procedures. That of a definition is always known.
const FORMS_KEPT: usize = 32;

#[derive(Default)]
pub struct Debugger {
    /// Outermost first.
    stops: RefCell<Vec<Rc<Stop>>>,
    /// The user's form is running, and not the compiler or a command.
    is_running: Cell<bool>,
    /// `:abort` is on its way out to where so many stops are open.
    aborting_to: Cell<Option<usize>>,
    /// What `:debug on` has asked for. Stepping instruments code too, but only while it lasts.
    keeps_variables: Cell<bool>,
    pace: Cell<Pace>,
    /// What `Pace::Until` waits for, as its value is to be announced.
    awaited: RefCell<String>,
    /// What an empty entry repeats at a step.
    last_step: RefCell<Option<Action>>,
    failure: RefCell<Option<Failed>>,
    /// The continuation and the sequel of a form whose failure is on its way to be reported.
    failing_form: Cell<Option<(Handle, Option<Handle>)>>,
    forms: RefCell<Vec<Rc<Scopes>>>,
    watches: RefCell<Vec<Watch>>,
}

impl Debugger {
    pub fn note_form(&self, expr: &Expr<Kernel>) {
        if !matches!(&expr.kind, Kind::Define(_, value) if KnownProcedure::of(value).is_some()) {
            let mut forms = self.forms.borrow_mut();
            forms.insert(0, Rc::new(Scopes::of(expr)));
            forms.truncate(FORMS_KEPT);
        }
    }

    pub fn is_aborting(&self) -> bool {
        self.aborting_to.get().is_some()
    }

    /// Leaves this stop too, if `:abort` is on its way further out, and tells whether one has come.
    pub fn follow_abort(&self) -> bool {
        let Some(depth) = self.aborting_to.get() else { return false };
        match self.stop().ok().filter(|_| self.depth() > depth) {
            Some(stop) => _ = stop.leave.replace(Some(Leave::Abort)),
            None => self.aborting_to.set(None),
        }
        true
    }
}

impl Hook {
    pub fn attach_debugger(self: &Rc<Hook>) {
        let (engine, hook) = (&self.server().engine, self.clone());
        engine.vm.set_debugger(self.clone());
        engine.set_hook("plisp-step", 1, move |_, arguments| {
            hook.server().set_stepping(arguments[0].get().is_true())?;
            Ok(Handle::immediate(Value::FALSE))
        });
    }
}

impl control::Debugger for Hook {
    fn pause(&self, why: Pause) -> std::result::Result<Handle, Escape> {
        self.server().pause(why)
    }

    fn pauses_on_interrupt(&self) -> bool {
        let Server { debugger, setup, .. } = &*self.server();
        debugger.is_running.get() && setup.has_prompt && debugger.depth() < MOST_STOPS
    }

    fn enter(&self, mark: &Mark) -> std::result::Result<(), Escape> {
        match mark.kind {
            MarkKind::Trace => self.server().trace_call(mark),
            _ => self.server().step_into(mark),
        }
    }

    fn leave(&self, mark: &Mark, value: &Handle) -> std::result::Result<(), Escape> {
        match mark.kind {
            MarkKind::Trace => self.server().trace_return(mark, value),
            _ => self.server().step_out_of(mark, value),
        }
    }
}

impl Server {
    /// Whether there is anyone to ask at a stop.
    fn can_stop(&self) -> bool {
        self.setup.has_prompt || self.setup.audience.is_person
    }

    fn stack(&self, continuation: &Handle) -> Stack {
        Stack::of(&self.engine, continuation.get(), &self.debugger.forms.borrow())
    }

    /// Takes requests within the running computation, until one lets it go on.
    fn pause(&self, why: Pause) -> std::result::Result<Handle, Escape> {
        let (vm, debugger) = (&self.engine.vm, &self.debugger);
        let refusal = match debugger.depth() {
            _ if !self.can_stop() => {
                Some("break: the debugger needs a terminal, and standard input is none; try thence -i FILE".to_owned())
            }
            MOST_STOPS.. => Some(format!("{MOST_STOPS} computations are suspended already; try :abort all")),
            _ => None,
        };
        if let Some(message) = refusal {
            return Err(vm.escape(Error::new(ErrorKind::General, message, &[])));
        }
        let stack = self.stack(&vm.current_continuation());
        // The mark that is about to be made has the variables.
        if debugger.pace.take() != Pace::Interrupt
            && why == Pause::Interrupt
            && stack.is_before_mark
        {
            debugger.pace.set(Pace::Interrupt);
            return Ok(Handle::immediate(Value::UNSPECIFIED));
        }
        let cause = match why {
            Pause::Break => Cause::Break,
            Pause::Breakpoint => Cause::Breakpoint,
            Pause::Interrupt => Cause::Interrupt,
            Pause::Step => Cause::Step,
        };
        let was_running = debugger.is_running.replace(false);
        let left = vm.set_aside(|| self.open_stop(cause, stack));
        debugger.is_running.set(was_running);
        match left.map_err(|failure| failure.into_escape(vm))? {
            Leave::Resume(value, pace) => {
                debugger.pace.set(pace);
                Ok(value.unwrap_or(Handle::immediate(Value::UNSPECIFIED)))
            }
            Leave::Jump(continuation, value) => Err(Escape::Throw { continuation, value }),
            Leave::Abort => {
                debugger.aborting_to.update(|depth| depth.or(Some(debugger.depth())));
                Err(Escape::Interrupted { continuation: None })
            }
        }
    }

    /// Calls the procedure that a form has become, and lets Ctrl-C suspend it.
    pub fn call(&self, thunk: &Handle) -> Result<Handle> {
        self.call_on(thunk, &[])
    }

    fn call_on(&self, procedure: &Handle, arguments: &[Handle]) -> Result<Handle> {
        self.apply_watches()?;
        let outcome = self.while_running(|| self.engine.vm.call(procedure, arguments));
        self.debugger.note_outcome(&outcome, self.engine.vm.sequel());
        let value = outcome?;
        self.apply_watches().map(|()| value)
    }

    fn while_running<T>(&self, work: impl FnOnce() -> T) -> T {
        let was_running = self.debugger.is_running.replace(true);
        let result = work();
        self.debugger.is_running.set(was_running);
        self.debugger.pace.take();
        result
    }

    /// What was saved under `:debug on`, or while stepping, gets its speed back.
    pub fn recover_from_image(&self) -> Result<()> {
        self.instrument_all(false)
    }

    /// Stops again in the next computation that an image has brought, if there is one.
    pub fn reopen(&self) -> Result<()> {
        let Some((outcome, sequel)) = self.while_running(|| self.engine.vm.reopen()) else {
            return Ok(());
        };
        self.debugger.note_outcome(&outcome, sequel.clone());
        self.conclude(outcome?, sequel)
    }

    /// Turns instrumentation on or off, for new code and for the global procedures there are.
    fn instrument_all(&self, wanted: bool) -> Result<()> {
        let (engine, vm) = (&self.engine, &self.engine.vm);
        if engine.expander.instruments_all.replace(wanted) == wanted {
            return Ok(());
        }
        self.engine.lift_stand_ins();
        let mut globals = guards::procedures(engine);
        for (_, binding) in engine.prompt().definitions() {
            if let Binding::Global(global) = binding {
                globals.push(global);
            }
        }
        globals.sort_by(|a, b| a.name.cmp(&b.name));
        let redefine = |global| {
            let source = current_source(&global).filter(|source| {
                !source.span.is_none() && instrument::is_instrumented(source) != wanted
            })?;
            let value = instrument::unit(vm, instrument::plain(&source), wanted);
            Some(Step::Do(Kind::Define(global, Rc::new(value)).at(source.span)))
        };
        let steps = globals.into_iter().filter_map(redefine).collect();
        let all = Expr::block(steps, Expr::unspecified(Default::default()), Default::default());
        vm.call(&engine.expr_thunk(all, engine.prompt(), Purpose::Form, true)?, &[])?;
        guards::refresh_copies(engine);
        self.apply_watches()
    }
}
