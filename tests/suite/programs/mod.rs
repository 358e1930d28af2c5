//! Every `tests/programs/TOPIC/NAME.scm` and `tests/plisp/NAME.lisp` prints `NAME.out`, however it
//! is run.
//!
//! `ONLY=TEXT` in the environment picks the programs whose path contains the text.

mod tiers;

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

use crate::support::{Folder, Output, Run, entries, repository, thence};

fn sources(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let is_source = |path: &PathBuf| path.extension().is_some_and(|e| e == "scm" || e == "lisp");
    entries(folder).into_iter().filter(is_source)
}

fn programs() -> Vec<PathBuf> {
    let only = std::env::var("ONLY").unwrap_or_default();
    let topics = [entries(&repository("tests/programs")), vec![repository("tests/plisp")]].concat();
    let all = topics.iter().flat_map(|topic| sources(topic));
    let picked: Vec<_> = all.filter(|path| path.to_string_lossy().contains(&only)).collect();
    assert!(!picked.is_empty(), "no program's path contains {only:?}");
    picked
}

fn difference(output: &Output, expected: &str) -> Option<String> {
    if output.status != Some(0) {
        return Some(format!("status {:?}\n{}", output.status, output.stderr));
    }
    let (mut found, mut wanted) = (output.stdout.split('\n'), expected.split('\n'));
    (1..).map(|line| (line, wanted.next(), found.next())).find_map(|step| match step {
        (_, None, None) => Some(None),
        (_, wanted, found) if wanted == found => None,
        (line, wanted, found) => Some(Some(format!("line {line}: {found:?}, not {wanted:?}"))),
    })?
}

/// `run` gets each program, and a check for its outputs.
fn all_pass_by(run: impl Fn(&Path, &dyn Fn(&Output))) {
    let failures = RefCell::new(String::new());
    for program in programs() {
        let expected = std::fs::read_to_string(program.with_extension("out")).unwrap();
        run(&program, &|output| {
            if let Some(difference) = difference(output, &expected) {
                *failures.borrow_mut() += &format!("{}: {difference}\n", program.display());
            }
        });
    }
    assert!(failures.borrow().is_empty(), "{}", failures.borrow());
}

fn all_pass(flags: &[&str], environment: &[(&str, &str)]) {
    all_pass_by(|program, check| {
        let folder = Folder::new();
        let mut run = folder.thence().args(flags).arg(program);
        run.command.envs(environment.iter().copied());
        check(&run.run())
    })
}

/// Each program fills a cache as it switches tiers, and then runs from that as a user's would.
fn all_pass_cold_and_warm(threshold: &str, stress: &str) {
    let hits = Cell::new(0);
    all_pass_by(|program, check| {
        let cache = Folder::new();
        let run = |configure: &dyn Fn(Run) -> Run| {
            let folder = Folder::new();
            let run = folder.thence().env("THENCE_CACHE_DIR", cache.join("cache"));
            configure(run.env("THENCE_STRESS", stress)).arg(program).run()
        };
        check(&run(&|run| run.env("THENCE_TIER_AFTER", threshold)));
        let is_filled = cache.join("cache").exists();
        let warm = run(&|run| run.arg("--stats"));
        check(&warm);
        let is_hit = warm.stderr.contains("cache hits");
        // What clang makes of a program's C is in the cache too, but is no native code of a unit.
        let imports_c = || std::fs::read_to_string(program).unwrap().contains("(thence ffi)");
        assert!(is_hit || !is_filled || imports_c(), "{} misses its cache", program.display());
        hits.update(|hits| hits + usize::from(is_hit));
    });
    assert!(hits.get() > 0 || std::env::var_os("ONLY").is_some(), "nothing was cached");
}

#[test]
fn interpreted() {
    all_pass(&["--jit=off"], &[]);
}

#[test]
fn interpreted_without_the_optimiser() {
    all_pass(&["--jit=off", "-O0"], &[]);
}

#[test]
fn interpreted_under_constant_collection() {
    all_pass(&["--jit=off"], &[("THENCE_STRESS", "collect")]);
}

#[test]
fn by_default() {
    all_pass(&[], &[]);
}

#[test]
fn native() {
    all_pass(&["--jit=eager"], &[]);
}

#[test]
fn switching_tiers_early_and_then_from_the_cache_under_constant_collection() {
    all_pass_cold_and_warm("60", "collect");
}

#[test]
fn switching_tiers_late_and_then_from_the_cache_with_limits_always_near() {
    all_pass_cold_and_warm("700", "starve");
}

#[test]
fn examples_print_the_same_in_both_tiers() {
    for example in sources(&repository("examples")) {
        let print = |mode| {
            let run = thence().arg(mode).arg(&example);
            run.stdin("the cat and the dog and the bird\n").run().success()
        };
        let interpreted = print("--jit=off");
        assert!(!interpreted.is_empty(), "{} printed nothing", example.display());
        assert_eq!(interpreted, print("--jit=eager"), "{}", example.display());
    }
}
