//! What a pass changed: the lines that it took away and added, with a little around them.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use similar::{Algorithm, ChangeTag, capture_diff_slices_deadline, group_diff_ops};

use super::{PASSES, Unit, lay_out, print};
use crate::base::failure::Result;
use crate::passes::optimize::TRANSFORMATIONS;

const LINES_AROUND: usize = 2;
/// After this the difference is still true, though it may not be the shortest.
const PATIENCE: Duration = Duration::from_secs(2);

/// The passes whose output has no line in common with their input.
pub fn changes_language(pass: &str) -> bool {
    matches!(pass, "expand" | "cps" | "lift" | "c" | "llvm" | "asm")
}

/// For a transformation, what each of its runs changed.
pub fn diff(unit: &Unit, wanted: &str) -> Result<String> {
    let is_transformation = TRANSFORMATIONS.contains(&wanted);
    let (before, runs) = (RefCell::new(String::new()), RefCell::new(Vec::new()));
    unit.compile(&|name, stage| {
        if is_transformation || PASSES.iter().any(|(pass, _)| *pass == name) {
            let after = lay_out(&print(unit, stage));
            runs.borrow_mut().extend((name == wanted).then(|| changes(&before.borrow(), &after)));
            before.replace(after);
        }
    })?;
    let runs = runs.take();
    let with_heading = |(index, text): (usize, &String)| match runs.len() {
        1 => text.clone(),
        count => format!(";; Run {} of {count}\n{text}", index + 1),
    };
    let changed = runs.iter().enumerate().filter(|(_, text)| !text.is_empty()).map(with_heading);
    let text = changed.collect::<Vec<_>>().join("\n");
    Ok(if text.is_empty() { format!(";; {wanted} changed nothing\n") } else { text })
}

/// A line has not changed if only its depth has.
fn changes(before: &str, after: &str) -> String {
    let lines = [before, after].map(|text| text.lines().collect::<Vec<_>>());
    let [old, new] = lines.each_ref().map(|lines| {
        lines.iter().map(|line| line.trim_start().trim_end_matches(')')).collect::<Vec<_>>()
    });
    let deadline = Some(Instant::now() + PATIENCE);
    let edits = capture_diff_slices_deadline(Algorithm::Patience, &old, &new, deadline);
    let hunks = group_diff_ops(edits, LINES_AROUND).into_iter().map(|hunk| {
        let changes = hunk.iter().flat_map(|edit| edit.iter_changes(&lines[0], &lines[1]));
        let marked = changes.map(|change| {
            let (mark, line) = match change.tag() {
                ChangeTag::Delete => ('-', change.value()),
                ChangeTag::Insert => ('+', change.value()),
                ChangeTag::Equal => (' ', change.new_index().map_or("", |index| lines[1][index])),
            };
            format!("{mark} {line}").trim_end().to_owned() + "\n"
        });
        marked.collect::<String>()
    });
    hunks.collect::<Vec<_>>().join("  ...\n")
}
