//! The session in a child process: whatever happens there, the front end stays sound.

use std::io::{BufRead, BufReader, Write};

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use super::terminal::{CONTROL_C, CONTROL_D, Terminal};
use crate::support::{BINARY, Run, assert_contains, thence};

fn with_child() -> Run {
    thence().env("THENCE_SESSION", "child")
}

const IMPORTS: &str = r#"(import (thence ffi)) (c-import "unistd.h" getpid (rename write c-write))
    (c-import "stdio.h" printf getchar) (c-import "stdlib.h" abort)"#;

fn pid(text: &str) -> Pid {
    Pid::from_raw(text.trim().parse().expect(text)).unwrap()
}

#[test]
fn a_child_that_is_killed_in_an_evaluation_is_replaced() {
    let mut terminal = Terminal::open(with_child());
    terminal.enter("(import (thence ffi)) (c-import \"unistd.h\" getpid)");
    let child = pid(&terminal.enter("(write-line (getpid))"));
    terminal.press("(begin (write-line 'go) (let loop () (loop)))\n");
    terminal.wait_for("\ngo");
    kill_process(child, Signal::KILL).unwrap();
    terminal.wait_for("Ctrl-D to leave.\n>");
    assert_contains(&terminal.text(), "error: the session died of signal 9");
    assert_eq!(terminal.enter("(+ 1 2)"), "$1 = 3");
    assert!(terminal.finish(CONTROL_D).success());
}

#[test]
fn what_c_writes_arrives_in_order_and_stays_out_of_the_protocol() {
    let input = format!(
        r#"{IMPORTS}
        (begin (display "a") (c-write 1 "\x1;\x0;\x0;\x0;b" 5) (display "c") (c-write 2 "d" 1) (newline) (printf "e") 'f)
        (c-write 1 (make-string 300000 #\g) 300000)
        (getchar)
        (begin (c-write 2 "last words\n" 11) (abort))
        'after"#
    );
    let run =
        Run::new("sh").args(["-c", "exec \"$0\" 2>&1", BINARY]).env("THENCE_SESSION", "child");
    let output = run.stdin(input).run();
    let died = "error: the session died of signal 6; a new one starts, without its definitions";
    let expected = format!(
        "a\x01\0\0\0bcd\ne\nf\n{}\n300000\n-1\nlast words\n{died}\nafter\n",
        "g".repeat(300_000)
    );
    assert!(output.stdout == expected, "{}", output.stdout.replace("gg", ""));
    output.expect_status(1);
}

#[test]
fn the_editor_control_c_and_input_reach_a_child() {
    let mut terminal = Terminal::open(with_child());
    terminal.press("(begin (write-line 'go) (let loop () (loop)))\n");
    terminal.wait_for("\ngo");
    assert_contains(&terminal.exchange(CONTROL_C), "\nInterrupted ");
    assert_eq!(terminal.enter(":abort"), "");
    terminal.press("(begin (display \"name? \") (string-upca\t (read-line)))\n");
    terminal.wait_for("\nname?");
    assert_eq!(terminal.enter("Ada"), "$1 = \"ADA\"");
    assert_eq!(terminal.finish("(exit 7)\n").code(), Some(7));
}

#[test]
fn a_child_does_not_outlive_its_front_end() {
    let mut child = None;
    with_child().run_with(|parent| {
        let input = format!("{IMPORTS}\n(guard (e (#t e)) (getpid))\n(let loop () (loop))\n");
        parent.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
        let line = BufReader::new(parent.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        child = Some(pid(&line));
        parent.kill().unwrap();
    });
    let child = child.unwrap();
    let is_running = || {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", child.as_raw_nonzero()));
        test_kill_process(child).is_ok() && status.is_ok_and(|status| !status.contains(") Z"))
    };
    let pause = || std::thread::sleep(std::time::Duration::from_millis(10));
    assert!((0..6000).inspect(|_| pause()).any(|_| !is_running()));
}
