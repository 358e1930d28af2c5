//! Random programs print what a reference evaluator says, however they are run. What they write to
//! the error port, the messages of the errors that they catch, is the same in every mode.
//!
//! `SEEDS=100..5000` in the environment runs those programs in every mode, and `MODE=TEXT` picks
//! the modes that contain the text. A program that fails is shrunk and shown.

mod arithmetic;
mod generate;
mod kernel;
mod many;
mod primitives;
mod reference;
mod sexp;
mod shrink;

use std::ops::Range;
use std::time::Duration;

use sexp::{Sexp, join};

use crate::support::{Folder, Output};

/// A mode is a command line. With no file, the program is piped to the prompt.
const PLAIN: &str = "--jit=off -O0 main.scm";

const RULES: &str = include_str!("../../../src/passes/cps/rules.scm");

const INTERPRETED: &[&str] =
    &["--jit=off main.scm", "--jit=off", "THENCE_STRESS=collect --jit=off main.scm"];

const NATIVE: &[&str] = &[
    "--jit=eager main.scm",
    "THENCE_TIER_AFTER=25 main.scm",
    "--jit=auto",
    "THENCE_TIER_AFTER=150 THENCE_STRESS=starve main.scm",
    "THENCE_STRESS=collect --jit=eager main.scm",
    "THENCE_TIER_AFTER=3 main.scm",
    "--jit=eager -O0 main.scm",
    "THENCE_TIER_AFTER=70 THENCE_STRESS=collect main.scm",
];

#[test]
fn interpreted() {
    let always = INTERPRETED.iter().map(|mode| mode.to_string());
    compare(0..20, &always.collect::<Vec<_>>(), INTERPRETED.len());
}

#[test]
fn without_each_transformation() {
    let without = |name| format!("--jit=off --disable={name} main.scm");
    let modes: Vec<String> = crate::dumps::transformations().iter().map(without).collect();
    compare(100..118, &modes, 3);
}

#[test]
fn native() {
    compare(200..216, &NATIVE.iter().map(|mode| mode.to_string()).collect::<Vec<_>>(), 1);
}

#[test]
fn under_each_way_to_convert() {
    let ways = ["--cps-rules=rules.scm", "--cps=naive"];
    let modes =
        ["--jit=off -O0 main.scm", "--jit=off main.scm", "--jit=off", "--jit=eager main.scm"];
    let modes = modes.iter().flat_map(|mode| ways.map(|way| format!("{way} {mode}")));
    compare(300..308, &modes.collect::<Vec<_>>(), 2);
}

#[test]
fn the_reference_knows_scheme() {
    let program = "(define (f . l) (write l))
        (let ((k #f) (n 0))
          (dynamic-wind f (lambda () (f (call/cc (lambda (c) (set! k c) n)))) (lambda () (f 'out)))
          (set! n (+ n 1))
          (when (< n 2) (k 0.5)))
        (f (guard (e ((number? e) e)) (guard (e ((pair? e) 1)) (raise (modulo -7 2)))))";
    assert_eq!(reference::run(&sexp::parse(program)).unwrap(), "()(0)(out)()(0.5)(out)(1)");
    assert_eq!(reference::run(&sexp::parse("(let loop () (loop))")), None);
}

/// Unless seeds are asked for, each program gets only `each` of the modes, in turn.
fn compare(seeds: Range<u64>, modes: &[String], each: usize) {
    let asked = std::env::var("SEEDS").ok().map(|range| {
        let (start, end) = range.split_once("..").expect("SEEDS is a range, as in 0..100");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let (seeds, each) = asked.map_or((seeds, each), |seeds| (seeds, modes.len()));
    let picked = std::env::var("MODE").unwrap_or_default();
    assert!(
        picked.is_empty() || modes.iter().any(|it| it.contains(&picked)),
        "no mode has {picked}"
    );
    let mut turns = modes.iter().cycle();
    for seed in seeds {
        let (program, expected) = generate::program(seed);
        let plain = run(&program, PLAIN);
        if !agrees(&plain, &expected, &plain) {
            report(seed, program, PLAIN);
        }
        for mode in turns.by_ref().take(each).filter(|mode| mode.contains(&picked)) {
            if !agrees(&run(&program, mode), &expected, &plain) {
                report(seed, program, mode);
            }
        }
    }
}

fn run(program: &[Sexp], mode: &str) -> Output {
    run_in(&Folder::with(&[("rules.scm", RULES)]), &join(program, "\n"), mode)
}

fn run_in(folder: &Folder, text: &str, mode: &str) -> Output {
    folder.write("main.scm", text);
    let run = mode.split(' ').fold(folder.thence(), |run, word| match word.split_once('=') {
        Some((name, value)) if name.starts_with("THENCE_") => run.env(name, value),
        _ => run.arg(word),
    });
    run.stdin(text).timeout(Duration::from_secs(60)).run()
}

fn agrees(output: &Output, expected: &str, plain: &Output) -> bool {
    // The two sides may spell one double differently.
    let words = |text: &str| -> Vec<String> {
        let respell = |word: &str| match word.parse::<f64>() {
            Ok(x) if word.contains(['.', 'e']) => format!("{x:?}"),
            _ => word.to_owned(),
        };
        text.replace('(', "( ").replace(')', " )").split([' ', '\n']).map(respell).collect()
    };
    // A consumer of multiple values that is inlined counts values, where a call counts arguments.
    let messages = |text: &str| -> Vec<String> {
        let counts = |message: &str| {
            let counts = message.split_once("expected")?.1.replace("argument", "value");
            counts.contains(" value").then_some(counts)
        };
        text.split('"').map(|message| counts(message).unwrap_or(message.to_owned())).collect()
    };
    output.status == Some(0)
        && words(&output.stdout) == words(expected)
        && messages(&output.stderr) == messages(&plain.stderr)
}

fn report(seed: u64, program: Vec<Sexp>, mode: &str) -> ! {
    eprintln!("seed {seed} fails with {mode}; shrinking");
    let status = run(&program, mode).status;
    let program = shrink::shrink(program, |smaller| {
        reference::run(smaller).is_some_and(|expected| {
            let (output, plain) = (run(smaller, mode), run(smaller, PLAIN));
            let is_as_before = mode == PLAIN || agrees(&plain, &expected, &plain);
            output.status == status && is_as_before && !agrees(&output, &expected, &plain)
        })
    });
    let Output { status, stdout, stderr } = run(&program, mode);
    panic!(
        "seed {seed}, with {mode}:\n{}\n-- expected\n{}\n{}\n-- found, with status {status:?}\n{stdout}\n{stderr}",
        join(&program, "\n"),
        reference::run(&program).unwrap(),
        run(&program, PLAIN).stderr,
    );
}
