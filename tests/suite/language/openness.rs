//! Which scripts run form by form depends on what their names mean, and not on their spelling.

use crate::support::{Folder, assert_contains};

const LOADER: &str = "(define-library (loader)
  (export fetch here unrelated fetching)
  (import (scheme base) (scheme load) (scheme repl))
  (begin (define (helper file) (load file))
         (define (fetch file) (helper file))
         (define here interaction-environment)
         (define (unrelated) 0)
         (define-syntax fetching (syntax-rules () ((_ file) (load file))))))";

fn folder(main: &str) -> Folder {
    Folder::with(&[
        ("main.scm", main),
        ("loader.sld", LOADER),
        ("double.scm", "(set! n (* n 2))"),
        ("macros.scm", "(define-syntax def (syntax-rules () ((_ (a b)) (define a b))))"),
        ("part.scm", r#"(load "double.scm")"#),
    ])
}

fn run(main: &str) -> String {
    folder(main).thence().arg("main.scm").run().success()
}

#[test]
fn every_way_to_reach_the_environment_sees_the_script() {
    for (imports, doubling) in [
        ("(rename (scheme load) (load run))", r#"(run "double.scm")"#),
        ("(prefix (scheme load) s:)", r#"(s:load "double.scm")"#),
        ("(scheme load)", r#"((car (list load)) "double.scm")"#),
        ("(scheme load)", r#"(define old load) (define (load f) (old f)) (load "double.scm")"#),
        ("(scheme load)", r#"(include "part.scm")"#),
        ("(rename (scheme eval) (eval e))", "(e '(set! n 42))"),
        ("(scheme eval)", "(for-each eval '((set! n 42)))"),
        (
            "(scheme eval) (prefix (scheme repl) r:)",
            "(eval '(set! n 42) (r:interaction-environment))",
        ),
        ("(loader)", r#"(fetch "double.scm")"#),
        ("(loader)", r#"(fetching "double.scm")"#),
        ("(loader) (scheme eval)", "(eval '(set! n 42) (here))"),
        (
            "(thence default)",
            r#"(define-macro (m) (list (symbol-append 'lo 'ad) "double.scm")) (m)"#,
        ),
    ] {
        let main = format!(
            "(import (scheme base) (scheme write) {imports}) (define n 21) {doubling} (write n)"
        );
        assert_eq!(run(&main), "42", "{main}");
    }
}

#[test]
fn what_is_loaded_under_another_name_may_define_macros() {
    let main = r#"(import (scheme base) (scheme write) (loader))
                  (fetch "macros.scm") (define-syntax also def) (also (x 1)) (write x)"#;
    assert_eq!(run(main), "1");
}

#[test]
fn an_image_saved_under_another_name_has_the_script() {
    let folder = folder(r#"(define n 21) (define keep save-image) (keep "n.image")"#);
    folder.thence().arg("main.scm").run().success();
    assert_eq!(folder.thence().args(["--image", "n.image"]).stdin("n").run().success(), "21\n");
}

/// Only in a script that is expanded whole can a procedure use a macro from further down.
#[test]
fn names_that_mean_something_else_leave_a_script_closed() {
    for code in [
        "(define-record-type truck (make-truck load) truck? (load load)) (load (make-truck 1))",
        "(let-values (((load break) (values list list))) (load (break)))",
        "(define (use) (eval 1)) (define all (list use)) (define (eval x) x)",
        "(eval 1 (environment '(scheme base))) (break odd? '(1))",
        "`(load interaction-environment)",
        "(import (thence default) (loader) (thence image)) (unrelated)",
    ] {
        let main = format!(
            "{code} (define (f) (later)) (define-syntax later (syntax-rules () ((_) 1))) (write (f))"
        );
        assert_eq!(run(&main), "1", "{code}");
    }
}

#[test]
fn a_transformer_runs_once_though_the_script_opens_later() {
    let main = r#"(define-macro (m) (display "once") 21) (define n (m)) (load "double.scm")"#;
    assert_eq!(run(main), "once");
}

#[test]
fn check_follows_load_by_its_binding() {
    let check = |main| folder(main).thence().args(["check", "main.scm"]).run();
    check(r#"(import (scheme base) (prefix (scheme load) s:)) (s:load "macros.scm") (def (x 1))"#)
        .success();
    check(r#"(define (load cargo) cargo) (load "coal")"#).success();
    assert_contains(&check(r#"(load "coal")"#).failure(), "cannot read coal");
}

#[test]
fn break_under_another_name_can_assign_a_variable() {
    for naming in ["(import (rename (thence debug) (break pause)))", "(define pause break)"] {
        let input =
            format!("{naming}\n(define (f x) (pause) (* x 2))\n(f 1)\n(set! x 21)\n:resume\n");
        let output = folder("").thence().arg("--jit=off").stdin(input).run();
        assert!(output.stdout.ends_with("42\n"), "{output:?}");
    }
}
