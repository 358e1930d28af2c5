//! What the debugger finds in the frames of a computation that has failed, over generated programs.
//!
//! `SEEDS=100..5000` in the environment runs those programs.

mod generate;

use std::ops::Range;
use std::time::Duration;

use generate::{PRELUDE, Program};

use crate::support::{BINARY, Folder, Run, assert_contains};

const FRAMES: usize = 24;
const MEND: &str = "(define (trouble x) (list 'mended x))";

/// Runs a dialogue for each program, all in one process, and gives the parts of each's output.
fn talk(
    flags: &[&str],
    seeds: Range<u64>,
    dialogue: impl Fn(&Program) -> Vec<String>,
) -> Vec<(Program, Vec<String>)> {
    let seeds = std::env::var("SEEDS").map_or(seeds, |range| {
        let (start, end) = range.split_once("..").unwrap();
        start.parse().unwrap()..end.parse().unwrap()
    });
    let programs: Vec<Program> = seeds.map(generate::program).collect();
    let mut input = PRELUDE.to_owned();
    for program in &programs {
        input += &format!("'program\n{}", program.definitions);
        dialogue(program).iter().for_each(|part| input += &format!("'part\n{part}\n"));
    }
    let run = Run::new("sh").args(["-c", "exec \"$0\" \"$@\" 2>&1", BINARY]).args(flags);
    let output = run.timeout(Duration::from_secs(600)).stdin(input).run().stdout;
    let parts = |text: &str| text.split("part\n").skip(1).map(str::to_owned).collect();
    let outputs: Vec<Vec<String>> = output.split("program\n").skip(1).map(parts).collect();
    assert_eq!(outputs.len(), programs.len(), "{output}");
    programs.into_iter().zip(outputs).collect()
}

fn check_variables(flags: &[&str], seeds: Range<u64>) {
    let frames: String = (0..FRAMES).map(|index| format!(":frame {index}\n:locals\n")).collect();
    for (program, parts) in talk(flags, seeds, |_| vec![format!("(main)\n:debug\n{frames}:abort")])
    {
        let shown: Vec<_> = parts[0].lines().filter_map(|line| line.split_once(" = ")).collect();
        let context = || format!("{}{}", program.definitions, parts[0]);
        for (name, value) in &program.values {
            let wrong = shown.iter().find(|it| it.0 == name && it.1 != value);
            assert!(wrong.is_none(), "{name} is {value}, in\n{}", context());
        }
        for name in program.needed.iter().map(String::as_str).chain(["x"]) {
            assert!(shown.iter().any(|it| it.0 == name), "{name} is lost, in\n{}", context());
        }
    }
}

#[test]
fn needed_variables_have_their_values_in_the_interpreter() {
    check_variables(&["--jit=off"], 0..200);
}

#[test]
fn needed_variables_have_their_values_in_native_code() {
    check_variables(&["--jit=eager"], 1000..1016);
}

/// Going on must give what the mended program gives, or be refused. Tells how often it was.
fn check_going_on(flags: &[&str], setting: &str, seeds: Range<u64>) -> usize {
    let dialogue = |program: &Program| {
        let failure =
            format!("{setting}\n(main)\n:debug\n:frame {}\n(set! log '())", program.frame);
        let broken = program.definitions.lines().next().unwrap().to_owned();
        let value = format!(":return (list 'mended {})", program.culprit);
        let steps =
            [&failure, &value, "log", ":abort", &failure, MEND, ":restart", "log", ":abort"];
        let steps = steps.into_iter().chain(["(set! log '())\n(main)", "log", &broken]);
        steps.map(str::to_owned).collect()
    };
    let mut refusals = 0;
    for (program, parts) in talk(flags, seeds, dialogue) {
        for at in [1, 6] {
            if parts[at].contains(":debug on") {
                refusals += 1;
            } else {
                assert_eq!(parts[at..at + 2], parts[9..11], "{}", program.definitions);
            }
        }
    }
    refusals
}

#[test]
fn the_innermost_call_goes_on_as_the_mended_program_would() {
    assert_eq!(check_going_on(&["--jit=off"], "", 2000..2150), 0);
    assert_eq!(check_going_on(&["--jit=eager"], "", 3000..3008), 0);
    assert_eq!(check_going_on(&["--jit=off"], ":debug on", 4000..4040), 0);
}

/// With the failure mended, to make any call again changes nothing but the winds' log.
fn check_restarting(setting: &str, seeds: Range<u64>) -> (usize, usize) {
    let dialogue = |program: &Program| {
        let broken = program.definitions.lines().next().unwrap();
        let attempt = |index| {
            [
                format!("{setting}\n{broken}\n(main)\n:debug\n{MEND}\n:frame {index}"),
                ":restart".to_owned(),
                ":abort".to_owned(),
            ]
        };
        (program.frame + 1..).take(5).flat_map(attempt).chain(["(main)".to_owned()]).collect()
    };
    let is_call =
        |it: &&[String]| !it[0].contains("error: :frame") && !it[1].contains("is no call");
    let (mut restarts, mut refusals) = (0, 0);
    for (program, parts) in talk(&["--jit=off"], seeds, dialogue) {
        for attempt in parts.chunks_exact(3).filter(is_call) {
            if attempt[1].contains(":debug on") {
                refusals += 1;
            } else {
                restarts += 1;
                assert_eq!(attempt[1], parts[15], "{}{}", program.definitions, attempt[0]);
            }
        }
    }
    (restarts, refusals)
}

#[test]
fn any_call_starts_again_rightly_or_not_at_all() {
    let (restarts, refusals) = check_restarting("", 5000..5080);
    assert!(restarts > refusals, "{restarts} against {refusals}");
    assert_eq!(check_restarting(":debug on", 6000..6020).1, 0);
}

#[test]
fn a_stop_from_an_image_has_its_variables_and_goes_on() {
    let folder = Folder::new();
    let saving = "(define (ask) (+ (break) 0))
        (define (scaled by) (let ((unit 'cm)) (lambda (n) (list (ask) (* n by) unit))))
        (list ((scaled 3) 5))\n:save stop.image\n:abort";
    folder.thence().stdin(saving).run().success();
    let reopen =
        |input| folder.thence().args(["--image", "stop.image"]).stdin(input).run().success();
    assert!(reopen(":frame 1\n:locals\n:return n").ends_with("by = 3\nunit = cm\nn = 5\n(5)\n"));
    assert!(reopen("(define (ask) 7)\n:restart").ends_with("((7 15 cm))\n"));
    assert!(reopen("(define (ask) 8)\n:frame 1\n:restart").ends_with("((8 15 cm))\n"));
}

#[test]
fn a_closure_has_the_name_of_what_it_was_written_in() {
    let folder = Folder::with(&[
        ("table.scm", "(define table (list (lambda (x) (car x))))\n(display ((car table) 1))"),
        (
            "table.lisp",
            "(define table (list (lambda (x) (+ x 1))))\n(print (funcall (car table) 'a))",
        ),
    ]);
    assert_contains(&folder.thence().arg("table.scm").run().failure(), "in table, table.scm:1:33");
    assert_contains(
        &folder.thence().arg("table.lisp").run().failure(),
        "in USER:TABLE, table.lisp:1:33",
    );
    folder.thence().args(["build", "table.scm", "-o", "table"]).run().success();
    assert_contains(&Run::new(folder.join("table")).run().failure(), "in table, table.scm:1:33");
}
