//! The four operations, and their close kin.

use std::cmp::Ordering;

use super::{is_long_and_exact, reduce};
use crate::data::number::{Number, Real};
use crate::machine::primitive::{Rest, primitives};
use crate::{Result, Vm};

primitives! {
    /// Returns the sum of the arguments.
    "+" (z) [folds inline] => sum;
    /// Returns the product of the arguments.
    "*" (z) [folds inline] => product;
    /// Subtracts the other arguments from the first, or negates the only one.
    "-" (z1 z2) [folds inline] => difference;
    /// Divides the first argument by the others, or returns the reciprocal of the only one.
    "/" (z1 z2) [folds inline] => quotient;
    /// Returns `z` plus one.
    "1+" (z) [folds] => |vm: &Vm, z: Number| z.add(&vm.heap, Number::ONE);
    /// Returns `z` minus one.
    "1-" (z) [folds] => |vm: &Vm, z: Number| z.subtract(&vm.heap, Number::ONE);
    /// Returns `z` minus one.
    "-1+" (z) [folds] => |vm: &Vm, z: Number| z.subtract(&vm.heap, Number::ONE);
    /// Returns `z` times itself.
    "square" (z) [folds] => |vm: &Vm, z: Number| z.multiply(&vm.heap, z);
    /// Returns `z` to the third power.
    "cube" (z) [folds] => |vm: &Vm, z: Number| z.multiply(&vm.heap, z)?.multiply(&vm.heap, z);
    /// Returns the absolute value of a real number.
    "abs" (x) [folds inline] => |vm: &Vm, x: Real| x.abs(&vm.heap);
    /// Returns the least argument, made inexact if any argument is.
    "min" (x1 x2) [folds inline] => |vm: &Vm, x: Real, rest: Rest<Real>| extreme(vm, x, rest, Ordering::Less);
    /// Returns the greatest argument, made inexact if any argument is.
    "max" (x1 x2) [folds inline] => |vm: &Vm, x: Real, rest: Rest<Real>| extreme(vm, x, rest, Ordering::Greater);
}

#[inline]
fn sum(vm: &Vm, terms: Rest<Number>) -> Result<Number> {
    reduce(terms, Number::ZERO, |a, b| a.add(&vm.heap, b))
}

#[inline]
fn product(vm: &Vm, factors: Rest<Number>) -> Result<Number> {
    reduce(factors, Number::ONE, |a, b| a.multiply(&vm.heap, b))
}

#[inline]
fn difference(vm: &Vm, first: Number, rest: Rest<Number>) -> Result<Number> {
    match rest.values() {
        [] => first.negate(&vm.heap),
        many if is_long_and_exact(many) && first.is_exact() => {
            first.subtract(&vm.heap, sum(vm, rest)?)
        }
        _ => rest.iter().try_fold(first, |a, b| a.subtract(&vm.heap, b)),
    }
}

#[inline]
fn quotient(vm: &Vm, first: Number, rest: Rest<Number>) -> Result<Number> {
    match rest.values() {
        [] => Number::ONE.divide(&vm.heap, first),
        many if is_long_and_exact(many) && first.is_exact() => {
            first.divide(&vm.heap, product(vm, rest)?)
        }
        _ => rest.iter().try_fold(first, |a, b| a.divide(&vm.heap, b)),
    }
}

#[inline]
fn extreme(vm: &Vm, first: Real, rest: Rest<Real>, wanted: Ordering) -> Real {
    rest.iter().fold(first, |a, b| a.extreme(&vm.heap, b, wanted))
}
