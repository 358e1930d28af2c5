//! Large programs cost in proportion to their size. What is counted is what the compiler makes.

use crate::support::{Folder, script};

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

/// The nodes that the optimiser has copied from one unit of the program into another.
fn copied(source: &str, printed: &str) -> usize {
    let folder = Folder::with(&[("main.scm", source)]);
    let run = folder.thence().env_remove("THENCE_CHECK");
    let output = run.args(["--stats", "--jit=off", "main.scm"]).run();
    assert_eq!(output.stdout, printed, "{}", output.stderr);
    let count = output.stderr.lines().find_map(|line| line.strip_prefix("nodes copied"));
    count.unwrap().trim().parse().unwrap()
}

#[test]
fn a_chain_of_libraries_is_not_copied_into_each_link() {
    let library = |n: usize| {
        format!(
            "(define-library (link {n}) (import (scheme base) (prefix (link {}) other-))
               (export depth) (begin (define (depth) (+ (other-depth) 1))))",
            n - 1
        )
    };
    let source = format!(
        "(define-library (link 0) (import (scheme base)) (export depth) (begin (define (depth) 0)))
         {} (import (scheme write) (link 300)) (write (depth))",
        each(300, library)
    );
    assert!(copied(&source, "300") < 80_000);
}

#[test]
fn a_chain_of_forms_is_not_copied_into_each_link() {
    let chain = each(600, |n| format!("(define (depth-{n}) (+ (depth-{}) 1))", n - 1));
    let source = format!("(eval 0) (define (depth-0) 0) {chain} (write (depth-600))");
    assert!(copied(&source, "600") < 80_000);
}

#[test]
fn among_many_imports_the_newest_wins() {
    let library = |n| {
        format!(
            "(define-library (l {n}) (import (scheme base)) (export v{n} (rename v{n} last))
               (begin (define v{n} {n}))) (import (l {n}))"
        )
    };
    let source = format!(
        "(import (thence default)) {}
         (import (prefix (l 3) p-) (except (l 4) last) (rename (l 5) (last car)))
         (write (list v1 v300 last p-last car (+ {})))",
        each(300, library),
        each(300, |n| format!("v{n} "))
    );
    assert_eq!(script(&[], &source).success(), "(1 300 300 3 5 45150)");
    let redefined =
        format!("(eval 0) {source} (define v7 0) (import (l 7)) (write (list v7 last))");
    let printed = script(&[], &format!("(import (scheme eval)) {redefined}")).success();
    assert_eq!(printed, "(1 300 300 3 5 45150)(7 7)");
}

#[test]
fn long_lists_in_import_sets_select_and_rename() {
    let names = each(100, |n| format!("v{n} "));
    let source = format!(
        "(define-library (l) (import (scheme base)) (export v0 {names})
           (begin (define v0 0) {}))
         (import (scheme base) (scheme write) (rename (only (l) {names}) {}) (except (l) {names}))
         (write (list v0 w1 w100 (guard (e (#t 'none)) v50)))",
        each(100, |n| format!("(define v{n} {n})")),
        each(100, |n| format!("(v{n} w{n})"))
    );
    assert_eq!(script(&[], &source).success(), "(0 1 100 none)");
}

#[test]
fn macros_see_into_a_large_literal() {
    let rows = each(8000, |n| format!("(row {n}) "));
    let source = format!(
        "(define-syntax head (syntax-rules (quote) ((_ '((a b) . more)) 'b) ((_ #((a b) c ...)) 'b)))
         (define-syntax table (syntax-rules () ((_ row) '({rows}))))
         (define-macro (size literal) (length (cadr literal)))
         (write (list (last '({rows})) (vector-ref #({rows}) 1) (head '({rows})) (head #({rows}))
                      (car (table other)) (size '({rows})) (last (cadr `'({rows} ,(+ 1 2))))
                      (let ((quote length) (row list)) '(list {rows}))))"
    );
    assert_eq!(script(&[], &source).success(), "((row 8000) (row 2) 1 1 (other 1) 8000 3 8000)");
}
