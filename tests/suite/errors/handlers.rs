//! What a handler can learn of what it caught, and where a raise that is passed on comes from.

use crate::support::{Folder, Run, assert_contains, script};

const IMPORTS: &str = "(import (thence default) (thence errors))";

/// Fails in the way that its argument names, and prints that itself if it has a second.
const FAILURES: &str = "(import (thence default) (thence errors))
(define (deep n) (if (= n 0) (car n) (+ 1 (deep (- n 1)))))
(define (two a b) a)
(define (fail how)
  (case how
    ((deep) (deep 1000))
    ((count) (apply two '(1)))
    ((name) (fliter odd? '(1)))
    ((symbol) (raise 'oops))
    (else (error \"it broke:\" how \"text\"))))
(define (run way thunk)
  (cond ((null? way) (thunk))
        ((equal? way '(\"guard\")) (guard (e (#t (display-error e) (exit 1))) (thunk)))
        (else (with-exception-handler (lambda (e) (display-error e) (exit 1)) thunk))))
(run (cddr (command-line)) (lambda () (list (fail (string->symbol (cadr (command-line)))))))";

fn prints_as_if_uncaught(start: impl Fn() -> Run) {
    for how in ["deep", "count", "name", "symbol", "other"] {
        let report = |way: &[&str]| {
            let report = start().arg(how).args(way).run().failure();
            report.lines().filter(|line| !line.contains("in run,")).collect::<Vec<_>>().join("\n")
        };
        let uncaught = report(&[]);
        assert_contains(&uncaught, "in fail, main.scm:");
        assert_eq!([report(&["guard"]), report(&["handler"])], [&*uncaught; 2]);
    }
}

#[test]
fn a_handler_prints_what_an_uncaught_error_would() {
    let folder =
        Folder::with(&[("main.scm", &FAILURES.replace("(deep 1000)", "(list (deep 1000))"))]);
    prints_as_if_uncaught(|| folder.thence().args(["--jit=off", "main.scm"]));
    folder.thence().args(["build", "main.scm", "-o", "out"]).run().success();
    prints_as_if_uncaught(|| Run::new(folder.join("out")));
}

#[test]
fn an_error_that_is_kept_knows_its_place_at_the_prompt_and_in_an_image() {
    let folder = Folder::new();
    let typed = format!(
        "{IMPORTS}\n(define (two a b) (car a))
         (define (caught thunk) (guard (e (#t e)) (thunk)))
         (define kept (map caught (list (lambda () (list (two 1 2))) (lambda () (two 1))
                                        (lambda () (eval '(if))))))
         (caught (lambda () (caught)))\n:save my.image\n"
    );
    let show = "(for-each (lambda (e) (display-error e (current-output-port))) (take kept 2))
                (error-text (car kept)) (car (error-backtrace (car kept)))\n";
    let first = folder
        .thence()
        .stdin(typed + show + "(display (error-report (last kept)))")
        .run()
        .success();
    assert_contains(&first, "(if test consequent [alternative])");
    for printed in
        [first, folder.thence().args(["--image", "my.image"]).stdin(show).run().success()]
    {
        assert_contains(&printed, "the procedure is defined here");
        assert_contains(&printed, "\"car: expected a pair, found 1\"\n(two \"<stdin>\" 2 19 1)\n");
    }
}

#[test]
fn a_raise_that_is_passed_on_keeps_its_origin() {
    let ways = [
        "(guard (e ((string? e) e)) (fail))",
        "(guard (e (#t (raise e))) (fail))",
        "(guard (e (#t (guard (other (#t (raise e))) (pass-on e)))) (fail))",
        "(with-exception-handler pass-on fail)",
        "(guard (e (#t (raise e))) (dynamic-wind list fail (lambda () (guard (e (#t e)) (car 5)))))",
        "(guard (e (#t (raise e))) (qsort (bytevector 1 2) 2 1 (lambda (a b) (fail))))",
    ];
    let raises = ["(error \"it broke\")", "(raise 'oops)"];
    // In the third way the second `guard` takes the place of the first, which only an error survives.
    let cases = raises.iter().flat_map(|raise| ways.map(|way| (*raise, way)));
    for (raise, way) in cases.filter(|case| *case != (raises[1], ways[2])) {
        let source = format!(
            "(import (thence default) (thence ffi)) (c-import \"stdlib.h\" qsort)
             (define (pass-on e) (list (raise e)))\n(define (fail) (list {raise}))\n{way}"
        );
        let report = script(&["--jit=off"], &source).failure();
        assert_contains(&report, "--> main.scm:3:22");
        assert_contains(&report, "in fail, main.scm:3:22");
        assert_eq!(report.contains("raised again here"), way != ways[0], "{report}");
    }
}

#[test]
fn a_later_raise_of_the_same_symbol_is_its_own() {
    let report = script(&[], "(guard (e (#t e)) (raise 'oops))\n(list (raise 'oops))").failure();
    assert!(report.contains("main.scm:2:7") && !report.contains("again"), "{report}");
}

#[test]
fn errors_that_are_kept_hold_no_continuation() {
    let source = format!(
        "{IMPORTS}
         (define (deep n room) (if (= n 0) (error \"bottom\") (cons (deep (- n 1) room) room)))
         (define kept (map (lambda (_) (guard (e (#t e)) (deep 100000 (make-vector 300000)))) (iota 40)))
         (display (error-report (car kept)))"
    );
    let report = script(&["--max-heap=24M"], &source).success();
    assert_contains(&report, "in deep, main.scm:2:44");
    assert_contains(&report, "only the innermost calls were kept");
}
