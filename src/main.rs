use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use thence_runtime::os::{signals, streams};

/// The passes make many small allocations. On a long source this halves the front end's time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

// SAFETY: the loader calls what this section lists, and the function needs nothing set up.
#[unsafe(link_section = ".init_array")]
#[used]
static BEFORE_MAIN: extern "C" fn() = before_main;

static INHERITED_SIGPIPE_IGNORED: AtomicBool = AtomicBool::new(false);

/// Rust's own start-up allocates, ignores SIGPIPE, and would turn a closed stream into a working
/// `/dev/null`.
extern "C" fn before_main() {
    /// `mi_option_arena_reserve`, in KiB. Its default of 1 GiB is too much under `ulimit -v`.
    const ARENA_RESERVE: libmimalloc_sys::mi_option_t = 23;
    // SAFETY: there is no other thread yet.
    unsafe { libmimalloc_sys::mi_option_set(ARENA_RESERVE, 64 << 10) };
    streams::occupy_closed_streams();
    INHERITED_SIGPIPE_IGNORED.store(signals::is_ignored(libc::SIGPIPE), Relaxed);
}

fn main() {
    if !INHERITED_SIGPIPE_IGNORED.load(Relaxed) {
        signals::reset(libc::SIGPIPE);
    }
    thence::cli::main()
}
