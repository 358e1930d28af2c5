//! The report of an error, as a terminal shows it.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::machine::control::Backtrace;
use crate::machine::diagnostic::Diagnostic;
use crate::machine::source::Sources;

impl Diagnostic {
    /// The whole report, with a final newline.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let marks = [(self.span, &self.label)]
            .into_iter()
            .chain(self.related.iter().map(|(span, label)| (*span, label)));
        let marks: Vec<_> = marks
            .enumerate()
            .filter_map(|(index, (span, label))| Some((sources.find(span)?, index, span, label)))
            .collect();
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.message));
        for marks in marks.chunk_by(|a, b| std::rc::Rc::ptr_eq(&a.0, &b.0)) {
            let source = &marks[0].0;
            let annotations = marks.iter().map(|(_, index, span, label)| {
                // Marking all lines of a long form would bury the place where it starts.
                let mut range = source.range(*span);
                range.end = source.text[range.clone()]
                    .find('\n')
                    .map_or(range.end, |line_end| range.start + line_end);
                let kind =
                    if *index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(range).label((!label.is_empty()).then_some(label.as_str()))
            });
            group = group.element(
                Snippet::source(&source.text)
                    .line_start(source.first_line)
                    .path(&source.name)
                    .annotations(annotations),
            );
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(note));
        let advice: Vec<_> =
            notes.chain(self.hint.iter().map(|hint| Level::HELP.message(hint))).collect();
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        // In one group with the title, advice comes after a margin that only source text calls for.
        let groups = match marks.is_empty() && !advice.is_empty() {
            true => vec![group, Group::with_level(Level::ERROR).elements(advice)],
            false => vec![group.elements(advice)],
        };
        let text: String = groups.chunks(1).map(|group| renderer.render(group) + "\n").collect();
        text + &self.render_backtrace(sources)
    }

    /// Nothing if the place alone says it all.
    fn render_backtrace(&self, sources: &Sources) -> String {
        let Backtrace { activations, omitted } = &self.backtrace;
        if activations.iter().all(|(activation, _)| activation.procedure.is_none())
            && activations.len() <= 1
        {
            return String::new();
        }
        let mut text = String::from("backtrace, innermost call first:\n");
        for (index, (activation, count)) in activations.iter().enumerate() {
            if index == Backtrace::INNERMOST && *omitted > 0 {
                text += &format!("  ... {omitted} more calls\n");
            }
            let name = activation
                .procedure
                .as_ref()
                .map_or("at top level".to_owned(), |name| format!("in {name}"));
            let times = if *count > 1 { format!(" ({count} times)") } else { String::new() };
            text += &format!(
                "  {name}, {}{times}\n",
                sources.place(activation.span).unwrap_or_default()
            );
        }
        text
    }
}
