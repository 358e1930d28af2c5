//! Why reading, compiling or running a form did not give a value.

use std::io;
use std::path::Path;

use thence_runtime::control::Escape;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::Span;
use thence_runtime::{Error, ErrorKind, Vm, port};

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// The source is at fault, or we are.
    Rejected(Box<Diagnostic>),
    /// Scheme code ran, perhaps a macro's, and did not return.
    Escaped(Escape),
}

/// Clang's first error.
#[derive(Default, Debug)]
pub struct CError {
    pub message: String,
    /// File, line and column in bytes: of the error, then of each `#include` that led there.
    pub places: Vec<(String, usize, usize)>,
}

pub fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Syntax, span, message)
}

/// Why a request cannot do what it was asked to.
pub fn refusal(span: Span, message: impl Into<String>) -> Failure {
    Diagnostic::new(ErrorKind::General, span, message).into()
}

/// The failure of a write to standard output.
pub fn failed_write(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Escape::Exit(128 + libc::SIGPIPE).into(),
        io::ErrorKind::Interrupted => Escape::Interrupted { continuation: None }.into(),
        _ => Diagnostic::new(ErrorKind::File, Span::NONE, error.to_string()).into(),
    }
}

pub fn internal_error(message: impl Into<String>) -> Failure {
    let diagnostic = Diagnostic::new(ErrorKind::Internal, Span::NONE, "a fault in Thence itself");
    diagnostic.note(message).hint("this is our bug, not your program's; please report it").into()
}

pub fn cannot_write(path: &Path, named_at: Span, error: &io::Error) -> Failure {
    let message = format!("cannot write {}: {}", path.display(), port::reason(error));
    Diagnostic::new(ErrorKind::File, named_at, message).into()
}

/// Runs `work`, and turns a panic into a failure. The panic's hook has described it by then.
pub fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "the form was abandoned after a fault in Thence; definitions are intact";
        Err(Diagnostic::new(ErrorKind::Internal, Span::NONE, message).into())
    })
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Rejected(Box::new(diagnostic))
    }
}

impl From<Escape> for Failure {
    fn from(escape: Escape) -> Failure {
        Failure::Escaped(escape)
    }
}

impl Failure {
    /// Fails if Ctrl-C is pending.
    pub fn poll(vm: &Vm) -> Result<()> {
        vm.heap.poll().map_err(|_| Escape::Interrupted { continuation: None }.into())
    }

    /// The failure as Scheme sees it, from `eval` or `load`: a condition that it can catch.
    pub fn into_escape(self, vm: &Vm) -> Escape {
        match self {
            Failure::Escaped(escape) => escape,
            Failure::Rejected(diagnostic) => {
                let error = Error::new(diagnostic.kind, diagnostic.message.clone(), &[]);
                vm.escape_with(error, vm.heap.resource(*diagnostic, 0))
            }
        }
    }
}
