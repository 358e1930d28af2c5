//! `:restart` and `:return`, and the failed computation that they can bring back.

use thence_runtime::control::Escape;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::Span;
use thence_runtime::{ErrorKind, Handle, Value};

use super::{Debugger, Leave, Stop};
use crate::base::failure::{Failure, Result, refusal};
use crate::engine::Purpose;
use crate::front::syntax::Syntax;
use crate::session::Cause;
use crate::session::server::Server;
use crate::tools::debug::frames::Frame;

/// The computation that failed last.
#[derive(Clone)]
pub(super) struct Failed {
    message: String,
    /// None if it was not kept.
    continuation: Option<Handle>,
    /// It was a form's own, and no macro's or library's, whose value Rust was waiting for.
    is_form: bool,
    /// What is left of the file that was being loaded.
    sequel: Option<Handle>,
}

impl Debugger {
    /// Keeps a failed computation for `:debug`. One that ran out of memory would keep it full.
    pub fn note_failure(&self, diagnostic: &Diagnostic, continuation: Option<Handle>) {
        let form = self.failing_form.take();
        let Some(continuation) = continuation else { return };
        let form = form.filter(|(own, _)| own.get() == continuation.get());
        self.failure.replace(Some(Failed {
            message: diagnostic.message.clone(),
            continuation: (diagnostic.kind != ErrorKind::Limit).then_some(continuation),
            is_form: form.is_some(),
            sequel: form.and_then(|(_, sequel)| sequel),
        }));
    }

    /// Sees the outcome of each form that has run.
    pub(super) fn note_outcome(
        &self,
        outcome: &std::result::Result<Handle, Escape>,
        sequel: Option<Handle>,
    ) {
        if let Err(Escape::Raised { continuation, .. } | Escape::Interrupted { continuation }) =
            outcome
            && !self.is_aborting()
        {
            self.failing_form.set(continuation.clone().map(|it| (it, sequel)));
        }
    }
}

impl Server {
    pub(super) fn open_failure(&self) -> Result<()> {
        let Some(Failed { message, continuation, is_form, sequel }) =
            self.debugger.failure.borrow().clone()
        else {
            return Err(refusal(Span::NONE, "there is no failed computation to open"));
        };
        let too_large = || refusal(Span::NONE, format!("the computation was not kept: {message}"));
        let mut stack = self.stack(&continuation.ok_or_else(too_large)?);
        stack.is_whole &= is_form;
        let Leave::Jump(continuation, value) = self.open_stop(Cause::Failure(message), stack)?
        else {
            self.debugger.follow_abort();
            return Ok(());
        };
        self.debugger.failure.take();
        let (vm, outer) = (&self.engine.vm, self.engine.vm.set_sequel(sequel.clone()));
        let value = self.call_on(&continuation, &[value]);
        vm.set_sequel(outer);
        self.conclude(value?, sequel)
    }

    /// Does what was to follow a form that has been taken up again.
    pub(super) fn conclude(&self, value: Handle, rest_of_file: Option<Handle>) -> Result<()> {
        match rest_of_file {
            None => self.show(&value),
            Some(forms) => self.engine.run_each(&forms, |form| self.evaluate(form, Purpose::Form)),
        }
    }

    pub(super) fn restart(&self) -> Result<()> {
        let stop = self.debugger.stop()?;
        let frame = selected(&stop)?;
        self.apply_watches()?;
        self.jump(&stop, stop.stack.restarting(&self.engine, frame)?, None)
    }

    /// With no form, the value is unspecified.
    pub fn return_from_frame(&self, form: Option<Syntax>) -> Result<()> {
        let stop = self.debugger.stop()?;
        let continuation = stop.stack.returning(&self.engine, selected(&stop)?)?;
        let value = form.map(|form| self.evaluate(&form, Purpose::Form)).transpose()?;
        self.jump(&stop, continuation, value)
    }

    fn jump(&self, stop: &Stop, continuation: Handle, value: Option<Handle>) -> Result<()> {
        let value = value.unwrap_or(Handle::immediate(Value::UNSPECIFIED));
        self.run_on(stop, Leave::Jump(continuation, value))
    }
}

/// The selected frame, if the computation can go on at all.
fn selected(stop: &Stop) -> Result<&Frame> {
    if matches!(stop.cause, Cause::Failure(_)) && !stop.stack.is_whole {
        let message =
            "this computation cannot go on: it ran for a macro, a library or C, which has given up";
        let refusal = Diagnostic::new(ErrorKind::General, Span::NONE, message);
        return Err(Failure::from(refusal.hint("mend it, and evaluate the form again")));
    }
    stop.frame().ok_or_else(|| refusal(Span::NONE, "no call in your code is in progress"))
}
