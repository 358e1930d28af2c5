//! What a transcript cannot show: streams, statuses, signals, limits and measurements.

use std::io::{BufRead, BufReader, Write};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Folder, assert_contains, thence};

#[test]
fn errors_go_to_standard_error_and_set_the_status() {
    let output = thence().stdin("1\n(car 2)\n3").run();
    assert_eq!(output.stdout, "1\n3\n");
    assert_contains(&output.failure(), "<stdin>:2:1");
    assert_contains(&thence().stdin("(+ 1").run().failure(), "error");
    thence().stdin("(exit 7) (car 1)").run().expect_status(7);
    assert_eq!(thence().stdin(":quit\n(car 1)").run().success(), "");
}

#[test]
fn a_hint_with_no_place_follows_its_message() {
    let expected =
        "error: :doc: expected a name, found nothing\n = help: the usage is `:doc NAME`\n";
    assert_eq!(thence().stdin(":doc").run().failure(), expected);
}

#[test]
fn a_large_value_is_whole_and_on_one_line() {
    let numbers: Vec<String> = (0..20000).map(|number| number.to_string()).collect();
    assert_eq!(
        thence().stdin("(iota 20000)").run().success(),
        format!("({})\n", numbers.join(" "))
    );
}

#[test]
fn an_interrupt_suspends_and_the_next_form_runs() {
    let input = "(define done #f)
        (let loop () (if done 'ended (begin (write-line 'go) (flush-output-port) (let spin () (if done (loop) (spin))))))
        (set! done #t)\n:resume\n";
    let mut rest = None;
    let output = thence().run_with(|child| {
        child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap(), "go");
        kill_process(Pid::from_child(child), Signal::INT).unwrap();
        rest = Some(lines);
    });
    assert_eq!(rest.unwrap().collect::<Vec<_>>(), ["ended"]);
    assert_contains(&output.stderr, "Interrupted");
    output.expect_status(0);
}

#[test]
fn every_built_in_has_help() {
    let input: String = "aeiouyr+-*/<>=._".chars().map(|c| format!(":apropos {c}\n")).collect();
    let listing = thence().stdin(input).run().success();
    let lacks_help = |line: &&str| {
        let help = line.split_once(' ').map_or("", |(_, help)| help.trim());
        help.is_empty() || help.starts_with("In (") && !help.contains("). ")
    };
    assert!(listing.lines().count() > 1000);
    let lacking: std::collections::BTreeSet<_> = listing.lines().filter(lacks_help).collect();
    assert!(lacking.is_empty(), "{lacking:#?}");
}

#[test]
fn traced_and_instrumented_loops_need_no_more_space() {
    // Each round holds a megabyte, which a frame for each call would keep.
    let define = "(define (go n v) (if (= n 0) 'done (go (- n 1) (make-bytevector 1000000))))";
    for command in [":trace go", ":debug on"] {
        let run = thence().arg("--max-heap=64M").stdin(format!("{define}\n{command}\n(go 300 #f)"));
        assert!(run.run().success().ends_with("done\n"));
    }
}

/// It runs for a set time, so that there are samples on any machine. The name is one that XML
/// must escape.
const BUSY: &str = r#"
(define (|<a&b">| n) (if (< n 2) n (+ (|<a&b">| (- n 1)) (|<a&b">| (- n 2)))))
(define (caller)
  (let ((end (+ (current-jiffy) (quotient (jiffies-per-second) 2))))
    (do () ((> (current-jiffy) end) 'finished) (|<a&b">| 22))))
"#;

fn assert_profiled(table: &str, graph: &str) {
    let shares = |name: &str| -> Vec<f64> {
        let row = table.lines().find(|row| row.ends_with(name)).expect(table);
        row.split('%').take(2).map(|share| share.trim().parse().unwrap()).collect()
    };
    let (callee, caller) = (shares(r#" <a&b">"#), shares(" caller"));
    assert!(callee[0] > caller[0] && caller[1] >= callee[1], "{table}");
    assert!(graph.starts_with("<svg") && !graph.contains("a&b"), "{graph}");
    assert_contains(graph, r#"<title>&lt;a&amp;b"&gt;: "#);
    assert_contains(graph, r#">&lt;a&amp;b"&gt;</text>"#);
}

#[test]
fn a_profile_names_the_procedure_that_works() {
    let folder = Folder::with(&[("main.scm", &format!("{BUSY} (display (caller))"))]);
    let table = folder.thence().stdin(format!("{BUSY}:profile (caller) a.svg")).run().success();
    assert!(table.starts_with("finished\n"));
    assert_profiled(&table, &folder.read("a.svg"));

    let output = folder.thence().args(["--profile=b.svg", "main.scm"]).run();
    assert_profiled(&output.stderr, &folder.read("b.svg"));
    assert_eq!(output.success(), "finished");
}

#[test]
fn a_profile_charges_a_long_primitive_to_itself() {
    let program = "(define (power n) (expt 7 n))
        (define (count n) (if (> n 0) (count (- n 1)) 'done))
        (define (both steps) ((car steps) 2000000) ((cadr steps) 100) 'done)
        :profile (both (list power count)) a.svg";
    for flag in ["--jit=auto", "--jit=off"] {
        let folder = Folder::new();
        let table = folder.thence().arg(flag).stdin(program).run().success();
        let rows: Vec<Vec<&str>> =
            table.lines().skip(2).map(|row| row.split_whitespace().collect()).collect();
        assert_eq!(rows[0][3], "expt", "{table}");
        let total = |name| {
            rows.iter()
                .find(|row| row[3] == name)
                .map(|row| row[1].trim_end_matches('%').parse::<f64>().unwrap())
        };
        assert!(total("power") >= total("expt") && total("count") < total("expt"), "{table}");
    }
}

#[test]
fn time_counts_the_bytes() {
    let shown = thence().stdin(":time (vector-length (make-vector 100000 0))").run().success();
    assert!(shown.starts_with("100000\n; compile ") && shown.contains(" ms, collection "));
    let bytes: usize = shown.split_whitespace().nth_back(2).unwrap().parse().unwrap();
    assert!((800_000..900_000).contains(&bytes), "{shown}");
}

#[test]
fn a_later_command_takes_over_no_abbreviation() {
    let released = "help save dialect quit doc apropos source env inspect load reload edit break \
        unbreak trace untrace debug backtrace frame locals step next finish resume abort time \
        profile expand dump-cps dump-c dump-ir dump-asm dump pipeline passes";
    let (mut input, mut expected) = (String::new(), Vec::new());
    for name in released.split(' ') {
        for short in (1..=name.len()).map(|length| &name[..length]) {
            if released.split(' ').filter(|other| other.starts_with(short)).count() == 1 {
                input += &format!(":help {short}\n");
                expected.push(format!(":{name}"));
            }
        }
    }
    let output = thence().stdin(input).run().success();
    let found: Vec<_> = output.lines().filter_map(|row| row.split_whitespace().next()).collect();
    assert_eq!(found, expected);
}
