//! How the process begins and ends: signals, faults, the last flush and the exit status.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::rc::Rc;
use std::sync::OnceLock;
use std::time::Instant;

use clap::ArgMatches;
use thence_runtime::control::Escape;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::os::signals;
use thence_runtime::os::streams::{self, complain};
use thence_runtime::{Vm, interrupt, port};

use super::options::options;
use crate::base::failure::{Failure, Result};
use crate::base::files::{self, Role};
use crate::engine::{Engine, on_large_stack};

pub const USAGE_ERROR: i32 = 2;
/// `EX_SOFTWARE` in sysexits.h.
const INTERNAL_FAULT: i32 = 70;
const INTERRUPTED: i32 = 128 + libc::SIGINT;
const BROKEN_PIPE: i32 = 128 + libc::SIGPIPE;

static START: OnceLock<Instant> = OnceLock::new();

pub(super) fn begin() {
    START.get_or_init(Instant::now);
    signals::survive_failed_writes();
    panic::set_hook(Box::new(|fault| {
        let place = fault.location().map(|place| format!(" ({}:{})", place.file(), place.line()));
        complain(&format!(
            "error: a fault in Thence {} itself: {}{}\n  \
             = help: this is our bug, not your program's; please report it\n",
            env!("CARGO_PKG_VERSION"),
            fault.payload_as_str().unwrap_or("no message"),
            place.unwrap_or_default(),
        ));
        let backtrace = std::backtrace::Backtrace::capture();
        if backtrace.status() == std::backtrace::BacktraceStatus::Captured {
            complain(&backtrace.to_string());
        }
    }));
}

/// Runs `body`, which ends the process unless it panics.
pub(super) fn guard(body: impl FnOnce()) -> ! {
    _ = panic::catch_unwind(AssertUnwindSafe(body));
    exit(INTERNAL_FAULT)
}

/// Makes the engine that the options describe, runs `body` on it, and ends the process. A failure
/// is reported as a script's is.
pub fn with_engine(matches: &ArgMatches, body: impl FnOnce(&Rc<Engine>) -> Result<()>) -> ! {
    on_large_stack(|| {
        let engine = crate::tools::start_engine(options(matches))
            .unwrap_or_else(|error| fail(1, format_args!("cannot start: {error}")));
        let engine: &Rc<Engine> = Box::leak(Box::new(engine));
        thence_runtime::process::own(&engine.vm);
        let wants_stats = matches.get_flag("stats");
        if wants_stats {
            engine.vm.interpreter_time();
        }
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| body(engine)));
        let is_sound = outcome.is_ok();
        let is_interrupted =
            matches!(outcome, Ok(Err(Failure::Escaped(Escape::Interrupted { .. }))));
        interrupt::before_last_flush(&engine.vm);
        let status = match outcome {
            Ok(Ok(())) => 0,
            Ok(Err(_)) if is_interrupted && interrupt::is_ending() => INTERRUPTED,
            Ok(Err(failure)) => match engine.diagnose(failure) {
                Ok(diagnostic) => {
                    report(&engine.vm, &diagnostic);
                    1
                }
                Err(status) => status,
            },
            Err(_) => INTERNAL_FAULT,
        };
        let status = flush(&engine.vm, status);
        if let Some(start) = START.get().filter(|_| wants_stats) {
            complain(&engine.stats.render(&engine.vm, start.elapsed()));
        }
        if is_interrupted || interrupt::is_ending() {
            interrupt::die();
        }
        if is_sound { thence_runtime::executable::exit(&engine.vm, status) } else { exit(status) }
    })
}

/// Prints an error, after all that the program has printed.
pub fn report(vm: &Vm, diagnostic: &Diagnostic) {
    // A write that fails here fails again at the last flush, which reports it.
    if io::stdout().is_terminal() && !vm.standard.is_at_line_start() {
        _ = vm.standard.write(&vm.heap, "\n");
    }
    _ = vm.flush_stdout();
    complain(&diagnostic.for_standard_error(&vm.sources));
}

/// Writes out every port, and gives the status to end with.
fn flush(vm: &Vm, status: i32) -> i32 {
    match vm.flush_all() {
        Ok(()) => status,
        Err(error) if status == 0 => failed_write(&error),
        Err(error) => {
            failed_write(&error);
            status
        }
    }
}

fn failed_write(error: &io::Error) -> i32 {
    match error.kind() {
        io::ErrorKind::BrokenPipe => BROKEN_PIPE,
        io::ErrorKind::Interrupted => INTERRUPTED,
        _ => {
            complain(&format!("error: {error}\n"));
            1
        }
    }
}

/// For output that needs no engine.
pub fn print_and_exit(text: &str) -> ! {
    let written = streams::write_all(libc::STDOUT_FILENO, text.as_bytes());
    exit(written.map_or_else(|error| failed_write(&error), |()| 0))
}

/// Refuses an output that is named like the program, before any work is done.
pub fn check_output(option: &str, output: &Path, program: Option<&Path>) {
    program.filter(|path| *path != Path::new("-")).inspect(|path| files::note(path, Role::Source));
    if let Err(error) = files::destination(output, Role::Product) {
        let (output, reason) = (output.display(), port::reason(&error));
        fail(USAGE_ERROR, format_args!("{option}: cannot write {output}: {reason}"))
    }
}

pub fn fail(status: i32, message: impl Display) -> ! {
    complain(&format!("error: {message}\n"));
    exit(status)
}

pub fn exit(status: i32) -> ! {
    // SAFETY: `_exit` runs no destructor, so it cannot race with the compiler's thread.
    unsafe { libc::_exit(status) }
}
