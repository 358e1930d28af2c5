//! Vectors.

use std::iter::repeat_n;

use super::lists::PAIR_BYTES;
use crate::machine::primitive::{Rest, primitives, range};
use crate::memory::value::{List, Str, Vector};
use crate::{Error, Result, Value, Vm};

primitives! {
    /// Tells whether the argument is a vector.
    "vector?" (object) [pure folds inline] => |_: &Vm, object: Value| object.as_vector().is_some();
    /// Returns a new vector of the arguments.
    "vector" (object) [pure inline] => |vm: &Vm, objects: Rest| vm.heap.vector(objects.iter());
    /// Returns a new vector of `k` elements, each of them `fill`, or 0.
    "make-vector" (k fill) => make_vector;
    /// Returns the number of elements of a vector.
    "vector-length" (vector) [folds inline] => |_: &Vm, vector: Vector| vector.len();
    /// Returns the element at index `k` of a vector.
    "vector-ref" (vector k) [inline] => vector_ref;
    /// Stores `value` at index `k` of a vector.
    "vector-set!" (vector k value) [inline] => vector_set;
    /// Returns a list of the elements of a vector from `start` to `end`.
    "vector->list" (vector start end) => to_list;
    /// Returns a new vector of the elements of a list.
    "list->vector" (list) => |vm: &Vm, list: List| vm.heap.vector(list.iter());
    /// Returns a string of the characters in a vector from `start` to `end`.
    "vector->string" (vector start end) => to_string;
    /// Returns a vector of the characters of a string from `start` to `end`.
    "string->vector" (string start end) => from_string;
    /// Returns a new vector of the elements from `start` to `end`.
    "vector-copy" (vector start end) => copy;
    /// Returns a new vector of the elements from `start` to `end`.
    "subvector" (vector start end) => |vm: &Vm, vector: Vector, start: usize, end: usize| copy(vm, vector, Some(start), Some(end));
    /// Copies the elements of `from` between `start` and `end` into `to`, from index `at` on.
    "vector-copy!" (to at from start end) => copy_into;
    /// Returns a new vector of the elements of all the vectors.
    "vector-append" (vector) => append;
    /// Stores `fill` in each place of a vector from `start` to `end`.
    "vector-fill!" (vector fill start end) => fill;
    /// Returns a new vector of `k` elements that starts with those of `vector`.
    "vector-grow" (vector k) => grow;
}

/// The one way to make a vector whose length the program chose.
#[inline]
fn build(vm: &Vm, items: impl ExactSizeIterator<Item = Value>) -> Result<Vector> {
    vm.heap.reserve(items.len(), size_of::<Value>())?;
    Ok(vm.heap.vector(items))
}

fn make_vector(vm: &Vm, k: usize, fill: Option<Value>) -> Result<Vector> {
    build(vm, repeat_n(fill.unwrap_or(Value::ZERO), k))
}

#[inline]
fn check_index(vector: Vector, k: usize) -> Result<()> {
    if k < vector.len() { Ok(()) } else { Err(Error::bad_index("vector", vector.len(), k)) }
}

fn vector_ref(_: &Vm, vector: Vector, k: usize) -> Result<Value> {
    check_index(vector, k).map(|()| vector.get(k))
}

fn vector_set(vm: &Vm, vector: Vector, k: usize, value: Value) -> Result<()> {
    check_index(vector, k).map(|()| vector.set(&vm.heap, k, value))
}

#[inline]
fn part(
    vector: Vector,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + Clone> {
    Ok(range(vector.len(), start, end)?.map(move |index| vector.get(index)))
}

fn to_list(vm: &Vm, vector: Vector, start: Option<usize>, end: Option<usize>) -> Result<Value> {
    let elements = part(vector, start, end)?;
    vm.heap.reserve(elements.len(), PAIR_BYTES)?;
    Ok(vm.heap.list_onto(elements, Value::NIL))
}

fn to_string(vm: &Vm, vector: Vector, start: Option<usize>, end: Option<usize>) -> Result<Str> {
    let elements = part(vector, start, end)?;
    if let Some(other) = elements.clone().find(|element| element.as_char().is_none()) {
        return Err(Error::wrong_type("a character as each element", other));
    }
    Ok(vm.heap.string_from(elements.len(), elements.filter_map(Value::as_char)))
}

fn from_string(vm: &Vm, string: Str, start: Option<usize>, end: Option<usize>) -> Result<Vector> {
    let chars = &string.chars()[range(string.len(), start, end)?];
    build(vm, chars.iter().map(|c| Value::char(c.get())))
}

fn copy(vm: &Vm, vector: Vector, start: Option<usize>, end: Option<usize>) -> Result<Vector> {
    build(vm, part(vector, start, end)?)
}

fn copy_into(
    vm: &Vm,
    to: Vector,
    at: usize,
    from: Vector,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<()> {
    let source = range(from.len(), start, end)?;
    let count = source.len();
    let Some(last_place) = to.len().checked_sub(count) else {
        return Err(Error::out_of_range(&format!("room for {count} elements"), to.value()));
    };
    if at > last_place {
        let expected = format!("an index from 0 to {last_place}, to leave room for {count}");
        return Err(Error::out_of_range(&expected, Value::index(at)));
    }
    let copy_one = |offset| to.set(&vm.heap, at + offset, from.get(source.start + offset));
    // The two ranges may overlap.
    if at <= source.start {
        (0..count).for_each(copy_one);
    } else {
        (0..count).rev().for_each(copy_one);
    }
    Ok(())
}

fn append(vm: &Vm, vectors: Rest<Vector>) -> Result<Vector> {
    let length = vectors.iter().map(Vector::len).sum();
    let mut elements = vectors.iter().flat_map(|v| (0..v.len()).map(move |index| v.get(index)));
    build(vm, (0..length).map(|_| elements.next().unwrap_or(Value::ZERO)))
}

fn fill(
    vm: &Vm,
    vector: Vector,
    fill: Value,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<()> {
    range(vector.len(), start, end)?.for_each(|index| vector.set(&vm.heap, index, fill));
    Ok(())
}

fn grow(vm: &Vm, vector: Vector, k: usize) -> Result<Vector> {
    let length = vector.len();
    if k < length {
        return Err(Error::out_of_range(&format!("a length of {length} or more"), Value::index(k)));
    }
    build(vm, (0..k).map(|index| if index < length { vector.get(index) } else { Value::ZERO }))
}
