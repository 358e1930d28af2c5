//! What the reader says about text that is not a datum.

use std::ops::Range;

/// Spans are byte offsets into the text.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct ReadError {
    pub message: String,
    pub span: Range<usize>,
    /// What to write under the span.
    pub label: String,
    pub secondary: Option<(Range<usize>, String)>,
    pub hint: Option<String>,
}

/// The error is boxed to keep the results of the reader's inner loops small.
pub(super) type ReadResult<T> = Result<T, Box<ReadError>>;

impl ReadError {
    #[cold]
    pub(super) fn new(
        message: impl Into<String>,
        span: Range<usize>,
        label: impl Into<String>,
    ) -> Box<ReadError> {
        let (message, label) = (message.into(), label.into());
        Box::new(ReadError { message, span, label, secondary: None, hint: None })
    }

    pub(super) fn also(
        mut self: Box<Self>,
        span: Range<usize>,
        label: impl Into<String>,
    ) -> Box<Self> {
        self.secondary = Some((span, label.into()));
        self
    }

    pub(super) fn with_hint(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }
}

/// The user's text, made fit for a message: short, and without control characters.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let rest = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    format!("`{}{rest}`", shown.collect::<String>())
}
