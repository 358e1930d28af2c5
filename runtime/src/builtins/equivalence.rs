//! Equivalence and booleans.

use crate::data::equal::{equal, eqv};
use crate::machine::primitive::{Rest, primitives};
use crate::{Value, Vm};

primitives! {
    /// Tells whether the arguments are the same object.
    "eq?" (a b) [pure folds inline] => |_: &Vm, a: Value, b: Value| a == b;
    /// Tells whether the arguments are the same object, or the same number or character.
    "eqv?" (a b) [pure folds inline] => |_: &Vm, a: Value, b: Value| eqv(a, b);
    /// Like `eqv?`, but compares pairs, vectors, strings and bytevectors by their contents.
    "equal?" (a b) [pure inline] => |_: &Vm, a: Value, b: Value| equal(a, b);
    /// Returns `#t` for `#f`, and `#f` for anything else.
    "not" (object) [pure folds inline] => |_: &Vm, object: Value| !object.is_true();
    /// Tells whether the argument is `#t` or `#f`.
    "boolean?" (object) [pure folds inline] => |_: &Vm, object: Value| object.as_boolean().is_some();
    /// Tells whether the booleans are all `#t` or all `#f`.
    "boolean=?" (a b boolean) [folds] => |_: &Vm, a: bool, b: bool, rest: Rest<bool>| a == b && rest.iter().all(|c| c == a);
}
