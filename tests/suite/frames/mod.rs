//! What the debugger finds in the frames of a computation that has failed, over generated programs.
//!
//! `SEEDS=100..5000` in the environment runs those programs.

#[allow(dead_code)]
mod generate;

use std::ops::Range;
use std::time::Duration;

use generate::{PRELUDE, Program};

use crate::support::{BINARY, Run};

const FRAMES: usize = 24;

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
