//! Division of integers, and what is built on it. Inexact operands are taken at their exact values,
//! so the result is rounded only once.

use super::{Whole, reduce};
use crate::data::number::Integer;
use crate::machine::primitive::{Rest, primitives};
use crate::{Error, Heap, Result, Value, Vm};

primitives! {
    /// Divides two integers, rounding towards zero.
    "quotient" (n1 n2) [folds inline] => single(Integer::quotient);
    /// Divides two integers, rounding towards zero.
    "truncate-quotient" (n1 n2) [folds inline] => single(Integer::quotient);
    /// Returns what is left after division, with the sign of `n1`.
    "remainder" (n1 n2) [folds inline] => single(Integer::remainder);
    /// Returns what is left after division, with the sign of `n1`.
    "truncate-remainder" (n1 n2) [folds inline] => single(Integer::remainder);
    /// Divides two integers, rounding down.
    "floor-quotient" (n1 n2) [folds] => single(|a, heap, b| Ok(a.floor_divide(heap, b)?.0));
    /// Returns what is left after division, with the sign of `n2`.
    "modulo" (n1 n2) [folds inline] => single(Integer::modulo);
    /// Returns what is left after division, with the sign of `n2`.
    "floor-remainder" (n1 n2) [folds inline] => single(Integer::modulo);
    /// Returns two values: the quotient rounded towards zero, and its remainder.
    "truncate/" (n1 n2) => both(Integer::truncate_divide);
    /// Returns two values: the quotient rounded down, and its remainder.
    "floor/" (n1 n2) => both(Integer::floor_divide);
    /// Returns the greatest common divisor of the integers.
    "gcd" (n) [folds] => |vm: &Vm, all: Rest<Whole>| common(vm, all, Integer::ZERO, Integer::gcd);
    /// Returns the least common multiple of the integers.
    "lcm" (n) [folds] => |vm: &Vm, all: Rest<Whole>| common(vm, all, Integer::ONE, Integer::lcm);
    /// Returns two values: the greatest integer whose square is at most `k`, and what is left of `k`.
    "exact-integer-sqrt" (k) => exact_integer_sqrt;
}

const fn single(
    operation: impl Fn(Integer, &Heap, Integer) -> Result<Integer> + Copy,
) -> impl Fn(&Vm, Whole, Whole) -> Result<Whole> + Copy {
    move |Vm { heap, .. }, a, b| {
        let result = operation(a.integer(heap)?, heap, b.integer(heap)?)?;
        Ok(Whole::new(heap, result, a.0.is_exact() && b.0.is_exact()))
    }
}

const fn both(
    divide: impl Fn(Integer, &Heap, Integer) -> Result<(Integer, Integer)> + Copy,
) -> impl Fn(&Vm, Whole, Whole) -> Result<Value> + Copy {
    move |Vm { heap, .. }, a, b| {
        let (quotient, remainder) = divide(a.integer(heap)?, heap, b.integer(heap)?)?;
        let exact = a.0.is_exact() && b.0.is_exact();
        Ok(heap.values(&[quotient, remainder].map(|n| Whole::new(heap, n, exact).value())))
    }
}

#[inline]
fn common(
    vm: &Vm,
    all: Rest<Whole>,
    identity: Integer,
    operation: impl Fn(Integer, &Heap, Integer) -> Result<Integer>,
) -> Result<Whole> {
    let (heap, exact) = (&vm.heap, all.iter().all(|n| n.0.is_exact()));
    let result = reduce(all, Whole(identity.into()), |a, b| {
        Ok(Whole(operation(a.integer(heap)?, heap, b.integer(heap)?)?.into()))
    })?;
    Ok(Whole::new(heap, result.integer(heap)?.abs(heap)?, exact))
}

fn exact_integer_sqrt(vm: &Vm, k: Integer) -> Result<Value> {
    if k.is_negative() {
        return Err(Error::out_of_range("an exact integer, 0 or more", k.value()));
    }
    let (root, rest) = k.sqrt(&vm.heap)?;
    Ok(vm.heap.values(&[root.value(), rest.value()]))
}
