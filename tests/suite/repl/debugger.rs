//! The debugger on a terminal. `tests/transcripts` has most of its commands.

use super::terminal::{CONTROL_C, CONTROL_D, Terminal};
use crate::support::{Folder, assert_contains, script, thence};

/// Starts a form that never ends by itself, and interrupts it once it runs.
fn interrupt(terminal: &mut Terminal, form: &str) -> String {
    terminal.press(&format!("(begin (display \"go\") (newline) {form})\n"));
    terminal.wait_for("\ngo");
    terminal.exchange(CONTROL_C)
}

#[test]
fn break_inspect_redefine_and_resume() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define (tax x) (* x 100))");
    terminal.enter("(define (bill net) (let ((fee 2)) (+ (break) net (tax net))))");
    assert_contains(&terminal.enter("(bill 10)"), "Break in bill, <prompt>:2:38");
    assert_eq!(terminal.line(), "debug> ");
    assert_eq!(terminal.enter(":locals"), "net = 10\nfee = 2");
    assert_eq!(terminal.enter(":inspect (vector net)"), "A vector of 1 element\n  0: 10");
    terminal.enter("(define (tax x) (/ x 10))");
    assert_eq!(terminal.enter(":resume (* fee 100)"), "$1 = 211");
    assert_eq!(terminal.line(), "> ");
}

#[test]
fn control_c_suspends_a_native_loop() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define done #f)");
    terminal.enter("(define (spin key) (if done key (spin key)))");
    assert_contains(&interrupt(&mut terminal, "(list (spin 'kept))"), "\nInterrupted ");
    terminal.enter("(set! done #t)");
    assert_eq!(terminal.enter(":resume"), "$1 = (kept)");

    terminal.enter("(set! done #f)");
    interrupt(&mut terminal, "(spin 1)");
    interrupt(&mut terminal, "(spin 2)");
    assert_eq!(terminal.line(), "debug 2> ");
    assert_eq!(terminal.enter(":abort"), "");
    terminal.exchange(CONTROL_D);
    assert_eq!(terminal.line(), "> ");
    assert_eq!(terminal.enter("spin"), "$2 = #<procedure spin>");
}

#[test]
fn control_c_finds_what_a_closure_needs_and_can_restart_it() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define done #f)");
    terminal.enter("(define again #f)");
    terminal.enter(
        "(define (make key) (let ((step 2)) (lambda (n) (if done (list key step n) (again n)))))",
    );
    terminal.enter("(set! again (make 'kept))");
    for command in [":restart", ":return (list key step n)"] {
        terminal.enter("(set! done #f)");
        assert_contains(&interrupt(&mut terminal, "(again 7)"), "\nInterrupted in make");
        assert_eq!(terminal.enter(":locals"), "key = kept\nstep = 2\nn = 7");
        terminal.enter("(set! done #t)");
        assert_contains(&terminal.enter(command), " = (kept 2 7)");
    }
}

#[test]
fn control_c_late_in_a_round_waits_for_the_next() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define (spin i old) (spin (+ i 1) (cons i (if (pair? old) (cdr old) old))))");
    assert_contains(&interrupt(&mut terminal, "(spin 0 '())"), "Interrupted in spin");
    let locals = terminal.enter(":locals");
    assert!(locals.contains("old = (") && !locals.contains("optimised"), "{locals}");
}

#[test]
fn with_debug_on_control_c_finds_every_variable() {
    let mut terminal = Terminal::open(thence());
    terminal.enter("(define (spin unused) (ping) (spin 'again))");
    terminal.enter("(define count 0)");
    terminal.enter("(define (ping) (set! count (+ count 1)) (if (= count 9) (write-line 'go)))");
    terminal.enter(":debug on");
    for _ in 0..12 {
        terminal.enter("(set! count 0)");
        terminal.press("(spin 0)\n");
        terminal.wait_for("(spin 0)\ngo");
        if terminal.exchange(CONTROL_C).contains("Interrupted in ping") {
            terminal.enter(":frame 1");
        }
        assert_eq!(terminal.enter(":locals"), "unused = again");
        terminal.enter(":abort");
    }
}

#[test]
fn enter_repeats_a_step() {
    let mut terminal = Terminal::open(thence());
    terminal.enter(":step (+ (* 2 3) (* 4 5))");
    terminal.enter(":step");
    assert_contains(&terminal.enter(""), "(* 2 3) => 6\nStep at top level, <prompt>:1:18");
    assert_contains(&terminal.enter(""), "$1 = 26");
}

const BREAKS: &str = "(define (f x) (+ x (break)))\n(display \"before\")\n(write-line (f 1))";

#[test]
fn break_in_a_script_opens_the_debugger() {
    let folder = Folder::with(&[("main.scm", BREAKS)]);
    let mut terminal = Terminal::open(folder.thence().arg("main.scm"));
    assert_contains(&terminal.text(), "before\nBreak in f, main.scm:1:20");
    assert_eq!(terminal.enter("x"), "$1 = 1");
    assert!(terminal.finish(":resume 41\n").success());
    assert!(terminal.text().ends_with("\n42"));

    let mut terminal = Terminal::open(folder.thence().arg("main.scm"));
    assert_eq!(terminal.finish(":abort\n").code(), Some(1));
}

#[test]
fn break_in_a_script_needs_a_terminal() {
    let output = script(&[], BREAKS);
    assert_eq!(output.stdout, "before");
    assert_contains(&output.failure(), "break: the debugger needs a terminal");
}

#[test]
fn a_runaway_recursion_is_paused_once_and_can_go_on() {
    let mut terminal = Terminal::open(thence().arg("--max-heap=256M"));
    terminal.enter("(define (f n) (if (= n stop) 1 (+ 1 (f (- n 1)))))");
    terminal.enter("(define stop 1)");
    assert_contains(&terminal.enter("(f 0)"), "Is a base case missing?\nPaused in f, <prompt>:1:");
    assert_contains(&terminal.enter(":locals"), "n = -");
    terminal.enter("(set! stop -6000000)");
    assert_eq!(terminal.enter(":resume"), "$1 = 6000001");

    terminal.enter("(set! stop 1)");
    assert_contains(&terminal.enter("(f 0)"), "Paused in f");
    assert_contains(&terminal.enter(":resume"), "error: out of memory");

    let piped = thence().arg("--max-heap=256M").stdin("(define (f) (+ 1 (f)))\n(f)").run();
    assert_eq!(piped.stdout, "");
    assert_contains(&piped.failure(), "error: out of memory");
}

#[test]
fn a_breakpoint_at_a_line_reaches_libraries_load_and_reloads() {
    let library =
        "(define-library (a) (export f) (import (scheme base))\n(begin (define (f x)\n(- x))))";
    let folder =
        Folder::with(&[("a.sld", library), ("my file.scm", "(import (a))\n(write-line (f 1))")]);
    let mut terminal = Terminal::open(folder.thence());
    terminal.enter(":break a.sld:3 \"my file.scm\":2");
    assert_contains(
        &terminal.enter("(load \"my file.scm\")"),
        "Breakpoint at top level, my file.scm:2:1",
    );
    assert_contains(&terminal.enter(":resume"), "Breakpoint in f, ");
    assert_eq!(terminal.enter(":resume"), "-1");
    terminal.enter(":unbreak \"my file.scm\":2");
    folder.write("a.sld", library.replace("(- x)", "(* x 7)"));
    terminal.enter(":reload");
    assert_contains(&terminal.enter("(f 2)"), "(* x 7)");
    terminal.enter(":save image");
    assert_eq!(terminal.enter(":resume"), "$1 = 14");
    let opened = folder.thence().arg("--image=image").stdin(":resume\n(f 3)").run().success();
    assert!(opened.ends_with("\n14\n21\n"), "{opened}");
}
