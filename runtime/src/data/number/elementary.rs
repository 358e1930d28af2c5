//! Exponentials, logarithms and trigonometry on numbers of any kind.
//!
//! Each function has one exact argument with an exact result, such as `(exp 0)`. A real argument
//! outside the real domain gives a complex result.

use std::f64::consts::{LN_2, PI};

use super::complex::Complex;
use super::real::Form;
use super::{Number, Real, double};
use crate::{Error, ErrorKind, Heap, Result, Value};

pub struct Function {
    /// An exact argument and its exact result.
    exact: (Number, Number),
    /// Whether the real domain ends at -1 and 1.
    bounded: bool,
    real: fn(f64) -> f64,
    complex: fn(Complex) -> Complex,
}

const fn function(real: fn(f64) -> f64, complex: fn(Complex) -> Complex) -> Function {
    Function { exact: (Number::ZERO, Number::ZERO), bounded: false, real, complex }
}

pub const EXP: Function =
    Function { exact: (Number::ZERO, Number::ONE), ..function(f64::exp, Complex::exp) };
pub const SIN: Function = function(f64::sin, Complex::sin);
pub const COS: Function =
    Function { exact: (Number::ZERO, Number::ONE), ..function(f64::cos, Complex::cos) };
pub const TAN: Function = function(f64::tan, Complex::tan);
pub const ASIN: Function = Function { bounded: true, ..function(f64::asin, Complex::asin) };
pub const ACOS: Function = Function {
    exact: (Number::ONE, Number::ZERO),
    bounded: true,
    ..function(f64::acos, Complex::acos)
};
pub const ATAN: Function = function(f64::atan, Complex::atan);

impl Function {
    #[inline(always)]
    pub fn apply(&self, heap: &Heap, z: Number) -> Number {
        if z.0 == self.exact.0.0 {
            return self.exact.1;
        }
        let argument = match z.real().map(Real::to_f64) {
            // The report's formulas put the cut beyond 1 with the lower half plane.
            Some(x) if self.bounded && x.abs() > 1.0 => Complex::new(x, 0f64.copysign(-x)),
            Some(x) => return Number::from_f64(heap, (self.real)(x)),
            None => z.to_complex(),
        };
        Number::from_complex(heap, (self.complex)(argument))
    }
}

pub fn atan(heap: &Heap, z: Number) -> Number {
    let (re, im) = z.parts();
    if re.0 == Value::ZERO && im.is_negative() {
        // The report's formula puts the cut below -i with the left half plane.
        return Number::from_complex(heap, Complex::new(-0.0, im.to_f64()).atan());
    }
    ATAN.apply(heap, z)
}

/// The natural logarithm of the magnitude, even of an exact number beyond the range of doubles.
pub(super) fn ln_of_size(x: Real) -> f64 {
    let size = x.to_f64().abs();
    match x.form() {
        Form::Exact(q) if !size.is_normal() && !q.numerator.is_zero() => {
            let shift = q.denominator.bits() as i64 - q.numerator.bits() as i64;
            let (numerator, denominator) =
                double::shifted(&q.numerator.to_unsigned(), &q.denominator.to_unsigned(), shift);
            double::from_fraction(&numerator, &denominator).ln() - shift as f64 * LN_2
        }
        _ => size.ln(),
    }
}

#[inline]
pub fn log(heap: &Heap, z: Number) -> Number {
    match z.real() {
        _ if z.0 == Number::ONE.0 => Number::ZERO,
        Some(x) if x.is_negative() => Number::from_complex(heap, Complex::new(ln_of_size(x), PI)),
        Some(x) => Number::from_f64(heap, ln_of_size(x)),
        None => Number::from_complex(heap, z.to_complex().ln()),
    }
}

pub fn log_to_base(heap: &Heap, z: Number, base: Number) -> Result<Number> {
    // A quotient of logarithms would miss whole results, such as that of 1000 to base 10.
    match [z, base].map(|z| z.real().map(Real::to_f64).filter(|x| x.is_normal() && *x > 0.0)) {
        [Some(x), Some(2.0)] => Ok(Number::from_f64(heap, x.log2())),
        [Some(x), Some(10.0)] => Ok(Number::from_f64(heap, x.log10())),
        _ => log(heap, z).divide(heap, log(heap, base)),
    }
}

/// The angle of the point (`x`, `y`).
pub fn atan2(heap: &Heap, y: Real, x: Real) -> Result<Number> {
    if y.0 == Value::ZERO && x.0 == Value::ZERO {
        return Err(Error::new(
            ErrorKind::DivideByZero,
            "the exact point (0, 0) has no angle",
            &[],
        ));
    }
    if y.0 == Value::ZERO && x.is_exact() && !x.is_negative() {
        return Ok(Number::ZERO);
    }
    let (mut y, mut x) = (y, x);
    let in_range = |part: Real| part.0 == Value::ZERO || part.to_f64().is_normal();
    if y.is_exact() && x.is_exact() && !(in_range(y) && in_range(x)) {
        let scale = y.abs(heap)?.add(heap, x.abs(heap)?)?;
        (y, x) = (y.divide(heap, scale)?, x.divide(heap, scale)?);
    }
    Ok(Number::from_f64(heap, y.to_f64().atan2(x.to_f64())))
}

pub fn angle(heap: &Heap, z: Number) -> Result<Number> {
    let (re, im) = z.parts();
    if z.0 == Value::ZERO { Ok(z) } else { atan2(heap, im, re) }
}
