//! The prompt with its session in a child process, which can crash and be started afresh.

use std::ffi::c_int;
use std::io;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use thence_runtime::os::signals;
use thence_runtime::os::streams::complain;

use super::{Outcome, converse, terminal};
use crate::session::{Ending, Session};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Gives the status to exit with.
pub fn run(command: impl Fn() -> io::Result<Command>) -> io::Result<i32> {
    extern "C" fn note(_: c_int) {
        IS_INTERRUPTED.store(true, SeqCst);
    }
    // SAFETY: the handler touches only an atomic.
    unsafe { signals::handle(libc::SIGINT, note) };
    let mut has_crashed = false;
    loop {
        let session = Session::spawn(command()?, terminal::audience())?;
        let Outcome { ending, has_been_ready } =
            converse(session, || IS_INTERRUPTED.swap(false, SeqCst));
        match ending {
            Ending::Status(0) => {
                return Ok(i32::from(has_crashed && !terminal::audience().is_person));
            }
            Ending::Status(status) => return Ok(status),
            Ending::Signal(signal) if signal == libc::SIGINT || !has_been_ready => {
                return Ok(128 + signal);
            }
            Ending::Signal(signal) => complain(&format!(
                "error: the session died of signal {signal}; a new one starts, without its definitions\n"
            )),
        }
        has_crashed = true;
    }
}
