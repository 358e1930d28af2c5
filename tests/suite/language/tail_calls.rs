//! The tail positions that lie within a built-in procedure or macro take no space.

use crate::support::script;

/// Loops through each form, where `NEXT` is the next round. A frame for each round would not
/// fit in the heap.
fn loops_in_a_small_heap(prelude: &str, forms: &[&str]) {
    let loop_through = |form: &&str| {
        let form = form.replace("NEXT", "(again (- n 1))");
        format!("(let again ((n 2000000)) (if (= n 0) (display \"ok \") {form}))\n")
    };
    let source = prelude.to_owned() + &forms.iter().map(loop_through).collect::<String>();
    assert_eq!(script(&["--max-heap=8M"], &source).success(), "ok ".repeat(forms.len()));
}

const GUARDS: [&str; 3] = [
    "(guard (e (else NEXT)) (raise n))",
    "(guard (e ((string? e) 'no) ((number? e) NEXT)) (raise n))",
    "(guard (e (e => (lambda (e) NEXT))) (raise n))",
];

#[test]
fn the_clauses_of_guard() {
    loops_in_a_small_heap("", &GUARDS);
    loops_in_a_small_heap("(interaction-environment)", &GUARDS[..1]);
}

#[test]
fn the_last_call_of_a_srfi() {
    let forms = [
        "(and-let* ((one 1) (last NEXT)))",
        "(any (lambda (x) NEXT) '(1))",
        "(vector-every (lambda (x) NEXT) #(1))",
        "(string-any (lambda (x) NEXT) \"a\")",
    ];
    loops_in_a_small_heap("", &forms);
}

#[test]
fn under_call_by_need() {
    let forms =
        [GUARDS[0], "(apply again (list (- n 1)))", "(call-with-values list (lambda (x) NEXT))"];
    loops_in_a_small_heap("(import (thence lazy))", &forms);
}
