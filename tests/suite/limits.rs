//! Huge code and data work, and what has no end is stopped with a message. See docs/limits.md.

use std::io::{BufRead, BufReader};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{BINARY, Folder, Output, Run, assert_contains, script, thence};

/// The optimiser cannot see through `f`, so each use of it is a call with a frame.
const OPAQUE: &str = "(define (f x) x) (set! f f)";

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect::<Vec<_>>().join("\n")
}

/// Programs of size `n` that print the sum of the numbers below `n`.
fn huge_programs(n: usize) -> Vec<(&'static str, String)> {
    let (sum, all, close) = (n * (n - 1) / 2, each(n, |i| format!("v{i}")), ")".repeat(n));
    let (calls, bindings) =
        (each(n, |i| format!("(f {i})")), each(n, |i| format!("(v{i} (f {i}))")));
    let definitions = each(n, |i| format!("(define v{i} (f {i}))"));
    let procedures = each(n, |i| format!("(define (v{i}) (+ zero {i})) (f v{i})"));
    let thunks = format!("(apply + (map (lambda (v) (v)) (list {all})))");
    let clauses = each(n, |i| format!("((= x {i}) (f {}))", if i == n - 1 { sum } else { 0 }));
    vec![
        ("definitions", format!("(let () {definitions} (+ {all}))")),
        ("procedures", format!("(let ((zero (f 0))) {procedures} {thunks})")),
        ("let*", format!("(let* ({bindings}) (+ {all}))")),
        (
            "nested let",
            format!("{} (+ {all}){close}", each(n, |i| format!("(let ((v{i} (f {i})))"))),
        ),
        ("nested calls", format!("{} 0{close}", each(n, |i| format!("(+ (f {i})")))),
        ("body", format!("(let () {} (f {sum}))", calls.repeat(5))),
        ("operands", format!("(+ {calls})")),
        ("parameters", format!("((f (lambda ({all}) (f 0) (+ {all}))) {calls})")),
        ("clauses", format!("(let ((x (f {}))) (cond {clauses}))", n - 1)),
    ]
}

fn huge_programs_run(n: usize, mode: &str) {
    for (shape, expression) in huge_programs(n) {
        let output = script(&[mode], &format!("{OPAQUE} (write {expression})"));
        assert_eq!(output.success(), (n * (n - 1) / 2).to_string(), "{shape}");
    }
}

#[test]
fn huge_code_is_interpreted() {
    huge_programs_run(1500, "--jit=off");
}

#[test]
#[ignore = "slow: scripts/test runs it on the release build"]
fn code_of_the_documented_size_runs_in_every_mode() {
    ["--jit=off", "--jit=auto", "--jit=eager"]
        .iter()
        .for_each(|mode| huge_programs_run(10_000, mode));
}

#[test]
fn split_code_keeps_continuations_and_backtraces() {
    let source = format!(
        "{OPAQUE}
         (define (spin n) (cond {} ((= n 0) 'done) (else (spin (- n 1)))))
         (define again #f)
         (define seen '())
         (let ((all (list {} (call/cc (lambda (k) (set! again k) 'first)))))
           (set! seen (cons all seen))
           (when (null? (cdr seen)) (again 'second)))
         (write (list (spin 2000) (map last seen)))
         (define (deep) {}(car 0){})
         (deep)",
        "((f #f)) ".repeat(400),
        "(f 1) ".repeat(400),
        "(+ (f 1) ".repeat(400),
        ")".repeat(400),
    );
    let output = script(&["--jit=off"], &source);
    assert_eq!(output.stdout, "(done (second first))");
    let backtrace = output.stderr.split_once("first:\n").unwrap().1;
    assert_eq!(backtrace, "  in deep, main.scm:9:3625\n  at top level, main.scm:10:10\n");
}

#[test]
fn code_past_the_limit_of_nesting_is_refused() {
    for open in ["(car ", "(lambda () ", "`(,"] {
        let source = format!("{}1{}", open.repeat(60_000), ")".repeat(60_000));
        assert_contains(&script(&[], &source).failure(), "nested more than 50000 deep");
    }
}

#[test]
fn data_a_million_deep_is_read_written_compared_and_collected() {
    let source = r#"
        (define text (string-append (make-string 1000000 #\() (make-string 1000000 #\))))
        (define (parse) (read (open-input-string text)))
        (define one (parse))
        (do ((i 0 (+ i 1))) ((= i 10)) (make-vector 1000000))
        (write (list (equal? one (parse)) (string=? text (format "~s" one))))"#;
    assert_eq!(script(&[], source).success(), "(#t #t)");
}

#[test]
fn sharing_does_not_make_the_expander_exponential() {
    let source = "(define (shared) (do ((n 60 (- n 1)) (x 1 (cons x x))) ((= n 0) x)))
                  (define-macro (m) `(quote ,(shared)))
                  (write (equal? (m) (eval `(quote ,(shared)) (environment '(scheme base)))))";
    assert_eq!(script(&[], source).success(), "#t");
}

#[test]
fn endless_macros_are_named_and_the_prompt_lives_on() {
    for definition in [
        "(define-syntax m (syntax-rules () ((_ x) (m x))))",
        "(define-syntax m (syntax-rules () ((_ x) (let ((y x)) (m y)))))",
        "(define-syntax m (syntax-rules () ((_ x ...) (m x ... x ...))))",
        "(define-syntax m (syntax-rules () ((_ x) (begin (define y x) (m (x x))))))",
        "(define-macro (m x) `(m ,x))",
    ] {
        let output = thence().arg("--jit=off").stdin(format!("{definition}\n(m 1)\n'alive")).run();
        assert_eq!(output.stdout, "alive\n", "{definition}");
        assert_contains(&output.stderr, "`m`");
        assert_contains(&output.stderr, " end");
    }
}

const RUNAWAYS: [&str; 4] = [
    "(let down () (+ 1 (down)))",
    "(let grow ((all '())) (if (eq? all car) all (grow (cons all all))))",
    r#"(let double ((text "a")) (double (string-append text text)))"#,
    "(let ((port (open-output-string))) (do () (#f) (write-string (make-string 99999) port)))",
];

#[test]
fn runaway_memory_is_a_condition_and_the_prompt_lives_on() {
    for mode in ["--jit=off", "--jit=auto"] {
        let caught = RUNAWAYS.map(|code| format!("(guard (e ((error-object? e) 'caught)) {code})"));
        let input =
            format!("{}\n{}\n(length (iota 100000))", RUNAWAYS.join("\n"), caught.join("\n"));
        let output = thence().args([mode, "--max-heap=32M"]).stdin(input).run();
        assert_eq!(output.stdout, "caught\n".repeat(4) + "100000\n", "{}", output.stderr);
        assert_eq!(output.stderr.matches("limited to 32 MB").count(), 4, "{}", output.stderr);
    }
}

#[test]
fn large_objects_may_fill_most_of_the_heap() {
    let source = "(define all (list-tabulate 50 (lambda (i) (make-vector 131072 i))))
                  (do ((i 0 (+ i 1))) ((= i 40)) (set-car! all (make-vector 131072 i)))
                  (write (length all))";
    assert_eq!(script(&["--max-heap=64M"], source).success(), "50");
}

#[test]
fn memory_that_was_given_up_can_be_used_at_once() {
    let source = format!(
        r#"(write (guard (e (#t (vector-length (make-vector 500000)))) {}))
           (do ((i 0 (+ i 1))) ((= i 3)) (write (length (list (make-string 4500000) (iota 9)))))"#,
        RUNAWAYS[1]
    );
    for mode in ["--jit=off", "--jit=auto", "--jit=eager"] {
        assert_eq!(script(&[mode, "--max-heap=32M"], &source).success(), "500000222");
    }
}

/// Runs the source under a shell's limit or redirection.
fn under(shell: &str, source: &str) -> Output {
    let folder = Folder::with(&[("main.scm", source)]);
    Run::new("sh").current_dir(folder.path()).args(["-c", shell, BINARY, "main.scm"]).run()
}

#[test]
fn a_limit_on_address_space_lowers_the_heap_s() {
    let source = "(write 'started) (define all '())
        (do () (#f) (set! all (cons (make-bytevector 9999999) all)))";
    let output = under(r#"ulimit -v 4194304; exec "$0" --jit=eager "$1""#, source);
    assert_eq!(output.stdout, "started");
    assert_contains(&output.failure(), "out of memory: the heap is limited to");
}

#[test]
fn a_soft_limit_on_processor_time_ends_a_loop() {
    let shell = r#"ulimit -c 0; ulimit -t 5; ulimit -S -t 1; "$0" "$1"; kill -l $?"#;
    assert_eq!(under(shell, "(let loop () (loop))").success(), "XCPU\n");
}

#[test]
fn settings_of_boehm_for_other_programs_do_no_harm() {
    let source = "(define kept (map list (iota 50000)))
                  (do ((i 0 (+ i 1))) ((= i 40)) (make-vector 200000) (iota 50000))
                  (write (apply + (map car kept)))";
    for name in ["DONT_GC", "ALL_INTERIOR_POINTERS", "FIND_LEAK", "ENABLE_INCREMENTAL"] {
        let output = under(&format!(r#"GC_{name}=1 "$0" --max-heap=32M "$1""#), source);
        assert_eq!((&*output.stdout, &*output.stderr), ("1249975000", ""), "{name}");
    }
}

#[test]
fn an_executable_follows_the_limits_that_it_runs_under() {
    let source = r#"(define (try thunk) (guard (e (#t (error-object-message e))) (thunk)))
                    (define file (open-output-file "file"))
                    (write (map try (list (lambda () (make-bytevector 1000000000))
                                          (lambda () (write 1) (flush-output-port))))
                           (current-error-port))"#;
    let output = under(r#""$0" build "$1" -o out && ulimit -v 2277376 && ./out >&-"#, source);
    assert_contains(&output.stderr, "limited to 512 MB");
    assert_contains(&output.stderr, "cannot write to standard output");
}

#[test]
fn text_that_looks_like_c_or_like_options_stays_text() {
    let odd = r#"*/ ??/ \" %n $(x) <b> \n#error"#;
    let source = format!(
        r#"(define (|{odd}| |*/ {odd}|) (cons "{odd}" |*/ {odd}|))
                            (write (map |{odd}| (cdr (command-line))))"#
    );
    let (name, out) = ("-Wl,a * \"$(b)\n#error.scm", "-o @é ;'");
    let folder = Folder::with(&[(name, &source)]);
    let expected = format!(r#"(("{odd}" . "1"))"#);
    assert_eq!(folder.thence().args(["--jit=eager", "--", name, "1"]).run().success(), expected);
    folder.thence().args(["build", &format!("-o={out}"), "--", name]).run().success();
    assert_eq!(Run::new(folder.join(out)).arg("1").run().success(), expected);
}

#[test]
fn failed_writes_are_conditions_or_else_a_status() {
    let source = r#"(guard (e ((file-error? e) (write-string "caught" (current-error-port))))
                      (write 1) (flush-output-port))"#;
    for redirection in ["> /dev/full", ">&-"] {
        let shell = format!(r#"exec "$0" "$1" {redirection}"#);
        assert!(under(&shell, source).stderr.starts_with("caught"), "{redirection}");
        assert_contains(&under(&shell, "(write 1)").failure(), "error: ");
    }
}

#[test]
fn buffered_output_is_written_on_every_way_out() {
    for end in ["", "(exit 3)", "(emergency-exit 3)", "(car 1)", "(raise 'x)"] {
        let source = format!(r#"(write 'file (open-output-file "out")) (write 'stdout) {end}"#);
        let folder = Folder::with(&[("main.scm", &source)]);
        let stdout = folder.thence().arg("main.scm").run().stdout;
        assert_eq!((&*stdout, &*folder.read("out")), ("stdout", "file"), "{end}");
    }
}

#[test]
fn dropped_ports_are_closed_before_descriptors_run_out() {
    let source = r#"(do ((i 0 (+ i 1))) ((= i 2000) (write 'done)) (open-input-file "main.scm"))"#;
    assert_eq!(under(r#"ulimit -n 32; exec "$0" "$1""#, source).success(), "done");
}

#[test]
fn a_fifo_waits_for_its_other_end() {
    let copy = r#"(let ((line (call-with-input-file "in" read-line)))
                    (with-output-to-file "out" (lambda () (write (make-string 99999 #\-)) (write line))))"#;
    let shell = r#"mkfifo in out; "$0" "$1" & sleep 0.3; echo late > in; sleep 0.3; tail -c 8 out"#;
    assert_eq!(under(shell, copy).success(), r#"-""late""#);
}

#[test]
fn what_is_too_large_is_refused_at_once() {
    for (source, cause) in [
        ("(make-vector 1000000000000)", "out of memory"),
        ("(expt 7 (expt 10 12))", "bits"),
        (r#"(load "/dev/zero")"#, "larger than 256 MB"),
    ] {
        let output = thence().arg("--jit=off").stdin(format!("{source}\n'alive")).run();
        assert_eq!(output.stdout, "alive\n", "{source}");
        assert_contains(&output.stderr, cause);
    }
}

#[test]
fn ctrl_c_gets_through_whatever_is_running() {
    for (mode, work) in [
        ("--jit=off", "(let spin () (spin))"),
        ("--jit=eager", "(let spin () (spin))"),
        ("--jit=auto", "(eval '(let () (define-macro (m) (let spin () (spin))) (m)))"),
        ("--jit=auto", "(write-simple (circular-list 1) (open-output-file \"/dev/null\"))"),
        ("--jit=auto", "(let spin () (guard (e (#t #f)) (read-line)) (spin))"),
        ("--jit=auto", r#"(read-char (open-input-file "fifo"))"#),
        ("--jit=auto", r#"(open-output-file "fifo")"#),
        ("--jit=auto", r#"(load "fifo")"#),
    ] {
        let source =
            format!("(define (go) (write 'ready) (newline) (flush-output-port) {work}) (go)");
        let folder = Folder::with(&[("main.scm", &source)]);
        Run::new("mkfifo").arg(folder.join("fifo")).run().success();
        let mut open_input = None;
        let output = folder.thence().args([mode, "main.scm"]).run_with(|child| {
            BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
            std::thread::sleep(std::time::Duration::from_millis(100));
            kill_process(Pid::from_child(child), Signal::INT).unwrap();
            open_input = child.stdin.take();
        });
        assert_eq!(output.status, None, "{work}");
        assert_contains(&output.stderr, "error: interrupted");
    }
}

#[test]
fn a_background_job_goes_on_ignoring_ctrl_c() {
    let source = "(write 'ready) (newline) (flush-output-port) (write (read))";
    let shell = Run::new("sh").args(["-c", r#"trap '' INT; exec "$@""#, "sh", BINARY]);
    let output = shell.args(["-e", source]).stdin("done").run_with(|child| {
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        kill_process(Pid::from_child(child), Signal::INT).unwrap();
    });
    assert_eq!(output.success(), "done");
}

#[test]
fn extra_arguments_of_a_curried_procedure_make_a_tail_call() {
    let source = "(import (scheme base) (scheme write) (thence curry))
        (define-curried (count-down n) (lambda (x) (if (= n 0) x (count-down (- n 1) x))))
        (write (count-down 1000000 'done))";
    assert_eq!(script(&["--jit=off", "--max-heap", "8M"], source).success(), "done");
}

#[test]
fn a_runaway_recursion_ends_before_it_fills_a_large_heap() {
    let source = "(define (down n) (+ 1 (down n)))
        (write (guard (e (#t (error-object-message e))) (down 0)))";
    let printed = script(&["--jit=eager", "--max-heap=3G"], source).success();
    assert_contains(&printed, "recursion too deep: the stack is limited to 1024 MB");
}

#[test]
fn native_code_that_is_out_of_reach_is_forgotten() {
    let session = format!(
        "(define-macro (big n) (make-bytevector 4000000 n))
         (define k #f)
         (list (call/cc (lambda (c) (set! k c) 0)) (bytevector-u8-ref (big 41) 0))
         (define (f) (big 42))
         (define first f)
         {}
         (k (bytevector-u8-ref (first) 0))",
        each(20, |n| format!("(define (f) (big {n}))"))
    );
    assert_eq!(thence().arg("--max-heap=40M").stdin(session).run().success(), "(0 41)\n(42 41)\n");
}
