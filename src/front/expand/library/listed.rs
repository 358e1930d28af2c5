//! The names that an import set lists, in the order in which they were written.

use std::cell::OnceCell;
use std::iter::Zip;
use std::ops::Deref;
use std::slice::Iter;

use rustc_hash::FxHashMap;

use crate::ir::Name;

/// Up to so many are searched in turn.
const MOST_SEARCHED: usize = 64;

pub struct Listed {
    names: Vec<Name>,
    positions: OnceCell<FxHashMap<Name, usize>>,
}

impl Listed {
    /// Of the first that is this name.
    pub fn position(&self, name: &Name) -> Option<usize> {
        if self.names.len() <= MOST_SEARCHED {
            return self.names.iter().position(|other| other == name);
        }
        let all = || self.names.iter().cloned().zip(0..self.names.len()).rev().collect();
        self.positions.get_or_init(all).get(name).copied()
    }

    pub fn has(&self, name: &Name) -> bool {
        self.position(name).is_some()
    }
}

impl From<Vec<Name>> for Listed {
    fn from(names: Vec<Name>) -> Listed {
        Listed { names, positions: OnceCell::new() }
    }
}

impl Deref for Listed {
    type Target = [Name];

    fn deref(&self) -> &[Name] {
        &self.names
    }
}

impl<'a> IntoIterator for &'a Listed {
    type Item = &'a Name;
    type IntoIter = Iter<'a, Name>;

    fn into_iter(self) -> Self::IntoIter {
        self.names.iter()
    }
}

pub struct Renamings {
    pub inner: Listed,
    pub outer: Listed,
}

impl Renamings {
    pub fn outer_name(&self, inner: Name) -> Name {
        self.inner.position(&inner).map_or(inner, |index| self.outer[index].clone())
    }
}

impl From<Vec<(Name, Name)>> for Renamings {
    fn from(pairs: Vec<(Name, Name)>) -> Renamings {
        let (inner, outer): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        Renamings { inner: inner.into(), outer: outer.into() }
    }
}

impl<'a> IntoIterator for &'a Renamings {
    type Item = (&'a Name, &'a Name);
    type IntoIter = Zip<Iter<'a, Name>, Iter<'a, Name>>;

    fn into_iter(self) -> Self::IntoIter {
        self.inner.iter().zip(&self.outer)
    }
}
