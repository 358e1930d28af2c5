//! The import sets of a top level. The newest that has a name wins.

use rustc_hash::FxHashMap;

use super::{ImportSet, LibraryName};
use crate::ir::Name;

/// Up to so many sets are searched in turn, which reads none of their names.
const MOST_SEARCHED: usize = 16;

#[derive(Default)]
pub struct Imports {
    /// Oldest first.
    sets: Vec<ImportSet>,
    /// Once there are many: the newest set that lists each name, and the sets that list none.
    by_name: FxHashMap<Name, usize>,
    unlisted: Vec<usize>,
    indexed: usize,
    /// One is of `(thence lazy)`, or of a library beneath that.
    pub is_by_need: bool,
}

impl Imports {
    pub fn newest_first(&self) -> Vec<ImportSet> {
        self.sets.iter().rev().cloned().collect()
    }

    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    pub fn add(&mut self, set: ImportSet) {
        let is_lazy =
            |name: &LibraryName| name.0.iter().take(2).map(|part| &**part).eq(["thence", "lazy"]);
        self.is_by_need |= set.library_name().is_some_and(is_lazy);
        self.sets.push(set);
    }

    /// The sets that may have the name, newest first.
    pub fn candidates(&mut self, name: &Name) -> Vec<ImportSet> {
        if self.sets.len() <= MOST_SEARCHED {
            return self.newest_first();
        }
        for (index, set) in self.sets.iter().enumerate().skip(self.indexed) {
            match set.listed_names() {
                Some(names) => self.by_name.extend(names.into_iter().map(|name| (name, index))),
                None => self.unlisted.push(index),
            }
        }
        self.indexed = self.sets.len();
        let mut found: Vec<_> = self.unlisted.iter().chain(self.by_name.get(name)).collect();
        found.sort_unstable();
        found.into_iter().rev().map(|index| self.sets[*index].clone()).collect()
    }
}

/// From the oldest set to the newest.
impl FromIterator<ImportSet> for Imports {
    fn from_iter<T: IntoIterator<Item = ImportSet>>(sets: T) -> Imports {
        let mut imports = Imports::default();
        sets.into_iter().for_each(|set| imports.add(set));
        imports
    }
}
