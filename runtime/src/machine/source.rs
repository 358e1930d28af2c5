//! Source text, and places in it.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

/// A range of bytes among all the sources that a `Vm` has seen, laid end to end.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of what has no source that a user should see: built-ins, and data given to `eval`.
    pub const NONE: Span = Span { start: 0, end: 0 };

    pub fn is_none(self) -> bool {
        self.start == 0
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn or(self, other: Span) -> Span {
        if self.is_none() { other } else { self }
    }
}

#[derive(Debug)]
pub struct Source {
    /// As messages show it.
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
    /// The number of the text's first line.
    pub first_line: usize,
    /// For a file that this process has read: the place that asked for it, which may be none.
    pub wanted_at: Cell<Option<Span>>,
    /// What instrumented code knows the source by, in any process.
    pub hash: OnceCell<u64>,
    /// Zero if the sources have outgrown spans; places in this one are then unknown.
    start: u32,
}

impl Source {
    pub fn span(&self, range: Range<usize>) -> Span {
        match self.start {
            0 => Span::NONE,
            start => Span { start: start + range.start as u32, end: start + range.end as u32 },
        }
    }

    pub fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.start) as usize..(span.end - self.start) as usize
    }

    /// The line and the column, in characters, both counted from one.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let before = &self.text[..self.range(span).start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (self.first_line + before.matches('\n').count(), 1 + line.chars().count())
    }
}

#[derive(Default)]
pub struct Sources(RefCell<Vec<Rc<Source>>>);

impl Sources {
    pub fn add(
        &self,
        name: &str,
        path: Option<PathBuf>,
        text: String,
        first_line: usize,
    ) -> Rc<Source> {
        let mut sources = self.0.borrow_mut();
        let start = sources.last().map_or(1, |last| last.start as usize + last.text.len() + 1);
        let start = if u32::try_from(start + text.len()).is_ok() { start as u32 } else { 0 };
        let (name, wanted_at, hash) = (name.to_owned(), Cell::new(None), OnceCell::new());
        let source = Rc::new(Source { name, path, text, first_line, wanted_at, hash, start });
        if start != 0 {
            sources.push(source.clone());
        }
        source
    }

    pub fn find(&self, span: Span) -> Option<Rc<Source>> {
        let sources = self.0.borrow();
        let after = sources.partition_point(|source| source.start <= span.start);
        sources.get(after.checked_sub(1)?).cloned()
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> Option<String> {
        let source = self.find(span)?;
        let (line, column) = source.position(span);
        Some(format!("{}:{line}:{column}", source.name))
    }

    /// Each file that this process has read, in order, with the place that asked for it.
    pub fn files_read(&self) -> Vec<(Rc<Source>, Span)> {
        let sources = self.0.borrow();
        sources
            .iter()
            .filter_map(|source| Some((source.clone(), source.wanted_at.get()?)))
            .collect()
    }

    pub fn all(&self) -> Vec<Rc<Source>> {
        self.0.borrow().clone()
    }
}
