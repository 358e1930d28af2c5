//! Strings.

use std::cell::Cell;
use std::cmp::Ordering;

use super::bytevectors::copy_into;
use crate::data::text::unicode::{fold, fold_text};
use crate::machine::primitive::{Rest, primitives, range};
use crate::memory::value::{List, Str};
use crate::{Error, Result, Value, Vm};

primitives! {
    /// Tells whether the argument is a string.
    "string?" (object) [pure folds inline] => |_: &Vm, object: Value| object.as_string().is_some();
    /// Returns a new string of `length` copies of `char`, or of spaces.
    "make-string" (length char) => make_string;
    /// Returns a new string of the characters.
    "string" (char) => |vm: &Vm, chars: Rest<char>| vm.heap.string_from(chars.values().len(), chars.iter());
    /// Returns the number of characters in a string.
    "string-length" (string) [folds inline] => |_: &Vm, string: Str| string.len();
    /// Returns the character at index `k` of `string`.
    "string-ref" (string k) [inline] => |_: &Vm, string: Str, k: usize| slot(&string, k).map(Cell::get);
    /// Stores `char` at index `k` of `string`.
    "string-set!" (string k char) [inline] => |_: &Vm, string: Str, k: usize, c: char| slot(&string, k).map(|slot| slot.set(c));
    /// Returns a new string of the characters from `start` up to `end`.
    "substring" (string start end) => |vm: &Vm, string: Str, start: usize, end: Option<usize>| copy(vm, string, Some(start), end);
    /// Returns a new copy of a string, or of a part of it.
    "string-copy" (string start end) => copy;
    /// Copies `from`, or a part of it, into `to` at index `at`. The two may overlap.
    "string-copy!" (to at from start end) => copy_in_place;
    /// Stores `char` throughout a string, or a part of it.
    "string-fill!" (string char start end) => fill;
    /// Returns a new string of the strings, one after another.
    "string-append" (string) => append;
    /// Returns a list of the characters of a string, or of a part of it.
    "string->list" (string start end) => to_list;
    /// Returns a new string of the characters in a list.
    "list->string" (list) => from_list;
    /// Tells whether the strings all have the same characters.
    "string=?" (string) => |_: &Vm, all: Rest<Str>| each_pair(all, |a, b| a.chars() == b.chars());
    /// Tells whether the strings increase, comparing code points from the left.
    "string<?" (string) => |_: &Vm, all: Rest<Str>| exact(all, Ordering::is_lt);
    /// Tells whether the strings decrease, comparing code points from the left.
    "string>?" (string) => |_: &Vm, all: Rest<Str>| exact(all, Ordering::is_gt);
    /// Tells whether the strings never decrease, comparing code points from the left.
    "string<=?" (string) => |_: &Vm, all: Rest<Str>| exact(all, Ordering::is_le);
    /// Tells whether the strings never increase, comparing code points from the left.
    "string>=?" (string) => |_: &Vm, all: Rest<Str>| exact(all, Ordering::is_ge);
    /// Like `string=?`, ignoring case.
    "string-ci=?" (string) => |_: &Vm, all: Rest<Str>| folded(all, Ordering::is_eq);
    /// Like `string<?`, ignoring case.
    "string-ci<?" (string) => |_: &Vm, all: Rest<Str>| folded(all, Ordering::is_lt);
    /// Like `string>?`, ignoring case.
    "string-ci>?" (string) => |_: &Vm, all: Rest<Str>| folded(all, Ordering::is_gt);
    /// Like `string<=?`, ignoring case.
    "string-ci<=?" (string) => |_: &Vm, all: Rest<Str>| folded(all, Ordering::is_le);
    /// Like `string>=?`, ignoring case.
    "string-ci>=?" (string) => |_: &Vm, all: Rest<Str>| folded(all, Ordering::is_ge);
    /// Returns a new string in upper case, which may be longer.
    "string-upcase" (string) => |vm: &Vm, string: Str| recase(vm, string, char::to_ascii_uppercase, str::to_uppercase);
    /// Returns a new string in lower case.
    "string-downcase" (string) => |vm: &Vm, string: Str| recase(vm, string, char::to_ascii_lowercase, str::to_lowercase);
    /// Returns a new string in the form that comparisons without case use.
    "string-foldcase" (string) => |vm: &Vm, string: Str| recase(vm, string, char::to_ascii_lowercase, fold_text);
    /// Returns the index of the first `pattern` within a part of `string`, or #f.
    "%string-search" (pattern string start end) => search;
}

/// A new string, if the heap has room for it.
#[inline]
pub(super) fn from_text(vm: &Vm, text: &str) -> Result<Str> {
    let ascii = text.is_ascii();
    let length = if ascii { text.len() } else { text.chars().count() };
    vm.heap.reserve(length, size_of::<char>())?;
    Ok(match ascii {
        true => vm.heap.string_from(length, text.bytes().map(char::from)),
        false => vm.heap.string_from(length, text.chars()),
    })
}

#[inline]
fn recase(
    vm: &Vm,
    string: Str,
    ascii: impl Fn(&char) -> char,
    any: impl Fn(&str) -> String,
) -> Result<Str> {
    if !string.iter().all(|c| c.is_ascii()) {
        return from_text(vm, &any(&string.text()));
    }
    vm.heap.reserve(string.len(), size_of::<char>())?;
    Ok(vm.heap.string_from(string.len(), string.iter().map(|c| ascii(&c))))
}

/// The characters that optional `start` and `end` arguments select.
#[inline]
pub(super) fn part(
    string: &Str,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<&[Cell<char>]> {
    Ok(&string.chars()[range(string.len(), start, end)?])
}

#[inline]
fn slot(string: &Str, index: usize) -> Result<&Cell<char>> {
    string.chars().get(index).ok_or_else(|| Error::bad_index("string", string.len(), index))
}

fn make_string(vm: &Vm, length: usize, fill: Option<char>) -> Result<Str> {
    vm.heap.reserve(length, size_of::<char>())?;
    Ok(vm.heap.string_from(length, std::iter::repeat(fill.unwrap_or(' '))))
}

fn copy(vm: &Vm, string: Str, start: Option<usize>, end: Option<usize>) -> Result<Str> {
    let chars = part(&string, start, end)?;
    vm.heap.reserve(chars.len(), size_of::<char>())?;
    Ok(vm.heap.string_concat([chars].into_iter()))
}

fn copy_in_place(
    _: &Vm,
    to: Str,
    at: usize,
    from: Str,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<()> {
    copy_into(to.chars(), at, part(&from, start, end)?)
}

fn fill(_: &Vm, string: Str, c: char, start: Option<usize>, end: Option<usize>) -> Result<()> {
    part(&string, start, end)?.iter().for_each(|slot| slot.set(c));
    Ok(())
}

fn append(vm: &Vm, strings: Rest<Str>) -> Result<Str> {
    vm.heap.reserve(strings.iter().map(Str::len).sum(), size_of::<char>())?;
    Ok(vm.heap.string_concat(strings.values().iter().filter_map(Value::string_chars)))
}

fn to_list(vm: &Vm, string: Str, start: Option<usize>, end: Option<usize>) -> Result<Value> {
    let chars = part(&string, start, end)?;
    vm.heap.reserve(chars.len(), super::lists::PAIR_BYTES)?;
    Ok(vm.heap.list_onto(chars.iter().map(|c| Value::char(c.get())), Value::NIL))
}

fn from_list(vm: &Vm, list: List) -> Result<Str> {
    let mut other = None;
    let chars = list.iter().map_while(|item| {
        other = item.as_char().is_none().then_some(item);
        item.as_char()
    });
    let string = vm.heap.string_from(list.len(), chars.fuse());
    other.map_or(Ok(string), |other| Err(Error::wrong_type("only characters in the list", other)))
}

/// SRFI 152 lets a comparison have no string at all.
#[inline]
fn each_pair(strings: Rest<Str>, related: impl Fn(Str, Str) -> bool) -> bool {
    let mut strings = strings.iter();
    let first = strings.next();
    first.is_none_or(|first| strings.try_fold(first, |a, b| related(a, b).then_some(b)).is_some())
}

fn exact(strings: Rest<Str>, holds: fn(Ordering) -> bool) -> bool {
    each_pair(strings, |a, b| holds(a.chars().cmp(b.chars())))
}

fn folded(strings: Rest<Str>, holds: fn(Ordering) -> bool) -> bool {
    each_pair(strings, |a, b| holds(a.iter().flat_map(fold).cmp(b.iter().flat_map(fold))))
}

/// Knuth, Morris and Pratt's search.
fn search(_: &Vm, pattern: Str, string: Str, start: usize, end: usize) -> Result<Option<usize>> {
    let (pattern, text) = (pattern.chars(), part(&string, Some(start), Some(end))?);
    if pattern.is_empty() || pattern.len() > text.len() {
        return Ok(pattern.is_empty().then_some(start));
    }
    // `borders[i]` is the length of the longest proper prefix of `pattern[..=i]` that also ends it.
    let advance = |borders: &[usize], mut matched: usize, c: &Cell<char>| {
        while matched > 0 && pattern[matched] != *c {
            matched = borders[matched - 1];
        }
        matched + usize::from(pattern[matched] == *c)
    };
    let mut borders = vec![0; pattern.len()];
    for index in 1..pattern.len() {
        borders[index] = advance(&borders, borders[index - 1], &pattern[index]);
    }
    let mut matched = 0;
    let last = text.iter().position(|c| {
        matched = advance(&borders, matched, c);
        matched == pattern.len()
    });
    Ok(last.map(|last| start + last + 1 - pattern.len()))
}
