//! What a dump leaves out, what it says of running code, and what `--diff` shows.

use crate::support::{Folder, assert_contains, thence};

fn prompt(input: &str) -> String {
    thence().stdin(input).run().success()
}

fn dump_file(arguments: &[&str], source: &str) -> String {
    let folder = Folder::with(&[("main.scm", source)]);
    folder.thence().args(arguments).arg("main.scm").run().success()
}

const FACT: &str = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))\n";

#[test]
fn guards_are_folded_unless_all_is_asked_for() {
    for pass in ["translate", "rename", "cps", "inline", "optimize", "close", "lift"] {
        let folded = prompt(&format!("{FACT}:dump {pass} fact"));
        assert!(!folded.contains("%unchanged?") && !folded.contains(":known"), "{folded}");
        assert_eq!(folded.matches("define").count(), 1, "{folded}");
        for command in [format!(":dump --all {pass} fact"), format!(":dump {pass} --all fact")] {
            assert_contains(&prompt(&format!("{FACT}{command}")), "%unchanged?");
        }
    }
    assert_eq!(
        prompt(&format!("{FACT}:dump translate fact")),
        prompt(&format!("{FACT}:expand fact"))
    );
}

#[test]
fn folded_code_has_no_trace_of_its_joins() {
    let input = "(define (twice x) (* 2 x))\n:dump-cps (lambda (l) (+ (length l) (twice (abs 1))))";
    let folded = prompt(input);
    assert_eq!(folded.matches("(cont ").count(), 1, "{folded}");
}

#[test]
fn a_file_keeps_the_definitions_that_it_does_not_call() {
    let source = "(define (helper x) (vector-ref x 7)) (define (unused y) (cons y (helper y)))
                  (define (used z) (car z)) (write (used (read)))";
    let dump = dump_file(&["--dump", "optimize"], source);
    assert!(dump.contains("(fix (helper.") && dump.contains("(unused."), "{dump}");
    assert!(!dump.contains("define! used"), "what is called is as when the file runs: {dump}");
    assert_contains(&dump_file(&["--dump", "c"], source), "static CODE unused_p");
}

#[test]
fn the_ir_has_attributes_and_metadata_only_if_asked() {
    let (plain, all) =
        (prompt(&format!("{FACT}:dump-ir fact")), prompt(&format!("{FACT}:dump-ir --all fact")));
    for note in ["attributes #0", "!prof", "preserve_nonecc", "immarg", "target triple"] {
        assert!(!plain.contains(note), "{note}: {plain}");
    }
    for note in ["attributes #0", "!prof", "preserve_nonecc", "target triple"] {
        assert_contains(&all, note);
    }
    assert_contains(&dump_file(&["--dump", "llvm", "--all"], "(write (read))"), "attributes #0");
}

const HOT: &str = "(define (scale x n) (if (> n 0) (scale (* x x) (- n 1)) x))
(define warm (scale 1.0 100000))\n";

#[test]
fn a_hot_procedure_shows_the_code_that_runs() {
    for (command, comment, made) in
        [(":dump-c", "//", "double "), (":dump-ir", ";", "fmul"), (":dump-asm", "#", "mulsd")]
    {
        let dump = prompt(&format!("{HOT}{command} scale"));
        assert_contains(&dump, &format!("{comment} `scale` as it is running"));
        assert_contains(&dump, &format!("{comment}   Assumes `x` is a double: never failed."));
        assert_contains(&dump, made);
    }
}

#[test]
fn failed_assumptions_are_counted() {
    let input = "(define (area w h) (* w h))
        (define all (map area (make-list 9999 2.) (make-list 9999 3.)))
        (map area '(1/2 1/3 1/4) '(1. 1. 1.))
        :dump-c area";
    // With this the program waits for the compiler, so three failures do not make it hot again.
    let dump = thence().env("THENCE_TIER_AFTER", "5000").stdin(input).run().success();
    assert_contains(
        &dump,
        "Assumes `w` is a double: failed 3 times.\n//   Assumes `h` is a double: never",
    );

    let dump = prompt(&format!("{FACT}(define large (fact 22))\n:dump-c fact"));
    assert_contains(&dump, "`fact` as it runs when first compiled");
    assert_contains(&dump, "Assumes `(* n (fact (- n 1)))` is a fixnum: failed");
    assert_contains(&dump, "Assumes `fact` is not redefined: never failed.");
}

#[test]
fn names_stay_within_the_comments() {
    let dump = prompt("(define (|a\\nb| |c\\n*/|) (+ |c\\n*/| 1))\n:dump-c |a\\nb|");
    let (notes, _) = dump.split_once("\n\n#include").unwrap();
    assert!(
        notes.lines().count() > 1 && notes.lines().all(|line| line.starts_with("// ")),
        "{dump}"
    );
}

#[test]
fn a_diff_shows_only_what_changed() {
    let long = "(lambda (x v) (vector-set! v 0 1) (vector-set! v 1 1) (vector-set! v 2 1) \
                (vector-set! v 3 1) (+ x (* 2 3)))";
    insta::assert_snapshot!(prompt(&format!(":dump --diff fold {long}")));
    assert_eq!(prompt(&format!(":dump --diff assign {long}")), ";; assign changed nothing\n");
    assert_contains(&prompt(":dump --diff assign (lambda (x) (set! x 1))"), "%cell");
    assert_contains(&prompt(":dump --diff cps 1"), ";; cps writes another language");
    let dump = dump_file(&["--dump", "optimize", "--diff"], "(write (* 6 7))");
    assert!(dump.lines().any(|line| line.starts_with('+') && line.contains("42")), "{dump}");
}
