//! Classifying and comparing numbers.

use std::cmp::Ordering;

use super::Whole;
use crate::data::number::{Integer, Number, Real, is_number};
use crate::machine::primitive::{Rest, chain, primitives};
use crate::{Result, Value, Vm};

primitives! {
    /// Tells whether the argument is a number.
    "number?" (object) [pure folds inline] => |_: &Vm, object: Value| is_number(object);
    /// Tells whether the argument is a complex number, as every number is.
    "complex?" (object) [pure folds] => |_: &Vm, object: Value| is_number(object);
    /// Tells whether the argument is a number whose imaginary part is an exact zero.
    "real?" (object) [pure folds] => |_: &Vm, object: Value| Real::of(object).is_some();
    /// Tells whether the argument is a real number other than an infinity or NaN.
    "rational?" (object) [pure folds] => |_: &Vm, object: Value| Real::of(object).is_some_and(Real::is_finite);
    /// Tells whether the argument is an integer, exact or not.
    "integer?" (object) [pure folds inline] => |_: &Vm, object: Value| Whole::of(object).is_some();
    /// Tells whether the argument is an exact integer.
    "exact-integer?" (object) [pure folds inline] => |_: &Vm, object: Value| Integer::of(object).is_some();
    /// Tells whether a number is exact.
    "exact?" (z) [folds] => |_: &Vm, z: Number| z.is_exact();
    /// Tells whether a number is inexact.
    "inexact?" (z) [folds] => |_: &Vm, z: Number| !z.is_exact();
    /// Tells whether neither part of a number is an infinity or NaN.
    "finite?" (z) [folds] => |_: &Vm, z: Number| !either_part(z, |x| !x.is_finite());
    /// Tells whether either part of a number is an infinity.
    "infinite?" (z) [folds] => |_: &Vm, z: Number| either_part(z, |x| !x.is_finite() && !x.is_nan());
    /// Tells whether either part of a number is NaN.
    "nan?" (z) [folds] => |_: &Vm, z: Number| either_part(z, Real::is_nan);
    /// Tells whether a number is zero.
    "zero?" (z) [folds inline] => |_: &Vm, z: Number| z.is_zero();
    /// Tells whether a real number is above zero.
    "positive?" (x) [folds inline] => |_: &Vm, x: Real| x.sign() == Some(Ordering::Greater);
    /// Tells whether a real number is below zero.
    "negative?" (x) [folds inline] => |_: &Vm, x: Real| x.is_negative();
    /// Tells whether an integer is odd.
    "odd?" (n) [folds inline] => is_odd;
    /// Tells whether an integer is even.
    "even?" (n) [folds inline] => |vm: &Vm, n: Whole| is_odd(vm, n).map(|odd| !odd);
    /// Tells whether the arguments are all numerically equal.
    "=" (z1 z2) [folds inline] => |_: &Vm, z: Number, rest: Rest<Number>| chain(z, rest, Number::equals);
    /// Tells whether each argument is less than the next.
    "<" (x1 x2) [folds inline] => |_: &Vm, x: Real, rest: Rest<Real>| ordered(x, rest, Ordering::is_lt);
    /// Tells whether each argument is greater than the next.
    ">" (x1 x2) [folds inline] => |_: &Vm, x: Real, rest: Rest<Real>| ordered(x, rest, Ordering::is_gt);
    /// Tells whether each argument is less than or equal to the next.
    "<=" (x1 x2) [folds inline] => |_: &Vm, x: Real, rest: Rest<Real>| ordered(x, rest, Ordering::is_le);
    /// Tells whether each argument is greater than or equal to the next.
    ">=" (x1 x2) [folds inline] => |_: &Vm, x: Real, rest: Rest<Real>| ordered(x, rest, Ordering::is_ge);
}

fn either_part(z: Number, test: impl Fn(Real) -> bool) -> bool {
    let (re, im) = z.parts();
    test(re) || test(im)
}

#[inline]
fn is_odd(vm: &Vm, n: Whole) -> Result<bool> {
    Ok(n.integer(&vm.heap)?.is_odd())
}

#[inline(always)]
fn ordered(first: Real, rest: Rest<Real>, test: impl Fn(Ordering) -> bool) -> bool {
    chain(first, rest, |a, b| a.compare(b).is_some_and(&test))
}
