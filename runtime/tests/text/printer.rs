use thence_runtime::error::Condition;
use thence_runtime::print::{Style, abbreviate, describe_raised, labelled_nodes, print};
use thence_runtime::{ErrorKind, Value};

use crate::{random_texts, read, with_vm, written};

#[test]
fn labels_depend_on_the_style() {
    with_vm(|vm| {
        let value = read(vm, r#"(#0=("a") #0# #1=(#\b . #1#))"#);
        assert_eq!(print(value, Style::Display), "((a) (a) #0=(b . #0#))");
        assert_eq!(print(value, Style::Write), r#"(("a") ("a") #0=(#\b . #0#))"#);
        assert_eq!(print(value, Style::WriteShared), r#"(#0=("a") #0# #1=(#\b . #1#))"#);
        assert_eq!([true, false].map(|cycles| labelled_nodes(value, cycles).len()), [1, 2]);
    });
}

#[test]
fn a_cycle_through_a_record_ends() {
    with_vm(|vm| {
        let node =
            vm.heap.record(vm.heap.record_type("<node>", &["id", "next"]), &[Value::ZERO; 2]);
        node.set(&vm.heap, 1, vm.heap.list([node.into()]));
        assert_eq!(written(node.into()), "#0=#<node id: 0 next: (#0#)>");
    });
}

#[test]
fn any_name_reads_back_as_a_symbol_and_as_a_string() {
    let pieces: Vec<&str> =
        "1_1_+_-_._/_e_i_@_#_inf.0_nan.0_a_ _|_\\_\"_'_,_\r_\n_é_‘_–_\u{a0}_\u{7f}"
            .split('_')
            .collect();
    with_vm(|vm| {
        for name in random_texts(&pieces, 50_000, 5) {
            let (symbol, string) = (vm.heap.symbol(&name).value(), vm.heap.string(&name).value());
            assert_eq!(read(vm, &written(symbol)), symbol, "{name:?}");
            assert_eq!(read(vm, &written(string)).as_string().unwrap().text(), name);
        }
    });
}

#[test]
fn abbreviations_are_short_whatever_the_value() {
    with_vm(|vm| {
        let immense = (0..200).fold(Value::NIL, |half, _| vm.heap.cons(half, half));
        assert_eq!(abbreviate(immense, 8), "(((((...");
        assert_eq!(abbreviate(vm.heap.string(&"é".repeat(9999)).into(), 6), "\"éé...");
        assert_eq!(abbreviate(read(vm, "(1 2 3)"), 7), "(1 2 3)");
        assert_eq!(abbreviate(read(vm, "#0=(1 . #0#)"), 20), "#0=(1 . #0#)");
        assert_eq!(abbreviate(read(vm, "#e1e9990"), 40), "#<number of about 10000 digits>");
    });
}

#[test]
fn what_was_raised_is_described_on_one_line() {
    let cases = [
        (r#"("car: expected a pair, found" "5")"#, r#"car: expected a pair, found "5""#),
        (r#"(parse "bad token:" (a))"#, "parse: bad token: (a)"),
        (r#"(#f "failed")"#, "failed"),
        ("((not text) 1)", "(not text) 1"),
    ];
    with_vm(|vm| {
        for (arguments, description) in cases {
            let list = read(vm, arguments).as_pair().unwrap();
            let (kind, message, irritants) = (ErrorKind::General, list.car(), list.cdr());
            let condition = Condition { kind, message, irritants }.allocate(&vm.heap);
            assert_eq!(describe_raised(condition), description);
        }
    });
}
