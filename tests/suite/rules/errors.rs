//! A wrong rule is reported at its own place.

use crate::support::{Folder, assert_contains};

/// Each is a rule, with `@` before the place of its error, and a part of the message.
const WRONG: &[(&str, &str)] = &[
    ("@(display 1)", "expected (define-rule pattern body) or (define name constant)"),
    ("(define-rule @(if a b) (lambda (m) (m 1)))", "expected (if test then else)"),
    ("(define-rule (f a @a) (lambda (m) (m 1)))", "expected a new name"),
    ("(define-rule (f @(a)) (lambda (m) (m 1)))", "expected a name"),
    ("(define-rule (f a) @(cps a))", "expected (lambda (m) body)"),
    ("(define-rule (f a) (lambda (m) @(cps a)))", "applied to a continuation"),
    ("(define-rule (f a) (lambda (m) (m @a)))", "found `a`, which is an expression"),
    ("(define-rule (f a) (lambda (m) (m @m)))", "which is a static continuation"),
    ("(define-rule (f a) (lambda (m) `(car ,@m)))", "expected a dynamic continuation"),
    ("(define-rule (f a) (lambda (m) ((cps a) (lambda (v) (m `(car @v))))))", "`v` is static"),
    ("(define-rule (f) (lambda (m) (m `(@%cell-ref 1))))", "`%cell-ref` is unbound"),
    ("(define-rule (f) (lambda (m) (m `@(car 1 2))))", "car: expected 1 argument, found 2"),
    ("(define-rule (f) (lambda (m) (m `(@raise 1))))", "a primitive that returns at once"),
    ("(define-rule (f) (lambda (m) (m `(lambda (k) ,(@m 1)))))", "from outside this procedure"),
    (
        "(define-rule (f) (lambda (m) `(let ((k ,(mc->exp m))) (@k 1 2))))",
        "takes 1 value, and is given 2",
    ),
    ("(define-rule (lambda (xs ...) e) (lambda (m) ((cps @e) m)))", "where `xs` is not bound"),
    (
        "(define-rule (call (primitive p) es ...) (lambda (m) ((cps* es) (lambda (vs) (m `@(car ,vs ...))))))",
        "car: expected 1 argument, found 2",
    ),
    (
        "(define-rule (call e es ...) (lambda (m) ((cps* es) (lambda (a) ((cps* @es) (lambda (b) (m 1)))))))",
        "the rules make too much code",
    ),
];

#[test]
fn each_kind_of_wrong_rule() {
    let program = format!("{}1{}", "(+ 1 ".repeat(60), ")".repeat(60));
    for (marked, message) in WRONG {
        let (before, after) = marked.rsplit_once('@').unwrap();
        let folder = Folder::with(&[("rules.scm", &format!("; Wrong.\n{before}{after}"))]);
        let report =
            folder.thence().args(["--cps-rules", "rules.scm", "-e", &program]).run().failure();
        assert_contains(&report, message);
        assert_contains(&report, &format!("rules.scm:2:{}\n", before.len() + 1));
    }
}

#[test]
fn a_wrong_file_changes_nothing() {
    let rules = "(define-rule (constant c) (lambda (m) (m 7)))\n(define-rule)";
    let folder = Folder::with(&[("rules.scm", rules)]);
    let output = folder.thence().arg("--jit=off").stdin(":rules rules.scm\n(display 1)").run();
    assert_eq!(output.stdout, "1");
    assert_contains(&output.failure(), "rules.scm:2:1");
    let at_start = folder.thence().args(["--cps-rules", "rules.scm"]).stdin("1\n2\n").run();
    assert_eq!(at_start.failure().matches("error").count(), 1);
}
