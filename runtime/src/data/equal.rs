//! `eqv?` and `equal?`.
//!
//! `equal?` follows Adams and Dybvig, "Efficient nondestructive equality checking for trees and
//! graphs" (2008). A short recursive walk settles small data. Larger data gets long stretches of
//! plain walking between short ones that record what was compared in a union-find structure, which
//! is enough to end on cycles and to keep the time linear on shared structure.

use rustc_hash::FxHashMap;

use crate::Value;
use crate::data::number;
use crate::memory::value::{Kind, Vector};

/// How many slots the recursive walk may visit. This bounds its depth too.
const SMALL: usize = 400;
const PLAIN_STRETCH: isize = 2000;
const RECORDED_STRETCH: isize = 40;

#[inline]
pub fn eqv(a: Value, b: Value) -> bool {
    a == b || (is_boxed_number(a) && is_boxed_number(b) && number::eqv(a, b))
}

#[inline]
pub(crate) fn is_boxed_number(value: Value) -> bool {
    matches!(value.kind(), Some(Kind::Flonum | Kind::Bignum | Kind::Ratio | Kind::Complex))
}

/// Pairs, vectors, strings and bytevectors are compared by content, and all else by `eqv`.
#[inline]
pub fn equal(a: Value, b: Value) -> bool {
    a == b || (a.tag() == b.tag() && a.is_pointer() && equal_objects(a, b))
}

#[inline]
fn equal_objects(a: Value, b: Value) -> bool {
    // Strings are the commonest keys, and most differ in length or early on.
    match (a.as_string(), b.as_string()) {
        (Some(a), Some(b)) => a.len() == b.len() && a.iter().eq(b.iter()),
        _ => equal_structures(a, b),
    }
}

fn equal_structures(a: Value, b: Value) -> bool {
    equal_small(a, b, &mut { SMALL }).unwrap_or_else(|| Walk::default().equal(a, b))
}

#[inline]
fn is_container(value: Value) -> bool {
    value.is_pair() || value.as_vector().is_some()
}

/// For two values that are not both pairs or both vectors.
#[inline(always)]
fn equal_leaves(a: Value, b: Value) -> bool {
    if a == b || !a.is_pointer() {
        return a == b;
    }
    if let (Some(a), Some(b)) = (a.as_string(), b.as_string()) {
        return a.chars() == b.chars();
    }
    if let (Some(a), Some(b)) = (a.as_bytevector(), b.as_bytevector()) {
        return a.bytes() == b.bytes();
    }
    eqv(a, b)
}

/// `None` if the fuel ran out.
fn equal_small(mut a: Value, mut b: Value, fuel: &mut usize) -> Option<bool> {
    while a != b {
        if let (Some(x), Some(y)) = (a.as_pair(), b.as_pair()) {
            *fuel = fuel.checked_sub(1)?;
            if x.car() != y.car() && !equal_small(x.car(), y.car(), fuel)? {
                return Some(false);
            }
            (a, b) = (x.cdr(), y.cdr());
        } else if let (Some(x), Some(y)) = (a.as_vector(), b.as_vector()) {
            if x.len() != y.len() {
                return Some(false);
            }
            for (a, b) in x.iter().zip(y.iter()) {
                *fuel = fuel.checked_sub(1)?;
                if a != b && !equal_small(a, b, fuel)? {
                    return Some(false);
                }
            }
            break;
        } else {
            return Some(equal_leaves(a, b));
        }
    }
    Some(true)
}

enum Task {
    Values(Value, Value),
    /// Two vectors of one length, from this index on.
    Elements(Vector, Vector, usize),
}

#[derive(Default)]
struct Walk {
    tasks: Vec<Task>,
    /// The union-find forest of the objects that are taken to be equal. Roots have no entry.
    parents: FxHashMap<Value, Value>,
    /// Above zero, the plain steps that are left; below, the recorded steps that were taken.
    fuel: isize,
}

impl Walk {
    fn equal(&mut self, a: Value, b: Value) -> bool {
        self.fuel = PLAIN_STRETCH;
        self.tasks.push(Task::Values(a, b));
        while let Some(task) = self.tasks.pop() {
            let (a, b) = match task {
                Task::Values(a, b) => (a, b),
                Task::Elements(x, y, start) => {
                    let Some(index) = (start..x.len()).find(|&i| x.get(i) != y.get(i)) else {
                        continue;
                    };
                    self.tasks.push(Task::Elements(x, y, index + 1));
                    (x.get(index), y.get(index))
                }
            };
            if !self.descend(a, b) {
                return false;
            }
        }
        true
    }

    /// Follows one path to its end, and leaves the branches off it as tasks.
    fn descend(&mut self, mut a: Value, mut b: Value) -> bool {
        while a != b {
            if let (Some(x), Some(y)) = (a.as_pair(), b.as_pair()) {
                if self.was_compared(a, b, 1) {
                    break;
                }
                (a, b) = (x.cdr(), y.cdr());
                if is_container(x.car()) {
                    if a != b {
                        self.tasks.push(Task::Values(a, b));
                    }
                    (a, b) = (x.car(), y.car());
                } else if !equal_leaves(x.car(), y.car()) {
                    return false;
                }
            } else if let (Some(x), Some(y)) = (a.as_vector(), b.as_vector()) {
                if x.len() != y.len() {
                    return false;
                }
                if !self.was_compared(a, b, x.len()) {
                    self.tasks.push(Task::Elements(x, y, 0));
                }
                break;
            } else {
                return equal_leaves(a, b);
            }
        }
        true
    }

    /// Whether the two are known to need no visit, which would take `cost` steps.
    #[inline]
    fn was_compared(&mut self, a: Value, b: Value, cost: usize) -> bool {
        if self.fuel > 0 {
            self.fuel = (self.fuel - cost as isize).max(0);
            return false;
        }
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            // Sharing was found, so recording pays: its stretch starts again.
            self.fuel = 0;
            return true;
        }
        self.parents.insert(a, b);
        self.fuel = if self.fuel == -RECORDED_STRETCH { PLAIN_STRETCH } else { self.fuel - 1 };
        false
    }

    /// Halves the path on its way.
    fn root(&mut self, mut node: Value) -> Value {
        while let Some(&parent) = self.parents.get(&node) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(node, grandparent);
            node = grandparent;
        }
        node
    }
}
