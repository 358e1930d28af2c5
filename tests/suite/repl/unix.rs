//! The prompt under signals, and on terminals and files that are out of the ordinary.

use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};

use rustix::process::Signal;

use super::terminal::{CONTROL_C, CONTROL_D, Terminal, UP};
use crate::support::{Folder, Run, assert_contains, thence};

#[test]
fn a_signal_ends_the_prompt_wherever_it_waits() {
    let guarded = |body| format!("(dynamic-wind list (lambda () {body}) after)\n");
    for (term, keys, screen, log) in [
        ("xterm", "(unfinished".to_owned(), "> (unfinished", "open"),
        ("dumb", String::new(), ">", "open"),
        ("xterm", guarded("(break)"), "debug>", "open after"),
        ("dumb", guarded("(break)"), "debug>", "open after"),
        ("xterm", guarded("(say) (read) (write 'no log)"), "\ngo", "open after"),
        ("xterm", guarded("(say) (let loop () (loop))"), "\ngo", "open after"),
    ] {
        let definitions = r#"(define log (open-output-file "log")) (write 'open log)
            (define (after) (display " after" log)) (define (say) (write-line 'go))"#;
        let folder = Folder::with(&[("main.scm", definitions)]);
        let mut terminal =
            Terminal::open(folder.thence().env("TERM", term).args(["-i", "main.scm"]));
        terminal.press(&keys);
        terminal.wait_for(screen);
        let signal = if term == "dumb" { Signal::HUP } else { Signal::TERM };
        terminal.signal(signal);
        assert_eq!(terminal.finish("").signal(), Some(signal.as_raw()), "{keys}");
        assert_eq!(folder.read("log"), log, "{keys}");
        assert!(!terminal.screen().bracketed_paste(), "the editor has put the terminal back");
    }
}

#[test]
fn a_terminal_that_does_not_block_is_waited_for() {
    for term in ["xterm", "dumb"] {
        let mut run = thence().env("TERM", term);
        let unblock = || rustix::io::ioctl_fionbio(io::stdin(), true).map_err(io::Error::from);
        // SAFETY: it makes one system call. The other two streams share the flag.
        unsafe { run.command.pre_exec(unblock) };
        let mut terminal = Terminal::open(run);
        assert_eq!(terminal.enter("(+ 1 2)"), "$1 = 3");
        assert!(terminal.finish(CONTROL_D).success());
    }
}

#[test]
fn under_emacs_ctrl_c_works_and_an_error_starts_with_its_place() {
    let mut terminal = Terminal::open(thence().env("TERM", "emacs"));
    assert!(terminal.enter("(car 1)").starts_with("<stdin>:1:1: error: car"));
    terminal.exchange(CONTROL_C);
    terminal.press("(begin (write-line 'go) (let loop () (loop)))\n");
    terminal.wait_for("\ngo");
    assert_contains(&terminal.exchange(CONTROL_C), "Interrupted");
    assert!(!terminal.bytes.contains(&0x1b));
}

#[test]
fn an_executable_has_colour_only_where_the_prompt_has() {
    let folder = Folder::with(&[("main.scm", "(car 1)")]);
    folder.thence().args(["build", "main.scm"]).run().success();
    for (term, has_colour) in [("xterm", true), ("dumb", false)] {
        let mut terminal = Terminal::start(Run::new(folder.join("main")).env("TERM", term));
        assert_eq!(terminal.finish("").code(), Some(1));
        assert_eq!(terminal.bytes.contains(&0x1b), has_colour);
    }
}

#[test]
fn a_bad_byte_in_the_history_loses_no_entry() {
    let state = Folder::new();
    state.write("thence/history", b"#V2\n'caf\xe9\n(+ 1 2)\n");
    let mut terminal = Terminal::open(thence().env("XDG_STATE_HOME", state.path()));
    assert_eq!(terminal.exchange(&format!("{UP}\n")), "> (+ 1 2)\n$1 = 3\n");
    terminal.enter("'first");
    state.write("thence/history", [state.read("thence/history").as_bytes(), b"\xff\n"].concat());
    terminal.enter("'second");
    let expected = "#V2\n'caf\u{fffd}\n(+ 1 2)\n'first\n\u{fffd}\n'second\n";
    assert_eq!(state.read("thence/history"), expected);
}
