use std::io::Read;
use std::os::unix::process::{CommandExt, ExitStatusExt};

use libc::{SIGHUP, SIGTERM};

use super::both_ways;
use crate::support::{Folder, Run};

const PRELUDE: &str = r#"
    (define log (open-output-file "log"))
    (define (ready) (write-char #\! (current-error-port)))
    (define (spin) (spin))
    (define (noting text thunk) (dynamic-wind list thunk (lambda () (write-string text log))))"#;

fn program(body: &str) -> Folder {
    Folder::with(&[(
        "main.scm",
        &format!("(import (thence default) (thence ffi)) {PRELUDE} {body}"),
    )])
}

/// Sends the signals once the program is ready. Gives the one that it died of, and its output.
/// Standard input stays open, and nothing is read until the end.
fn stop(run: Run, signals: &[i32]) -> (Option<i32>, String, String) {
    let mut cause = None;
    let output = run.run_with(|child| {
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        for signal in signals {
            // SAFETY: the call takes no pointer, and the process is our child.
            unsafe { libc::kill(child.id() as i32, *signal) };
        }
        let _input = child.stdin.take();
        cause = child.wait().unwrap().signal();
    });
    (cause, output.stdout, output.stderr)
}

#[test]
fn a_program_unwinds_and_writes_and_then_dies_of_the_signal() {
    let folder = program(
        r#"(display "begun")
           (guard (e (#t (display "caught")))
             (noting "outer" (lambda ()
               (noting "inner " (lambda ()
                 (ready)
                 (if (null? (cdr (command-line))) (spin) (read-line)))))))"#,
    );
    for run in both_ways(&folder) {
        for (run, signal) in [(run(), SIGTERM), (run().arg("wait"), SIGHUP)] {
            assert_eq!(stop(run, &[signal]), (Some(signal), "begun".into(), String::new()));
            assert_eq!(folder.read("log"), "inner outer");
        }
    }
}

#[test]
fn a_signal_that_comes_twice_spares_the_after_thunks() {
    let folder = program(
        r#"(c-import "signal.h" (rename raise send))
           (dynamic-wind list (lambda () (ready) (spin))
             (lambda () (send 15) (do ((i 0 (+ i 1))) ((= i 1000))) (display "whole") (exit 3)))"#,
    );
    let (cause, printed, _) = stop(folder.thence().arg("main.scm"), &[SIGTERM]);
    assert_eq!((cause, &*printed), (Some(SIGTERM), "whole"));
}

#[test]
fn a_hang_up_is_ignored_under_nohup() {
    let folder = program("(ready) (spin)");
    let mut run = folder.thence().arg("main.scm");
    let ignore = || {
        // SAFETY: the call takes no pointer.
        unsafe { libc::signal(SIGHUP, libc::SIG_IGN) };
        Ok(())
    };
    // SAFETY: `signal` is async-signal-safe.
    unsafe { run.command.pre_exec(ignore) };
    assert_eq!(stop(run, &[SIGHUP, SIGTERM]).0, Some(SIGTERM));
}

#[test]
fn c_that_never_returns_loses_no_output() {
    let folder = program(
        r##"(c-declare "#include <unistd.h>
                       void hang(void) { write(2, \"!\", 1); for (;;) pause(); }" hang)
           (write-string "kept" log)
           (hang)"##,
    );
    assert_eq!(stop(folder.thence().arg("main.scm"), &[SIGTERM]).0, Some(SIGTERM));
    assert_eq!(folder.read("log"), "kept");
}

#[test]
fn a_reader_that_has_stalled_does_not_keep_the_process_alive() {
    let folder = program(
        r#"(write-string (make-string 65536 #\x))
           (dynamic-wind list (lambda () (ready) (spin))
             (lambda () (display "no room") (write-string "kept" log)))"#,
    );
    assert_eq!(stop(folder.thence().arg("main.scm"), &[SIGTERM]).0, Some(SIGTERM));
    assert_eq!(folder.read("log"), "kept");
}

#[test]
fn only_the_programs_thread_takes_signals() {
    // A large heap starts the collector's markers.
    let folder = program(
        r#"(define held (make-list 3000000 0))
           (do ((i 0 (+ i 1))) ((= i 20)) (set-car! held (make-vector 2000000 0)))
           (ready)
           (read-line)"#,
    );
    let run = folder.thence().args(["--jit=eager", "--profile", "main.scm"]).stdin("\n");
    let output = run.run_with(|child| {
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let tasks = crate::support::entries(format!("/proc/{}/task", child.id()).as_ref());
        let takes = |signal: i32| {
            let is_open = |task: &&std::path::PathBuf| {
                let status = std::fs::read_to_string(task.join("status")).unwrap();
                let mask = status.lines().find_map(|line| line.strip_prefix("SigBlk:\t")).unwrap();
                u64::from_str_radix(mask, 16).unwrap() >> (signal - 1) & 1 == 0
            };
            tasks.iter().filter(is_open).count()
        };
        assert!(tasks.len() >= 3);
        assert_eq!([libc::SIGINT, libc::SIGALRM, libc::SIGCHLD, libc::SIGXCPU].map(takes), [1; 4]);
    });
    output.success();
}
