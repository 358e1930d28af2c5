//! A derivation as the prompt shows it.

use std::fmt;

use super::Derivation;

/// A rule is spelled out at its first use, and the term whenever it has grown.
impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", self.source)?;
        for (index, step) in self.steps.iter().enumerate() {
            let earlier = &self.steps[..index];
            let is_known = earlier.iter().any(|other| other.rule == step.rule);
            let rule = if is_known { &step.pattern } else { &step.rule };
            write!(f, "\n{}", row(&format!("{}. rule", index + 1), rule.lines()))?;
            let holes: Vec<_> =
                step.holes.iter().map(|(name, it)| format!("{name} = {it}")).collect();
            write!(f, "{}", row("with", &holes))?;
            write!(f, "{}", row("vanished", &step.vanished))?;
            if earlier.last().is_none_or(|last| last.term != step.term) {
                write!(f, "{}", row("term", step.term.lines()))?;
            }
        }
        Ok(())
    }
}

fn row(label: &str, lines: impl IntoIterator<Item: AsRef<str>>) -> String {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:>9}  {}\n", line.as_ref())).collect()
}
