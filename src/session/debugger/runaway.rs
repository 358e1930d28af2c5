//! Tells a recursion that may have no end, long before the stack's limit would.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// Ten million plain calls take less than this.
const DEEP: usize = 256 << 20;
/// Slower calls are noticed at this depth, once the stack has done nothing but grow for so long.
const SUSPECT: usize = 32 << 20;
const PATIENCE: Duration = Duration::from_secs(1);

/// What is known of one computation's stack.
#[derive(Clone, Copy, Default)]
pub enum Growth {
    #[default]
    Unseen,
    /// The bytes at the last overflow.
    Since(Instant, usize),
    /// The user has been asked, and has let it go on.
    Allowed,
}

/// Is true at most once for a computation. In a small heap, the stack may not get far.
pub fn is_runaway(growth: &Cell<Growth>, bytes: usize, max_heap: usize) -> bool {
    let since = match growth.get() {
        Growth::Allowed => return false,
        Growth::Since(since, before) if bytes > before => since,
        _ => Instant::now(),
    };
    let is_runaway =
        bytes >= DEEP.min(max_heap / 8) || bytes >= SUSPECT && since.elapsed() >= PATIENCE;
    growth.set(if is_runaway { Growth::Allowed } else { Growth::Since(since, bytes) });
    is_runaway
}
