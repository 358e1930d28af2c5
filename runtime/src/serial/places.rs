//! The source texts that serialised spans point into.

use std::cell::RefCell;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Input, Output, damaged};
use crate::machine::source::{Source, Span};
use crate::{Result, Vm};

#[derive(Default)]
pub struct Places {
    sources: RefCell<Vec<Rc<Source>>>,
    indices: RefCell<FxHashMap<*const Source, usize>>,
}

impl Places {
    /// The number of the span's source, counted from one, then its start and its length in bytes.
    /// All are zero for no place.
    pub fn encode(&self, vm: &Vm, span: Span) -> [usize; 3] {
        let Some(source) = vm.sources.find(span) else { return [0; 3] };
        let range = source.range(span);
        let number = *self.indices.borrow_mut().entry(Rc::as_ptr(&source)).or_insert_with(|| {
            let mut sources = self.sources.borrow_mut();
            sources.push(source);
            sources.len()
        });
        [number, range.start, range.len()]
    }

    pub fn decode(&self, [number, start, length]: [usize; 3]) -> Result<Span> {
        let Some(index) = number.checked_sub(1) else { return Ok(Span::NONE) };
        let (sources, range) = (self.sources.borrow(), start..start.saturating_add(length));
        let source = sources.get(index).filter(|source| source.text.get(range.clone()).is_some());
        Ok(source.ok_or_else(|| damaged("a place in a source text"))?.span(range))
    }

    pub(super) fn read_span(&self, input: &mut Input) -> Result<Span> {
        self.decode([input.small()?, input.small()?, input.small()?].map(|n| n as usize))
    }

    pub(super) fn write(&self, out: &mut Output) {
        out.list(&self.sources.borrow(), |out, source| {
            out.text(&source.name);
            out.bytes(source.path.as_ref().map_or(&[], |path| path.as_os_str().as_bytes()));
            out.number(source.first_line);
            out.text(&source.text);
        })
    }

    pub(super) fn read(vm: &Vm, input: &mut Input) -> Result<Places> {
        let sources = input.list(|input| {
            let (name, path, first_line) = (input.text()?, input.bytes()?, input.small()?);
            let path = (!path.is_empty()).then(|| OsStr::from_bytes(path).into());
            Ok(vm.sources.add(name, path, input.text()?.to_owned(), first_line as usize))
        })?;
        Ok(Places { sources: sources.into(), indices: RefCell::default() })
    }
}
