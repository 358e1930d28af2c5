//! Errors as plain data, so that they can cross threads. What Scheme raised stays with the engine.

use std::any::Any;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use thence_runtime::control::Escape;
use thence_runtime::{self as runtime, Handle};

use crate::base::failure::Failure;
use crate::engine::Engine;
use crate::tools::report::{Call, Place, Report};

/// The result of whatever an engine does.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The code could not be read or expanded.
    Syntax,
    /// Scheme raised an object that it did not handle, or Rust made the error.
    Raised,
    /// An [`Interrupter`](crate::Interrupter) was used.
    Interrupted,
    /// Scheme called `exit` with this status. The process goes on.
    Exit(i32),
    /// A continuation from outside a registered closure was called. The closure should return this
    /// error, and the jump then goes on.
    Jump,
    /// An engine could not be made, or a value's engine is gone.
    Unavailable,
}

/// Why there is no value. `Display` gives the message.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    report: Box<Report>,
    /// Matches it to its escape; zero if it has none.
    number: u64,
}

impl Error {
    /// An error for a registered closure to return.
    pub fn new(message: impl fmt::Display) -> Error {
        Error::plain(ErrorKind::Raised, message.to_string())
    }

    /// Its class.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message as the `thence` command prints it, with the source line and a backtrace.
    pub fn report(&self) -> &str {
        &self.report.text
    }

    /// The part of the source that is at fault. Text that was given to `eval` is named `<text>`.
    pub fn span(&self) -> Option<&Place> {
        self.report.place.as_ref()
    }

    /// The calls in the user's code that had not returned, innermost first. Of a long chain these
    /// are the first twelve and the last four.
    pub fn frames(&self) -> &[Call] {
        &self.report.frames
    }

    /// How many calls lie between those two parts of [`Error::frames`].
    pub fn omitted_calls(&self) -> usize {
        self.report.omitted
    }

    fn plain(kind: ErrorKind, message: String) -> Error {
        let report = Report { text: format!("error: {message}\n"), message, ..Report::default() };
        Error { kind, report: Box::new(report), number: 0 }
    }

    pub(super) fn unavailable(message: &str) -> Error {
        Error::plain(ErrorKind::Unavailable, message.to_owned())
    }

    pub(super) fn orphaned() -> Error {
        Error::unavailable("this value's engine has been dropped")
    }

    pub(super) fn panicked(payload: &dyn Any) -> Error {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied());
        Error::new(format!("panicked: {}", text.unwrap_or("no message")))
    }

    pub(super) fn of(engine: &Engine, failure: Failure) -> Error {
        static COUNT: AtomicU64 = AtomicU64::new(1);
        let (number, vm) = (COUNT.fetch_add(1, Relaxed), &engine.vm);
        let kind = match &failure {
            Failure::Rejected(_) => ErrorKind::Syntax,
            Failure::Escaped(escape) => {
                engine.latest_escape.replace(Some((number, escape.clone())));
                match escape {
                    Escape::Interrupted { .. } => ErrorKind::Interrupted,
                    Escape::Throw { .. } => ErrorKind::Jump,
                    _ => ErrorKind::Raised,
                }
            }
        };
        match engine.diagnose(failure) {
            Ok(found) => {
                Error { kind, report: Box::new(Report::of(&vm.sources, &found, false)), number }
            }
            Err(status) => {
                Error::plain(ErrorKind::Exit(status), format!("exit with status {status}"))
            }
        }
    }

    fn escape(&self, engine: &Engine) -> Option<Escape> {
        let latest = engine.latest_escape.borrow().clone();
        latest.filter(|(number, _)| *number == self.number).map(|(_, escape)| escape)
    }

    pub(super) fn raised(&self, engine: &Engine) -> Option<Handle> {
        if let Escape::Raised { value, .. } = self.escape(engine)? { Some(value) } else { None }
    }

    /// How it goes on in Scheme, once the closure `who` has returned it.
    pub(super) fn into_escape(self, engine: &Engine, who: &str) -> Escape {
        self.escape(engine).unwrap_or_else(|| match self.kind {
            ErrorKind::Interrupted => Escape::Interrupted { continuation: None },
            ErrorKind::Exit(status) => Escape::Exit(status),
            _ => engine.vm.escape(
                runtime::Error::new(runtime::ErrorKind::General, self.report.message, &[])
                    .within(who),
            ),
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report.message)
    }
}

impl std::error::Error for Error {}
