//! Tells how far a long build has come, on standard error. A short one says nothing.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use thence_runtime::os::streams::complain;
use thence_runtime::os::terminal::is_dumb;

use crate::tools::build::TICK;

/// Between two lines of a log.
const LOG_INTERVAL: Duration = Duration::from_secs(3);
const SILENCE: Duration = Duration::from_secs(1);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress {
    start: Instant,
    next: Instant,
    /// A terminal gets one line, written over and over.
    rewrites: bool,
}

impl Progress {
    pub fn new() -> Progress {
        let (start, rewrites) = (Instant::now(), stderr().is_terminal() && !is_dumb());
        Progress { start, next: start + SILENCE, rewrites }
    }

    pub fn show(&mut self, done: usize, total: usize) {
        if Instant::now() < self.next {
            return;
        }
        let seconds = self.start.elapsed().as_secs();
        let line = format!("compiling: {done} of {total} procedures, {seconds} s");
        complain(&if self.rewrites { format!("{CLEAR_LINE}{line}") } else { line + "\n" });
        self.next = Instant::now() + if self.rewrites { TICK } else { LOG_INTERVAL };
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.rewrites && self.next > self.start + SILENCE {
            complain(CLEAR_LINE);
        }
    }
}
