//! Lists. Each primitive ends on a circular one.

use crate::data::equal::{equal, eqv};
use crate::machine::primitive::{Argument, Rest, primitives};
use crate::memory::heap::ListBuilder;
use crate::memory::value::{List, ListEnd, Pair, Pairs};
use crate::{Error, Result, Value, Vm};

primitives! {
    /// Tells whether the argument is a proper list: finite, and ending in the empty list.
    "list?" (object) [pure] => |_: &Vm, object: Value| object.as_list().is_some();
    /// Returns a new list of `k` elements, each of them `fill`.
    "make-list" (k fill) => make_list;
    /// Returns the number of elements of a list.
    "length" (list) => |_: &Vm, list: List| list.len();
    /// Returns the elements of the lists in one list, which shares the last argument.
    "append" (list) => append;
    /// Returns a new list of the elements in reverse order.
    "reverse" (list) => reverse;
    /// Returns what is left of a list after its first `k` elements.
    "list-tail" (list k) => list_tail;
    /// Returns the element at index `k` of a list.
    "list-ref" (list k) => |vm: &Vm, list: Value, k: usize| pair_at(vm, list, k).map(Pair::car);
    /// Stores `value` at index `k` of a list.
    "list-set!" (list k value) => list_set;
    /// Returns a copy of the pairs of a list, with the same elements and the same end.
    "list-copy" (list) => list_copy;
    /// Returns the last pair of a list.
    "last-pair" (list) => last_pair;
    /// Like `list`, but the last argument becomes the tail.
    "cons*" (first object) [pure] => cons_star;
    /// Returns the first tail of `list` whose car is `eq?` to `object`, or `#f`.
    "memq" (object list) => |_: &Vm, object: Value, list: Value| member(list, |x| x == object);
    /// Returns the first tail of `list` whose car is `eqv?` to `object`, or `#f`.
    "memv" (object list) => |_: &Vm, object: Value, list: Value| member(list, |x| eqv(object, x));
    /// Returns the first tail of `list` whose car is `equal?` to `object`, or `#f`.
    "%member" (object list) => member_equal;
    /// Returns the first pair in `alist` whose car is `eq?` to `key`, or `#f`.
    "assq" (key alist) => |_: &Vm, key: Value, alist: Value| assoc(alist, |x| x == key);
    /// Returns the first pair in `alist` whose car is `eqv?` to `key`, or `#f`.
    "assv" (key alist) => |_: &Vm, key: Value, alist: Value| assoc(alist, |x| eqv(key, x));
    /// Returns the first pair in `alist` whose car is `equal?` to `key`, or `#f`.
    "%assoc" (key alist) => assoc_equal;
}

pub(super) const PAIR_BYTES: usize = 2 * size_of::<Value>();
/// A walk that an index bounds may circle for ever, and looks for Ctrl-C after so many steps.
const POLL_EVERY: usize = 1 << 20;

fn make_list(vm: &Vm, k: usize, fill: Option<Value>) -> Result<Value> {
    vm.heap.reserve(k, PAIR_BYTES)?;
    Ok(vm.heap.list_onto(std::iter::repeat_n(fill.unwrap_or(Value::UNSPECIFIED), k), Value::NIL))
}

#[inline]
fn append(vm: &Vm, lists: Rest) -> Result<Value> {
    let Some((&last, copied)) = lists.values().split_last() else { return Ok(Value::NIL) };
    let (mut result, mut length) = (last, 0);
    for (index, &list) in copied.iter().enumerate().rev() {
        let wrong = || Error::wrong_type(&format!("a proper list as argument {}", index + 1), list);
        let list = list.as_list().ok_or_else(wrong)?;
        length += list.len();
        vm.heap.reserve(length, PAIR_BYTES)?;
        result = vm.heap.list_onto(list.iter(), result);
    }
    Ok(result)
}

fn reverse(vm: &Vm, list: Value) -> Result<Value> {
    let mut pairs = list.pairs();
    let reversed = pairs.by_ref().fold(Value::NIL, |rest, pair| vm.heap.cons(pair.car(), rest));
    ended_properly(&pairs, list).map(|()| reversed)
}

#[inline]
fn ended_properly(pairs: &Pairs, list: Value) -> Result<()> {
    match pairs.end() {
        ListEnd::Proper => Ok(()),
        _ => Err(Error::wrong_type(List::EXPECTED, list)),
    }
}

/// `None` if the list has fewer than `k` pairs.
#[inline]
fn skip(vm: &Vm, mut list: Value, k: usize) -> Result<Option<Value>> {
    for step in 1..k + 1 {
        let Some(pair) = list.as_pair() else { return Ok(None) };
        list = pair.cdr();
        if step.is_multiple_of(POLL_EVERY) {
            vm.heap.poll()?;
        }
    }
    Ok(Some(list))
}

fn list_tail(vm: &Vm, list: Value, k: usize) -> Result<Value> {
    skip(vm, list, k)?.ok_or_else(|| {
        too_short(list, |length| {
            Error::out_of_range(&format!("a count from 0 to {length}"), Value::index(k))
        })
    })
}

fn pair_at(vm: &Vm, list: Value, k: usize) -> Result<Pair> {
    let pair = skip(vm, list, k)?.and_then(Value::as_pair);
    pair.ok_or_else(|| too_short(list, |length| Error::bad_index("list", length, k)))
}

#[cold]
fn too_short(list: Value, error: impl FnOnce(usize) -> Error) -> Error {
    if list.is_pair() || list.is_nil() {
        error(list.pairs().count())
    } else {
        Error::wrong_type("a list", list)
    }
}

fn list_set(vm: &Vm, list: Value, k: usize, value: Value) -> Result<()> {
    pair_at(vm, list, k).map(|pair| pair.set_car(&vm.heap, value))
}

fn circular(list: Value) -> Error {
    Error::wrong_type("a list that is not circular", list)
}

fn list_copy(vm: &Vm, list: Value) -> Result<Value> {
    let (mut pairs, mut copy) = (list.pairs(), ListBuilder::new(&vm.heap));
    pairs.by_ref().for_each(|pair| copy.push(pair.car()));
    match pairs.end() {
        ListEnd::Proper => Ok(copy.finish(Value::NIL)),
        ListEnd::Dotted(tail) => Ok(copy.finish(tail)),
        ListEnd::Circular => Err(circular(list)),
    }
}

fn last_pair(_: &Vm, list: Pair) -> Result<Pair> {
    let last = list.value().pairs().last().filter(|last| !last.cdr().is_pair());
    last.ok_or_else(|| circular(list.value()))
}

fn cons_star(vm: &Vm, first: Value, objects: Rest) -> Value {
    let Some((&last, middle)) = objects.values().split_last() else { return first };
    vm.heap.cons(first, middle.iter().rfold(last, |rest, &object| vm.heap.cons(object, rest)))
}

#[inline]
fn member(list: Value, matches: impl Fn(Value) -> bool) -> Result<Option<Pair>> {
    let mut pairs = list.pairs();
    match pairs.find(|pair| matches(pair.car())) {
        None => ended_properly(&pairs, list).map(|()| None),
        found => Ok(found),
    }
}

#[inline]
fn assoc(alist: Value, matches: impl Fn(Value) -> bool) -> Result<Option<Pair>> {
    let stops = |entry: Value| entry.as_pair().is_none_or(|entry| matches(entry.car()));
    let Some(entry) = member(alist, stops)?.map(Pair::car) else { return Ok(None) };
    let wrong = || Error::wrong_type("a pair as each element of the association list", entry);
    entry.as_pair().ok_or_else(wrong).map(Some)
}

fn member_equal(_: &Vm, object: Value, list: Value) -> Result<Option<Pair>> {
    member(list, |x| equal(object, x)).map_err(|error| error.within("member"))
}

fn assoc_equal(_: &Vm, key: Value, alist: Value) -> Result<Option<Pair>> {
    assoc(alist, |x| equal(key, x)).map_err(|error| error.within("assoc"))
}
