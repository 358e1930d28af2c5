//! Many programs in one script, so that they share the process, the preamble, the built-ins and
//! their C units. A program counts only if its own code has said that it ran natively.
//!
//! `COUNT` and `FIRST` in the environment make a long run, on every core. Compiling takes nearly
//! all of the time, in proportion to a program's size, which `FORMS` sets.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::Instant;

use super::sexp::{Sexp, join, parse};
use super::{PLAIN, agrees, generate, reference, run_in, shrink};
use crate::support::{Folder, Output};

/// The scripts take these in turn, or those that contain `MODE`.
const MODES: &[&str] = &[
    "--jit=eager main.scm",
    "THENCE_TIER_AFTER=150 THENCE_STRESS=starve main.scm",
    "THENCE_STRESS=collect --jit=eager main.scm",
    "THENCE_TIER_AFTER=100 main.scm",
    "--jit=eager main.scm",
    "THENCE_TIER_AFTER=70 THENCE_STRESS=collect main.scm",
];

/// With many more, the top level would be too large to compile.
const FORMS_IN_A_SCRIPT: u64 = 140;

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} is a number, not {text:?}")))
}

#[test]
fn run_natively() {
    let (count, first) = (setting("COUNT").unwrap_or(20), setting("FIRST").unwrap_or(1000));
    let forms = setting("FORMS").unwrap_or(generate::FORMS as u64).clamp(1, FORMS_IN_A_SCRIPT);
    let cores = setting("COUNT").map_or(1, |_| thread::available_parallelism().unwrap().get());
    let (size, start) = (FORMS_IN_A_SCRIPT / forms, Instant::now());
    let picked = std::env::var("MODE").unwrap_or_default();
    let modes = Vec::from_iter(MODES.iter().filter(|mode| mode.contains(&picked)));
    assert!(!modes.is_empty(), "no mode has {picked}");
    let (scripts, native, has_failed) = <(AtomicU64, AtomicU64, AtomicBool)>::default();
    let work = || {
        while native.load(Relaxed) < count && !has_failed.load(Relaxed) {
            let number = scripts.fetch_add(1, Relaxed);
            let seeds = first + number * size..first + (number + 1) * size;
            let mode = modes[(seeds.start / size) as usize % modes.len()];
            let found = std::panic::catch_unwind(|| count_native(seeds, forms as usize, mode));
            has_failed.fetch_or(found.is_err(), Relaxed);
            native.fetch_add(found.unwrap_or(0), Relaxed);
            if number % 100 == 99 {
                eprintln!("{native:?} of {count} after {:.0?}", start.elapsed());
            }
        }
    };
    thread::scope(|scope| (0..cores).for_each(|_| _ = scope.spawn(work)));
    assert!(!has_failed.into_inner(), "a script failed, as shown above");
    let (seeds, native) = (first..first + scripts.into_inner() * size, native.into_inner());
    eprintln!(
        "seeds {seeds:?}, of {forms} forms, agree; {native} ran native code; {:.1?}",
        start.elapsed()
    );
}

#[test]
fn do_not_count_if_they_are_interpreted() {
    let programs = [Program::new(1, 3), Program::new(2, 3)];
    let (output, tiers) = run(&script(&programs), "--jit=off main.scm");
    output.success();
    assert_eq!(tiers, "00");
}

#[test]
fn a_fault_is_traced_to_its_seed_and_shrunk() {
    let wrong = "(define-library (thence tier) (export current-tier (rename + -))
                   (import (scheme base)) (begin (define (current-tier) 1)))";
    let folder = Folder::with(&[("wrong.scm", wrong)]);
    let mode = format!("--jit=off -i {}", folder.join("wrong.scm").display());
    let program = |(seed, text)| {
        let forms = parse(text);
        Program { seed, printed: meaning(&forms).unwrap(), forms }
    };
    let programs = [(1, "(note 1)"), (2, "(note (list 3 (- 4)))"), (3, "(note 5)")].map(program);
    let fault = judge_all(&programs, &mode).unwrap_err();
    let report = report(programs.to_vec(), &mode, fault);
    assert!(report.starts_with("seed 2, ") && report.contains("\n(note (- 4))\n"), "{report}");
}

/// Without the preamble, and with globals that end in a dot and the seed.
#[derive(Clone)]
struct Program {
    seed: u64,
    forms: Vec<Sexp>,
    printed: String,
}

impl Program {
    fn new(seed: u64, size: usize) -> Program {
        let (whole, printed) = generate::program_of(seed, size);
        let own = &whole[whole.len() - size..];
        let defined = own.iter().filter_map(|form| match form.form()? {
            ("define", [name, _]) => name.word(),
            _ => None,
        });
        let defined: Vec<&str> = defined.collect();
        let mut forms = parse(&format!("(define tier.{seed} 0)"));
        if defined.contains(&"square") {
            forms.extend(parse(&format!("(define square.{seed} square)")));
        }
        let rename = |form| renamed(form, &defined, seed);
        forms.extend(own.iter().map(|form| with_witness(&rename(form), seed)));
        forms.extend(parse(&format!("(record-tier tier.{seed})")));
        Program { seed, forms, printed }
    }
}

fn renamed(form: &Sexp, names: &[&str], seed: u64) -> Sexp {
    match form {
        Sexp::Word(word) if names.contains(&&**word) => Sexp::Word(format!("{word}.{seed}")),
        Sexp::Word(_) => form.clone(),
        Sexp::List(all) => Sexp::List(all.iter().map(|it| renamed(it, names, seed)).collect()),
    }
}

/// Makes each outermost procedure and `do` loop note its tier.
fn with_witness(form: &Sexp, seed: u64) -> Sexp {
    let Sexp::List(items) = form else { return form.clone() };
    let body = match form.form() {
        Some(("lambda", _)) => 2,
        Some(("do", _)) => 3,
        _ => return Sexp::List(items.iter().map(|item| with_witness(item, seed)).collect()),
    };
    let witness = parse(&format!("(set! tier.{seed} (bitwise-ior tier.{seed} (current-tier)))"));
    Sexp::List([&items[..body], &witness, &items[body..]].concat())
}

fn script(programs: &[Program]) -> Vec<Sexp> {
    programs.iter().flat_map(|program| program.forms.clone()).collect()
}

/// The assignments keep the preamble from being compiled again into each program.
const START: &str = concat!(
    "(import (thence default) (thence tier))\n",
    include_str!("preamble.scm"),
    r#"(set! try try) (set! try-each try-each) (set! explain explain) (set! note note)
(define record-tier (let ((port (open-output-file "tiers"))) (lambda (tier) (write tier port))))
"#
);

/// The same for the reference.
const START_OF_REFERENCE: &str = concat!(
    include_str!("preamble.scm"),
    "(define (current-tier) 0) (define (record-tier tier) (if #f #f))"
);

fn meaning(script: &[Sexp]) -> Option<String> {
    reference::run(&[&parse(START_OF_REFERENCE), script].concat())
}

fn text(script: &[Sexp]) -> String {
    START.to_owned() + &join(script, "\n")
}

/// The output, and a digit for each program: the highest tier that it reached.
fn run(script: &[Sexp], mode: &str) -> (Output, String) {
    let folder = Folder::with(&[("tiers", "")]);
    (run_in(&folder, &text(script), mode), folder.read("tiers"))
}

/// The tiers if all is well, or else the mode that fails and its status.
fn judge<'a>(
    script: &[Sexp],
    expected: &str,
    mode: &'a str,
) -> Result<String, (&'a str, Option<i32>)> {
    let (plain, _) = run(script, PLAIN);
    if !agrees(&plain, expected, &plain) {
        return Err((PLAIN, plain.status));
    }
    let (output, tiers) = run(script, mode);
    if agrees(&output, expected, &plain) { Ok(tiers) } else { Err((mode, output.status)) }
}

fn judge_all<'a>(programs: &[Program], mode: &'a str) -> Result<String, (&'a str, Option<i32>)> {
    let expected: String = programs.iter().map(|program| &*program.printed).collect();
    judge(&script(programs), &expected, mode)
}

/// Checks these programs, and tells how many of them ran native code.
fn count_native(seeds: Range<u64>, size: usize, mode: &str) -> u64 {
    let programs: Vec<Program> = seeds.clone().map(|seed| Program::new(seed, size)).collect();
    let tiers = judge_all(&programs, mode)
        .unwrap_or_else(|fault| panic!("{}", report(programs, mode, fault)));
    assert!(tiers.contains('1'), "none of the seeds {seeds:?} ran native code with {mode}");
    tiers.matches('1').count() as u64
}

/// Finds the programs that the fault needs, which may be several, and then shrinks those.
fn report(mut programs: Vec<Program>, mode: &str, fault: (&str, Option<i32>)) -> String {
    let seeds = |programs: &[Program]| join(programs.iter().map(|program| program.seed), " ");
    eprintln!("seeds {} fail together with {}; shrinking", seeds(&programs), fault.0);
    for index in (0..programs.len()).rev() {
        let others = [&programs[..index], &programs[index + 1..]].concat();
        if judge_all(&others, mode) == Err(fault) {
            programs = others;
        }
    }
    eprintln!("the fault is in seed {}", seeds(&programs));
    let small = shrink::shrink(script(&programs), |smaller| {
        meaning(smaller).is_some_and(|expected| judge(smaller, &expected, mode) == Err(fault))
    });
    let Output { status, stdout, stderr } = run(&small, fault.0).0;
    format!(
        "seed {}, with {}:\n{}\n-- expected\n{}\n{}\n-- found, with status {status:?}\n{stdout}\n{stderr}",
        seeds(&programs),
        fault.0,
        text(&small),
        meaning(&small).unwrap(),
        run(&small, PLAIN).0.stderr,
    )
}
