//! Whole conversations: `tests/transcripts` from a pipe, and the manual's on a terminal.

use std::fs::read_to_string;

use super::terminal::{Terminal, is_prompt};
use crate::docs::blocks;
use crate::support::{BINARY, Run, entries, repository, thence};

#[track_caller]
fn assert_same(name: &str, found: &str, expected: &str) {
    let same = found.lines().zip(expected.lines()).take_while(|(a, b)| a == b).count();
    let from = |text: &str| text.lines().skip(same).take(12).collect::<Vec<_>>().join("\n");
    assert!(found == expected, "{name}: expected\n{}\nfound\n{}", from(expected), from(found));
}

/// A line that starts with `> ` is input. The others are output, from either stream.
fn run_transcripts(configure: impl Fn(Run) -> Run) {
    let folder = repository("tests/transcripts");
    for path in entries(&folder).iter().filter(|path| path.extension() == Some("txt".as_ref())) {
        let text = read_to_string(path).unwrap();
        let (input, expected): (Vec<_>, Vec<_>) =
            text.split_inclusive('\n').partition(|line| line.starts_with("> "));
        let run = Run::new("sh").args(["-c", "exec \"$0\" \"$@\" 2>&1", BINARY]);
        let input: String = input.iter().map(|line| &line[2..]).collect();
        let output = configure(run.current_dir(&folder)).stdin(input).run();
        assert_same(&path.display().to_string(), &output.stdout, &expected.concat());
        output.expect_status(expected.iter().any(|line| line.starts_with("error")).into());
    }
}

#[test]
fn in_native_code() {
    run_transcripts(|run| run);
}

#[test]
fn with_the_session_in_a_child() {
    run_transcripts(|run| run.env("THENCE_SESSION", "child"));
}

#[test]
fn in_the_interpreter_with_a_collection_at_every_safepoint() {
    run_transcripts(|run| run.arg("--jit=off").env("THENCE_STRESS", "collect"));
}

#[test]
fn in_the_interpreter_with_a_tiny_stack() {
    run_transcripts(|run| run.arg("--jit=off").env("THENCE_STRESS", "starve"));
}

/// The keys for each entry of a terminal's transcript. The editor is left to indent.
fn entries_typed(transcript: &str) -> Vec<String> {
    let (mut all, mut lines) = (Vec::new(), transcript.lines());
    while let Some(line) = lines.next() {
        let Some(start) = line.find("> ").map(|at| at + 2).filter(|at| is_prompt(&line[..*at]))
        else {
            continue;
        };
        let mut keys = format!("{}\n", &line[start..]);
        while keys.matches('(').count() > keys.matches(')').count() {
            keys += &format!("{}\n", lines.next().unwrap().trim_start());
        }
        all.push(keys);
    }
    all
}

fn run_the_manual(configure: impl Fn(Run) -> Run) {
    for page in ["README.md", "docs/repl.md"] {
        let text = read_to_string(repository(page)).unwrap();
        let transcripts: Vec<_> = blocks(&text).filter(|(kind, _)| *kind == "console").collect();
        assert!(!transcripts.is_empty());
        for (_, transcript) in transcripts {
            let mut terminal = Terminal::open(configure(thence()));
            let shown: String =
                entries_typed(transcript).iter().map(|it| terminal.exchange(it)).collect();
            assert_same(page, &shown, transcript);
        }
    }
}

#[test]
fn in_the_manual() {
    run_the_manual(|run| run);
}

#[test]
fn in_the_manual_with_the_session_in_a_child() {
    run_the_manual(|run| run.env("THENCE_SESSION", "child"));
}

#[test]
fn the_manual_names_every_command() {
    let pages = entries(&repository("docs"));
    let manual: Vec<_> = pages.iter().filter_map(|page| read_to_string(page).ok()).collect();
    let help = thence().stdin(":help").run().success();
    for command in help.lines().filter_map(|line| line.strip_prefix("  :")?.split(' ').next()) {
        assert!(manual.concat().contains(&format!("`:{command}")), ":{command} is missing");
    }
}
