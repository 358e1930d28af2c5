//! Each setting that other tests rely on does what they take it to do.

use crate::support::{Folder, Run, script, thence};

/// Prints the tier of the first round of a loop, and of the last.
fn program(rounds: u32) -> String {
    format!(
        "(import (thence default) (thence tier))
         (define (tier) (current-tier))
         (set! tier tier)
         (write (tier))
         (do ((round 0 (+ round 1))) ((= round {rounds}) (write (tier))) (tier))"
    )
}

fn tiers(configure: impl Fn(Run) -> Run) -> String {
    let folder = Folder::with(&[("main.scm", &program(100))]);
    configure(folder.thence()).arg("main.scm").run().success()
}

#[test]
fn each_mode_runs_in_its_tier() {
    assert_eq!(tiers(|run| run), "00");
    assert_eq!(tiers(|run| run.arg("--jit=eager")), "11");
    assert_eq!(tiers(|run| run.args(["--jit=eager", "-O0"])), "11");
    for stress in ["", "collect", "starve"] {
        let forced = |run: Run| run.env("THENCE_TIER_AFTER", "20").env("THENCE_STRESS", stress);
        assert_eq!(tiers(forced), "01", "{stress}");
        assert_eq!(tiers(|run| forced(run).arg("--jit=off")), "00", "{stress}");
    }
}

#[test]
fn the_prompt_and_an_executable_are_native_at_once() {
    for session in ["", "child"] {
        let run = thence().env("THENCE_SESSION", session).stdin(program(1));
        assert_eq!(run.run().success().replace('\n', ""), "11");
    }
    let folder = Folder::with(&[("main.scm", &program(1))]);
    folder.thence().args(["build", "main.scm"]).run().success();
    assert_eq!(Run::new(folder.join("main")).run().success(), "11");
}

#[test]
fn what_is_hot_becomes_native_unasked() {
    let source = "(import (thence default) (thence tier)) (do () ((= (current-tier) 1) (write 1)))";
    assert_eq!(script(&[], source).success(), "1");
}

#[test]
fn a_warm_cache_is_native_at_once() {
    let cache = Folder::new();
    let cached = |run: Run| run.env("THENCE_CACHE_DIR", cache.join("cache"));
    assert_eq!(tiers(|run| cached(run).env("THENCE_TIER_AFTER", "20")), "01");
    assert_eq!(tiers(cached), "11");
    assert_eq!(tiers(|run| cached(run).arg("--no-cache")), "00");
}

#[test]
fn stress_collects_in_both_tiers() {
    let folder = Folder::with(&[("main.scm", "(do ((l '() (cons 1 l))) ((= (length l) 200)))")]);
    for mode in ["--jit=off", "--jit=eager"] {
        let collections = |stress| -> u32 {
            let run = folder.thence().env("THENCE_STRESS", stress);
            let stats = run.args([mode, "--stats", "main.scm"]).run().stderr;
            let count = stats.lines().find_map(|row| row.strip_prefix("minor collections"));
            count.expect(&stats).trim().parse().unwrap()
        };
        assert!(collections("") < 10 && collections("collect") >= 100, "{mode}");
    }
}
