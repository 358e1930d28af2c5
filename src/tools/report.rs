//! Places and diagnostics as plain data, which mean the same outside this process.

use serde::{Deserialize, Serialize};
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::{Sources, Span};

/// A part of a source. Lines and columns count from one, and columns are characters.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Place {
    /// A file's path, or a name such as `<prompt>`.
    pub source: String,
    /// Of its first character.
    pub line: usize,
    /// Of its first character.
    pub column: usize,
    /// Just past its end.
    pub end_line: usize,
    /// Just past its end.
    pub end_column: usize,
}

impl Place {
    pub(crate) fn of(sources: &Sources, span: Span) -> Option<Place> {
        let source = sources.find(span)?;
        let (line, column) = source.position(span);
        let (end_line, end_column) = source.position(Span { start: span.end, end: span.end });
        Some(Place { source: source.name.clone(), line, column, end_line, end_column })
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.source, self.line, self.column)
    }
}

/// A call that has not returned.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Call {
    /// None at top level.
    pub procedure: Option<String>,
    /// Of the call that it waits for.
    pub place: Option<Place>,
    /// How many such calls stand in a row.
    pub count: usize,
}

#[derive(Clone, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    pub message: String,
    pub place: Option<Place>,
    /// What to write at the place.
    pub label: String,
    pub related: Vec<(Place, String)>,
    pub notes: Vec<String>,
    pub hint: Option<String>,
    /// Innermost first.
    pub frames: Vec<Call>,
    /// How many calls are left out after the first `Backtrace::INNERMOST` frames.
    pub omitted: usize,
    /// All of that as a terminal shows it, with the lines of source.
    pub text: String,
}

impl Report {
    pub fn of(sources: &Sources, diagnostic: &Diagnostic, colour: bool) -> Report {
        let related = diagnostic.related.iter();
        let frames = diagnostic.backtrace.activations.iter().map(|(activation, count)| Call {
            procedure: activation.procedure.as_deref().map(str::to_owned),
            place: Place::of(sources, activation.span),
            count: *count,
        });
        Report {
            message: diagnostic.message.clone(),
            place: Place::of(sources, diagnostic.span),
            label: diagnostic.label.clone(),
            related: related
                .filter_map(|(span, label)| Some((Place::of(sources, *span)?, label.clone())))
                .collect(),
            notes: diagnostic.notes.clone(),
            hint: diagnostic.hint.clone(),
            frames: frames.collect(),
            omitted: diagnostic.backtrace.omitted,
            text: diagnostic.render(sources, colour),
        }
    }
}
