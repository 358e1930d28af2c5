//! Strips LLVM's listings of what only tools care about.

use rustc_hash::FxHashMap;
use thence_runtime::target::ASSEMBLY_COMMENT;

#[derive(Default)]
pub struct Line {
    pub text: String,
    /// The line of C that it came from, counted from one, if the module has line tables.
    pub origin: Option<usize>,
}

/// Words of the IR that say how a symbol is linked or called, or what is known of an argument.
const ATTRIBUTES: &str = "dso_local local_unnamed_addr unnamed_addr hidden internal \
    externally_initialized preserve_nonecc preserve_allcc fastcc noalias nocapture nonnull noundef \
    readnone readonly writeonly returned immarg signext zeroext";

pub fn tidy_ir(ir: &str) -> Vec<Line> {
    // !7 = !DILocation(line: 12, ...)
    let locations: FxHashMap<&str, usize> = ir
        .lines()
        .filter_map(|line| {
            let (id, fields) = line.split_once(" = !DILocation(line: ")?;
            Some((id, fields.split(',').next()?.parse().ok()?))
        })
        .collect();
    let clutter = [";", "!", "source_filename", "target ", "attributes "];
    let lines = ir.lines().filter(|line| !clutter.iter().any(|start| line.starts_with(start)));
    paragraphs(lines.map(|line| {
        let location = line.split_once("!dbg ").and_then(|(_, rest)| rest.split(',').next());
        let ends = ["; preds", ", !", ", section ", ", align "].map(|end| line.find(end));
        let line = &line[..ends.into_iter().flatten().min().unwrap_or(line.len())];
        // A note may end a parameter, as in `(ptr nocapture, i1 immarg)`.
        let text: String = line
            .split(' ')
            .map(|word| {
                let bare = word.trim_end_matches([',', ')']);
                if is_note(bare) { word[bare.len()..].to_owned() } else { format!(" {word}") }
            })
            .collect();
        Line {
            text: text.get(1..).unwrap_or_default().trim_end().to_owned(),
            origin: location.and_then(|id| locations.get(id).copied()),
        }
    }))
}

/// Whether a word is an attribute, or refers to metadata or to a group of attributes as `#0` does.
fn is_note(word: &str) -> bool {
    word.starts_with('!')
        || word.strip_prefix('#').is_some_and(|n| n.parse::<u32>().is_ok())
        || ATTRIBUTES.split(' ').any(|attribute| attribute == word)
}

const DATA: [&str; 2] = [".quad", ".long"];

/// Keeps the code, and the constants and jump tables that it refers to.
pub fn tidy_assembly(assembly: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    let (mut hidden, mut origin) = (false, None);
    for line in assembly.lines().take_while(|line| !line.starts_with("\t.section\t.debug")) {
        let line = line.split(ASSEMBLY_COMMENT).next().unwrap_or(line).trim();
        let (word, operands) = line.split_once('\t').unwrap_or((line, ""));
        if word == ".loc" {
            origin = operands.split(' ').nth(1).and_then(|number| number.parse().ok());
        } else if line.starts_with(".Lfunc_begin") || line.starts_with(".Ltmp") {
            continue;
        } else if let Some(label) = line.strip_suffix(':') {
            hidden = [super::TABLE, super::ENTRIES].contains(&label)
                || label.starts_with(".Lfunc_end")
                || label.ends_with("$local");
            if hidden {
                origin = None;
            } else {
                lines.extend((!label.starts_with(".LBB")).then(Line::default));
                lines.push(Line { text: line.to_owned(), origin: None });
            }
        } else if !hidden && (word.starts_with(char::is_alphabetic) || DATA.contains(&word)) {
            let text = format!("    {word:7} {operands}").trim_end().replace("@PLT", "");
            lines.push(Line { text, origin });
        }
    }
    paragraphs(lines.into_iter())
}

/// Leaves no blank line at either end or after another.
fn paragraphs(lines: impl Iterator<Item = Line>) -> Vec<Line> {
    let mut lines: Vec<_> = lines.skip_while(|line| line.text.is_empty()).collect();
    lines.dedup_by(|line, previous| line.text.is_empty() && previous.text.is_empty());
    lines.pop_if(|line| line.text.is_empty());
    lines
}

pub fn join(lines: Vec<Line>) -> String {
    lines.into_iter().map(|line| line.text + "\n").collect()
}
