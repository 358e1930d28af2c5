//! Source text, and places in it.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

/// A range of bytes among all the sources that a `Vm` holds, laid end to end.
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

    fn end(&self) -> usize {
        self.start as usize + self.text.len()
    }

    fn weight(&self) -> usize {
        self.text.len() + SOURCE_OVERHEAD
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

/// Roughly what a source takes besides its text.
const SOURCE_OVERHEAD: usize = 200;
const LEAST_SWEPT_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Sources {
    /// In order of their starts.
    all: RefCell<Vec<Rc<Source>>>,
    /// Where the latest ends. Starts only rise until they run out, so a stale span finds nothing.
    end: Cell<usize>,
    added_bytes: Cell<usize>,
    /// By the last sweep.
    kept_bytes: Cell<usize>,
}

impl Sources {
    pub fn add(
        &self,
        name: &str,
        path: Option<PathBuf>,
        text: String,
        first_line: usize,
    ) -> Rc<Source> {
        let room = [self.end.get(), 0].into_iter().find_map(|end| self.room_after(end, text.len()));
        let (index, start) = room.unwrap_or_default();
        let (name, wanted_at, hash) = (name.to_owned(), Cell::new(None), OnceCell::new());
        let source = Rc::new(Source { name, path, text, first_line, wanted_at, hash, start });
        if start != 0 {
            self.all.borrow_mut().insert(index, source.clone());
            self.end.set(source.end());
            self.added_bytes.update(|bytes| bytes + source.weight());
        }
        source
    }

    /// The index and the start of the first gap that a text of this length fits in.
    fn room_after(&self, mut end: usize, length: usize) -> Option<(usize, u32)> {
        let all = self.all.borrow();
        let mut index = all.partition_point(|source| source.end() <= end);
        while let Some(next) = all.get(index).filter(|next| next.start as usize <= end + 1 + length)
        {
            (index, end) = (index + 1, next.end());
        }
        u32::try_from(end + 1 + length).ok().map(|_| (index, end as u32 + 1))
    }

    /// Whether enough has been added to pay for a search of what is in use.
    pub fn is_sweep_due(&self) -> bool {
        self.added_bytes.get() > self.kept_bytes.get().max(LEAST_SWEPT_BYTES)
    }

    /// Forgets each text that no one else holds, but for the first and the files that were read.
    pub fn sweep(&self) {
        let mut all = self.all.borrow_mut();
        all.retain(|source| {
            source.wanted_at.get().is_some() || source.start == 1 || Rc::strong_count(source) > 1
        });
        self.kept_bytes.set(all.iter().map(|source| source.weight()).sum());
        self.added_bytes.set(0);
    }

    pub fn find(&self, span: Span) -> Option<Rc<Source>> {
        let all = self.all.borrow();
        let after = all.partition_point(|source| source.start <= span.start);
        let source = all.get(after.checked_sub(1)?)?;
        let is_within =
            |at: u32| source.text.is_char_boundary(at.wrapping_sub(source.start) as usize);
        (is_within(span.start) && is_within(span.end)).then(|| source.clone())
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> Option<String> {
        let source = self.find(span)?;
        let (line, column) = source.position(span);
        Some(format!("{}:{line}:{column}", source.name))
    }

    /// Each file that this process has read, in order, with the place that asked for it.
    pub fn files_read(&self) -> Vec<(Rc<Source>, Span)> {
        let sources = self.all.borrow();
        sources
            .iter()
            .filter_map(|source| Some((source.clone(), source.wanted_at.get()?)))
            .collect()
    }

    pub fn all(&self) -> Vec<Rc<Source>> {
        self.all.borrow().clone()
    }
}
