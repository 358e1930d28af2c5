//! `:derive`, the textbook's term, and the transcripts of the manual.

use super::text;
use crate::docs::blocks;
use crate::support::{BINARY, Folder, Run, assert_contains, repository, thence};

fn session(input: &str) -> String {
    thence().arg("--jit=off").stdin(input).run().success()
}

#[test]
fn the_textbook_s_term_can_be_pasted_in() {
    let context = "(define x 41) (define (twice f) (lambda (y) (f (f y))))\n";
    for (expression, after, value) in [
        ("(+ x 1)", "", "42"),
        ("((twice (lambda (n) (* n 3))) 2)", "", "18"),
        ("(map (lambda (n) (if (odd? n) 'odd n)) '(1 2))", "", "(odd 2)"),
        ("(let loop ((n 4) (sum 0)) (if (= n 0) sum (loop (- n 1) (+ sum n))))", "", "10"),
        ("(let ((n 1)) (when (< 0 n 2) (set! n 5)) ((lambda all all) n 'end))", "", "(5 end)"),
        ("(+ 1 (call/cc (lambda (out) (* 2 (out 5)))))", "", "6"),
        ("(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))", "(fact values 5)", "120"),
    ] {
        let dump = session(&format!("{context}:dump-cps --naive {expression}"));
        let (textbook, _) = dump.split_once(";; By partial evaluation").unwrap();
        assert_contains(&session(&format!("{context}{textbook}{after}")), value);
    }
}

#[test]
fn a_derivation_ends_in_the_term_that_is_compiled() {
    let derived = session(":derive (lambda (x) (* 2 (f (+ x 1))))");
    let last =
        derived.rsplit_once("term").unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_contains(&last, "(t.4 (lambda (t.5) (let ((t.6 (* 2 t.5))) (return t.6))) t.3)");
    assert_contains(&session(":dump-cps (lambda (x) (* 2 (f (+ x 1))))"), "(let t.6 (* 2 t.5))");
    let naive = thence().arg("--cps=naive").stdin(":derive (if (f) 1 2)").run().success();
    assert!(!naive.contains("vanished"), "{naive}");
    let long = thence().stdin(format!(":derive (list {})", "1 ".repeat(400))).run();
    assert_contains(&long.failure(), "a derivation may have 300 steps, found 401");
}

/// A block that opens with `;; NAME` is that file. Other blocks of Scheme are quoted from the rules.
#[test]
fn the_manual_is_true() {
    let (page, folder, mut transcripts) = (text("docs/cps.md"), Folder::new(), 0);
    std::os::unix::fs::symlink(repository("examples"), folder.join("examples")).unwrap();
    let examples =
        ["right-to-left", "while", "count-calls"].map(|name| text(&super::example(name)));
    let rules = text(super::BUILT_IN) + &examples.concat();
    for (kind, block) in blocks(&page) {
        match (kind, block.strip_prefix(";; ").and_then(|it| it.lines().next())) {
            ("scheme", Some(name)) => _ = folder.write(name, block),
            ("scheme", None) => assert_contains(&rules, block),
            ("console", _) => {
                let (input, expected): (Vec<_>, Vec<_>) =
                    block.split_inclusive('\n').partition(|line| line.starts_with("> "));
                let input: String = input.iter().map(|line| &line[2..]).collect();
                let run = Run::new("sh").args(["-c", "exec \"$0\" --jit=off 2>&1", BINARY]);
                assert_eq!(
                    run.current_dir(folder.path()).stdin(input).run().stdout,
                    expected.concat()
                );
                transcripts += 1;
            }
            _ => {}
        }
    }
    assert!(transcripts >= 5);
}
