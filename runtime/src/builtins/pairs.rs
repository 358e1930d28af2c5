//! Pairs.

use crate::machine::primitive::{Rest, primitives};
use crate::memory::value::Pair;
use crate::{Error, Result, Value, Vm};

primitives! {
    /// Returns a new pair of the two arguments.
    "cons" (first second) [pure inline] => |vm: &Vm, car: Value, cdr: Value| vm.heap.cons(car, cdr);
    /// Returns the first field of a pair.
    "car" (pair) [inline] => |_: &Vm, pair: Pair| pair.car();
    /// Returns the second field of a pair.
    "cdr" (pair) [inline] => |_: &Vm, pair: Pair| pair.cdr();
    /// Stores `value` in the first field of a pair.
    "set-car!" (pair value) [inline] => |vm: &Vm, pair: Pair, value: Value| pair.set_car(&vm.heap, value);
    /// Stores `value` in the second field of a pair.
    "set-cdr!" (pair value) [inline] => |vm: &Vm, pair: Pair, value: Value| pair.set_cdr(&vm.heap, value);
    /// Tells whether the argument is a pair.
    "pair?" (object) [pure folds inline] => |_: &Vm, object: Value| object.is_pair();
    /// Tells whether the argument is the empty list.
    "null?" (object) [pure folds inline] => |_: &Vm, object: Value| object.is_nil();
    /// Returns a new list of the arguments.
    "list" (object) [pure inline] => list;
    /// Returns the car of the car.
    "caar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "aa");
    /// Returns the car of the cdr.
    "cadr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "ad");
    /// Returns the cdr of the car.
    "cdar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "da");
    /// Returns the cdr of the cdr.
    "cddr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "dd");
    /// Returns the car of the car of the car.
    "caaar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "aaa");
    /// Returns the car of the car of the cdr.
    "caadr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "aad");
    /// Returns the car of the cdr of the car.
    "cadar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "ada");
    /// Returns the car of the cdr of the cdr.
    "caddr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "add");
    /// Returns the cdr of the car of the car.
    "cdaar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "daa");
    /// Returns the cdr of the car of the cdr.
    "cdadr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "dad");
    /// Returns the cdr of the cdr of the car.
    "cddar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "dda");
    /// Returns the cdr of the cdr of the cdr.
    "cdddr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "ddd");
    /// Returns the car of the car of the car of the car.
    "caaaar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "aaaa");
    /// Returns the car of the car of the car of the cdr.
    "caaadr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "aaad");
    /// Returns the car of the car of the cdr of the car.
    "caadar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "aada");
    /// Returns the car of the car of the cdr of the cdr.
    "caaddr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "aadd");
    /// Returns the car of the cdr of the car of the car.
    "cadaar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "adaa");
    /// Returns the car of the cdr of the car of the cdr.
    "cadadr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "adad");
    /// Returns the car of the cdr of the cdr of the car.
    "caddar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "adda");
    /// Returns the car of the cdr of the cdr of the cdr.
    "cadddr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "addd");
    /// Returns the cdr of the car of the car of the car.
    "cdaaar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "daaa");
    /// Returns the cdr of the car of the car of the cdr.
    "cdaadr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "daad");
    /// Returns the cdr of the car of the cdr of the car.
    "cdadar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "dada");
    /// Returns the cdr of the car of the cdr of the cdr.
    "cdaddr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "dadd");
    /// Returns the cdr of the cdr of the car of the car.
    "cddaar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "ddaa");
    /// Returns the cdr of the cdr of the car of the cdr.
    "cddadr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "ddad");
    /// Returns the cdr of the cdr of the cdr of the car.
    "cdddar" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "ddda");
    /// Returns the cdr of the cdr of the cdr of the cdr.
    "cddddr" (pair) [inline] => |_: &Vm, pair: Value| follow(pair, "dddd");
}

fn list(vm: &Vm, objects: Rest) -> Value {
    vm.heap.list_onto(objects.iter(), Value::NIL)
}

/// Takes the cars and cdrs that `path` spells, from its right.
#[inline]
fn follow(start: Value, path: &str) -> Result<Value> {
    let mut value = start;
    for (index, step) in path.bytes().enumerate().rev() {
        let pair = value.as_pair().ok_or_else(|| too_short(start, &path[index + 1..]))?;
        value = if step == b'a' { pair.car() } else { pair.cdr() };
    }
    Ok(value)
}

#[cold]
fn too_short(start: Value, followed: &str) -> Error {
    match followed {
        "" => Error::wrong_type("a pair", start),
        _ => Error::wrong_type(&format!("a pair whose c{followed}r is a pair"), start),
    }
}
