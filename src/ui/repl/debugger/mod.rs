//! The debugger. When a computation stops, the runtime sets it aside and a prompt runs within the
//! stop, so whatever was going on around it, such as a `:load`, goes on too when it resumes.

mod stepper;
mod stop;
mod watch;

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

pub use stepper::{Pace, quote};
pub use stop::{Cause, Leave, Stop};
use thence_runtime::control::{self, Escape, Mark, MarkKind, Pause};
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::{Error, ErrorKind, Handle, Value};
pub use watch::Watch;

use super::Session;
use crate::base::failure::Result;
use crate::engine::prompt::current_source;
use crate::engine::{Engine, Purpose, guards};
use crate::front::expand::Binding;
use crate::front::instrument;
use crate::ir::tree::{Expr, Kernel, Kind, Step};
use crate::tools::debug::frames::Stack;
use crate::tools::debug::scopes::Scopes;

/// Each stop keeps its computation, and some of the C stack.
const MOST_STOPS: usize = 100;
/// Closures that an older top-level form made show no variables, unless they are instrumented.
const FORMS_KEPT: usize = 32;

/// What the prompt and all stops within it share.
#[derive(Default)]
pub struct Debugger {
    engine: Weak<Engine>,
    /// A form has failed, so a pipe's exit status is 1.
    pub has_failed: Cell<bool>,
    /// The user's form is running, and not the compiler or a command.
    is_running: Cell<bool>,
    /// How many stops are open.
    pub depth: Cell<usize>,
    /// `:abort` is on its way out to the prompt of this depth.
    pub aborting_to: Cell<Option<usize>>,
    /// What `:debug on` has asked for. Stepping instruments code too, but only while it lasts.
    pub keeps_variables: Cell<bool>,
    pub pace: Cell<Pace>,
    /// What `Pace::Until` waits for, as its value is to be announced.
    pub awaited: RefCell<String>,
    /// The command that an empty line repeats at a step.
    pub last_step: Cell<&'static str>,
    /// The last error's message, and its continuation if that was kept.
    pub failure: RefCell<Option<(String, Option<Handle>)>>,
    /// The advice that stops have given already.
    advice: RefCell<Vec<&'static str>>,
    forms: RefCell<Vec<Rc<Scopes>>>,
    watches: RefCell<Vec<Watch>>,
    pub results: Cell<usize>,
    pub(super) editor: std::cell::OnceCell<RefCell<Option<super::editor::Editor>>>,
}

thread_local! {
    static CURRENT: RefCell<Weak<Debugger>> = const { RefCell::new(Weak::new()) };
}

impl Debugger {
    /// The engine's debugger, which is installed on first use.
    pub fn of(engine: &Rc<Engine>) -> Rc<Debugger> {
        let debugger = CURRENT.with_borrow(Weak::upgrade).unwrap_or_else(|| {
            Rc::new(Debugger { engine: Rc::downgrade(engine), ..Debugger::default() })
        });
        CURRENT.set(Rc::downgrade(&debugger));
        engine.vm.set_debugger(debugger.clone());
        engine.set_hook("plisp-step", 1, |_, arguments| {
            stepper::set_stepping(arguments[0].get().is_true())?;
            Ok(Handle::immediate(Value::FALSE))
        });
        debugger
    }

    pub fn note_form(&self, expr: &Expr<Kernel>) {
        let mut forms = self.forms.borrow_mut();
        forms.insert(0, Rc::new(Scopes::of(expr)));
        forms.truncate(FORMS_KEPT);
    }

    pub fn stack(&self, engine: &Engine, continuation: &Handle) -> Stack {
        Stack::of(engine, continuation.get(), &self.forms.borrow())
    }

    fn engine(&self) -> Rc<Engine> {
        self.engine.upgrade().expect("the engine outlives the code that it runs")
    }

    /// Prompts within the running computation, until the user lets it go on.
    fn stop(&self, why: Pause) -> std::result::Result<Handle, Escape> {
        let engine = self.engine();
        let (vm, mut session) = (&engine.vm, Session::interactive(engine.clone()));
        let refusal = match self.depth.get() {
            _ if !engine.has_prompt.get() && !session.is_terminal => {
                Some("break: the debugger needs a terminal, and standard input is none; try thence -i FILE".to_owned())
            }
            MOST_STOPS.. => Some(format!("{MOST_STOPS} computations are suspended already; try :abort all")),
            _ => None,
        };
        if let Some(message) = refusal {
            return Err(vm.escape(Error::new(ErrorKind::General, message, &[])));
        }
        let stack = self.stack(&engine, &vm.current_continuation());
        // The mark that is about to be made has the variables.
        if self.pace.take() != Pace::Interrupt && why == Pause::Interrupt && stack.is_before_mark {
            self.pace.set(Pace::Interrupt);
            return Ok(Handle::immediate(Value::UNSPECIFIED));
        }
        let was_running = self.is_running.replace(false);
        let left = vm.set_aside(|| session.open_stop(Stop::new(Cause::Pause(why), stack)));
        self.is_running.set(was_running);
        match left.map_err(|failure| failure.into_escape(vm))? {
            Leave::Resume(value, pace) => {
                self.pace.set(pace);
                Ok(value.unwrap_or(Handle::immediate(Value::UNSPECIFIED)))
            }
            Leave::Abort => {
                self.aborting_to.set(self.aborting_to.get().or(Some(self.depth.get())));
                Err(Escape::Interrupted { continuation: None })
            }
        }
    }
}

impl control::Debugger for Debugger {
    fn pause(&self, why: Pause) -> std::result::Result<Handle, Escape> {
        self.stop(why)
    }

    fn pauses_on_interrupt(&self) -> bool {
        self.is_running.get() && self.engine().has_prompt.get() && self.depth.get() < MOST_STOPS
    }

    fn enter(&self, mark: &Mark) -> std::result::Result<(), Escape> {
        match mark.kind {
            MarkKind::Trace => watch::show_call(&self.engine().vm, mark),
            _ => self.step_into(mark),
        }
    }

    fn leave(&self, mark: &Mark, value: &Handle) -> std::result::Result<(), Escape> {
        match mark.kind {
            MarkKind::Trace => watch::show_return(&self.engine().vm, mark, value),
            _ => self.step_out_of(mark, value),
        }
    }
}

impl Session {
    /// Calls the procedure that a form has become, and lets Ctrl-C suspend it.
    pub fn run(&self, thunk: &Handle) -> Result<Handle> {
        self.apply_watches()?;
        let value = self.while_running(|| self.engine.vm.call(thunk, &[]))?;
        self.apply_watches().map(|()| value)
    }

    fn while_running<T>(&self, work: impl FnOnce() -> T) -> T {
        let was_running = self.debugger.is_running.replace(true);
        let result = work();
        self.debugger.is_running.set(was_running);
        self.debugger.pace.take();
        result
    }

    /// Stops again in the next computation that an image has brought, if there is one.
    pub fn reopen(&mut self) -> Result<()> {
        let engine = self.engine.clone();
        match self.while_running(|| engine.vm.reopen()) {
            None => Ok(()),
            Some((value, None)) => self.show(&value?),
            Some((value, Some(rest_of_file))) => {
                value?;
                engine.run_each(&rest_of_file, |form| self.evaluate(form, Purpose::Form))
            }
        }
    }

    /// Leaves this stop too, if `:abort` is on its way further out, and tells whether one has come.
    pub fn follow_abort(&mut self) -> bool {
        let Some(depth) = self.debugger.aborting_to.get() else { return false };
        match self.stop.as_mut().filter(|_| self.debugger.depth.get() > depth) {
            Some(stop) => stop.leave = Some(Leave::Abort),
            None => self.debugger.aborting_to.set(None),
        }
        true
    }

    /// Keeps a failed computation for `:debug`. One that ran out of memory would keep it full.
    pub fn note_failure(&self, diagnostic: &Diagnostic, continuation: Option<Handle>) {
        self.debugger.has_failed.set(true);
        if continuation.is_some() {
            let kept = continuation.filter(|_| diagnostic.kind != ErrorKind::Limit);
            self.debugger.failure.replace(Some((diagnostic.message.clone(), kept)));
        }
    }

    /// Turns instrumentation on or off, for new code and for the global procedures there are.
    pub fn instrument_all(&self, wanted: bool) -> Result<()> {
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
