//! `(time expression)`.

use crate::support::{Folder, Run, script, thence};

fn is_report(line: &str) -> bool {
    let number = line.strip_prefix("; time: ").and_then(|rest| rest.strip_suffix(" ms"));
    number.is_some_and(|number| number.parse::<f64>().is_ok())
}

const TIMED: &str = "(define (f) (time (values 1 2))) (write (call-with-values f list))";

#[test]
fn it_returns_the_values_and_reports_on_the_error_port() {
    let folder = Folder::with(&[("main.scm", TIMED)]);
    folder.thence().args(["build", "main.scm", "-o", "main"]).run().success();
    for output in [
        script(&[], TIMED),
        script(&[], &format!("(import (scheme base) (scheme write)) {TIMED}")),
        script(&[], "(import (thence lazy)) (write (time (list 1 2)))"),
        thence().stdin(TIMED).run(),
        Run::new(folder.join("main")).run(),
    ] {
        assert_eq!(output.stdout.trim_end(), "(1 2)");
        assert!(is_report(output.stderr.trim_end()), "{}", output.stderr);
    }
}

#[test]
fn a_program_may_have_a_time_of_its_own() {
    for source in [
        "(define (f) (time 1)) (define (time x) (+ x 1)) (write (f))",
        "(define (f) (time 1)) (define-macro (m) 0) (m) (define (time x) (+ x 1)) (write (f))",
        "(define (f) time) (define time 2) (write (f))",
        "(write (let ((time -)) (time -2)))",
        "(define-syntax time (syntax-rules () ((_ x) 2))) (write (time 1))",
    ] {
        for output in [script(&[], source), script(&[], &format!("(eval 0) {source}"))] {
            assert_eq!((&*output.stdout, &*output.stderr), ("2", ""), "{source}");
        }
    }
}

#[test]
fn check_accepts_it_but_not_a_bare_time() {
    let check = |source| {
        Folder::with(&[("main.scm", source)]).thence().args(["check", "main.scm"]).run().status
    };
    assert_eq!([check(TIMED), check("(write time)")], [Some(0), Some(1)]);
}
