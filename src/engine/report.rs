//! Turning a failure into what the user reads.

use std::rc::Rc;

use thence_runtime::control::Escape;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::error::Condition;
use thence_runtime::source::Span;
use thence_runtime::{ErrorKind, Handle, Value};

use super::Engine;
use crate::base::failure::Failure;
use crate::front::dialect;
use crate::front::expand::TopLevel;
use crate::ir::Name;

impl Engine {
    /// The report of a failure, or the status if the program asked to exit.
    pub fn diagnose(&self, failure: Failure) -> Result<Diagnostic, i32> {
        let vm = &self.vm;
        // Ctrl-C may have stopped the compiler, which leaves the request standing.
        vm.take_interrupt();
        match failure {
            Failure::Rejected(diagnostic) => Ok(*diagnostic),
            Failure::Escaped(Escape::Exit(status)) => Err(status),
            Failure::Escaped(Escape::Raised { value, continuation }) => {
                let report =
                    Diagnostic::uncaught(vm, value.get(), continuation.map(|held| held.get()));
                Ok(self.advise(report, &value))
            }
            Failure::Escaped(Escape::Interrupted { continuation }) => {
                Ok(Diagnostic::at_continuation(
                    vm,
                    ErrorKind::General,
                    "interrupted".to_owned(),
                    continuation.map(|held| held.get()),
                ))
            }
            Failure::Escaped(Escape::Throw { .. }) => Ok(Diagnostic::new(
                ErrorKind::General,
                Span::NONE,
                "a continuation escaped from this call",
            )),
        }
    }

    /// What `error-report` returns, in this continuation.
    pub(super) fn report_caught(&self, raised: &Handle, continuation: &Handle) -> Handle {
        let vm = &self.vm;
        let report = self.advise(Diagnostic::caught(vm, raised.get(), continuation.get()), raised);
        vm.heap.handle(vm.heap.string(&report.render(&vm.sources, false)))
    }

    fn advise(&self, report: Diagnostic, raised: &Handle) -> Diagnostic {
        let unbound =
            Condition::of(raised.get()).filter(|condition| condition.kind == ErrorKind::Unbound);
        let Some(name) =
            unbound.and_then(|condition| Value::as_symbol(condition.irritants.as_pair()?.car()))
        else {
            return report;
        };
        self.advise_unbound(report, &name.name().into(), &self.program_top())
    }

    pub fn advise_unbound(
        &self,
        report: Diagnostic,
        name: &Name,
        top: &Rc<TopLevel>,
    ) -> Diagnostic {
        dialect::selected(&self.vm).advise_unbound(self, report, name, top)
    }

    /// The names that mean something at a top level.
    pub fn visible_names(&self, top: &Rc<TopLevel>) -> Vec<Name> {
        dialect::selected(&self.vm).names(self, top)
    }

    /// The error for a name that means nothing at the prompt.
    pub fn undefined(&self, name: &Name, span: Span) -> Failure {
        let message = format!("expected a defined name, found `{name}`");
        let hint = dialect::selected(&self.vm).suggest(self, name, self.prompt());
        Diagnostic { hint, ..Diagnostic::new(ErrorKind::Unbound, span, message) }.into()
    }
}
