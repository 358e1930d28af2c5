//! Exponentials, logarithms and trigonometry on numbers of any kind.
//!
//! Each function has one exact argument with an exact result, such as `(exp 0)`. A real argument
//! outside the real domain gives a complex result. No argument overflows on its way in.

use std::f64::consts::PI;

use dashu_int::ops::UnsignedAbs;

use super::complex::{AboutOne, Complex};
use super::real::Form;
use super::wide::Wide;
use super::{Number, Real, circle};
use crate::memory::value::Kind;
use crate::{Error, ErrorKind, Heap, Result, Value};

/// Which real arguments need more than the function on doubles.
#[derive(PartialEq)]
enum Care {
    None,
    HugeAngles,
    /// The real domain ends at -1 and 1.
    Bounds,
}

pub struct Function {
    /// An exact argument and its exact result.
    exact: (Number, Number),
    care: Care,
    real: fn(f64) -> f64,
    complex: fn(&Heap, Real, Real) -> Result<Complex<Wide>>,
}

pub const EXP: Function = Function {
    exact: (Number::ZERO, Number::ONE),
    care: Care::None,
    real: f64::exp,
    complex: |heap, x, y| Ok(Complex::polar(Wide::exp(x.to_f64()), circle::point(heap, y)?)),
};
pub const SIN: Function = Function {
    exact: (Number::ZERO, Number::ZERO),
    care: Care::HugeAngles,
    real: f64::sin,
    complex: |heap, x, y| Ok(Complex::sin(circle::point(heap, x)?, y.into())),
};
pub const COS: Function = Function {
    exact: (Number::ZERO, Number::ONE),
    care: Care::HugeAngles,
    real: f64::cos,
    complex: |heap, x, y| Ok(Complex::cos(circle::point(heap, x)?, y.into())),
};
pub const TAN: Function = Function {
    exact: (Number::ZERO, Number::ZERO),
    care: Care::HugeAngles,
    real: f64::tan,
    complex: |heap, x, y| Ok(Complex::tan(circle::point(heap, x)?, y.into())),
};
pub const ASIN: Function = Function {
    exact: (Number::ZERO, Number::ZERO),
    care: Care::Bounds,
    real: f64::asin,
    complex: |heap, x, y| Ok(Complex::asin(about_one(heap, x)?, y.into())),
};
pub const ACOS: Function = Function {
    exact: (Number::ONE, Number::ZERO),
    care: Care::Bounds,
    real: f64::acos,
    complex: |heap, x, y| Ok(Complex::acos(about_one(heap, x)?, y.into())),
};
pub const ATAN: Function = Function {
    exact: (Number::ZERO, Number::ZERO),
    care: Care::None,
    real: f64::atan,
    complex: |heap, x, y| {
        // The report's formula puts the cut below -i with the left half plane.
        let x = if x.0 == Value::ZERO && y.is_negative() { Wide::from(-0.0) } else { x.into() };
        Ok(Complex::atan(x, about_one(heap, y)?))
    },
};

impl Function {
    #[inline(always)]
    pub fn apply(&self, heap: &Heap, z: Number) -> Result<Number> {
        if z.0 == self.exact.0.0 {
            return Ok(self.exact.1);
        }
        let is_plain = |x: Real, near: f64| match self.care {
            Care::None => true,
            Care::HugeAngles => !circle::is_huge(x),
            Care::Bounds => !(near.abs() > 1.0 || is_almost_one(x, near)),
        };
        match z.real().map(|x| (x, x.to_f64())) {
            Some((x, near)) if is_plain(x, near) => Ok(Number::from_f64(heap, (self.real)(near))),
            _ => self.apply_in_the_plane(heap, z),
        }
    }

    fn apply_in_the_plane(&self, heap: &Heap, z: Number) -> Result<Number> {
        let (x, mut y) = z.parts();
        let mut is_real = z.real().is_some();
        if is_real && self.care == Care::Bounds {
            // The report's formulas put the cut beyond 1 with the lower half plane.
            y = Real::from_f64(heap, if x.is_negative() { 0.0 } else { -0.0 });
            is_real = x.abs(heap)?.compare(Real::ONE).is_some_and(|order| order.is_le());
        }
        let result = (self.complex)(heap, x, y)?.narrow();
        Ok(match is_real {
            true => Number::from_f64(heap, result.re),
            false => Number::from_complex(heap, result),
        })
    }
}

fn about_one(heap: &Heap, x: Real) -> Result<AboutOne> {
    let (one_less, one_more) = (Real::ONE.subtract(heap, x)?, Real::ONE.add(heap, x)?);
    Ok(AboutOne { x: x.into(), one_less: one_less.into(), one_more: one_more.into() })
}

/// Whether `x` is a ratio so close to 1 or -1 that `near`, its double, loses much of the distance.
#[inline]
pub(super) fn is_almost_one(x: Real, near: f64) -> bool {
    (near.abs() - 1.0).abs() < 1e-3 && x.0.is(Kind::Ratio)
}

/// The natural logarithm of the magnitude.
#[inline]
pub(super) fn ln_of_size(x: Real) -> Wide {
    match x.form() {
        Form::Inexact(x) => x.abs().ln().into(),
        Form::Exact(_) if !x.0.is_pointer() => x.to_f64().abs().ln().into(),
        Form::Exact(q) if is_almost_one(x, x.to_f64()) => {
            let denominator = q.denominator.to_unsigned();
            let excess = q.numerator.to_unsigned().as_ibig() - denominator.as_ibig();
            let size = Wide::ratio(&(&excess).unsigned_abs(), &denominator);
            if excess < 0.into() { -size } else { size }.ln_1p()
        }
        Form::Exact(_) => Wide::from(x).abs().ln().into(),
    }
}

pub(super) fn wide_log(z: Number) -> Complex<Wide> {
    match z.real() {
        Some(x) => Complex::new(ln_of_size(x), if x.is_negative() { PI } else { 0.0 }.into()),
        None => z.to_wide().ln(),
    }
}

#[inline]
pub fn log(heap: &Heap, z: Number) -> Number {
    match z.real() {
        _ if z.0 == Number::ONE.0 => Number::ZERO,
        Some(x) if !x.is_negative() => Number::from_f64(heap, ln_of_size(x).to_f64()),
        _ => Number::from_complex(heap, wide_log(z).narrow()),
    }
}

pub fn log_to_base(heap: &Heap, z: Number, base: Number) -> Result<Number> {
    let is_positive = |x: &Real| x.sign().is_some_and(|sign| sign.is_gt());
    let [Some(x), Some(radix)] = [z, base].map(|z| z.real().filter(is_positive)) else {
        return log(heap, z).divide(heap, log(heap, base));
    };
    // A quotient of logarithms would miss whole results, such as that of 1000 to base 10.
    let result = match (is_almost_one(x, x.to_f64()), radix.to_f64()) {
        (false, 2.0) => Wide::from(x).log2(),
        (false, 10.0) => Wide::from(x).log10(),
        _ if radix.0 == Real::ONE.0 => return log(heap, z).divide(heap, Number::ZERO),
        _ => (ln_of_size(x) / ln_of_size(radix)).to_f64(),
    };
    Ok(Number::from_f64(heap, result))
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
    let angle = match (y.to_f64_in_range(), x.to_f64_in_range()) {
        (Some(y), Some(x)) => y.atan2(x),
        _ => Wide::from(y).atan2(x.into()),
    };
    Ok(Number::from_f64(heap, angle))
}

pub fn angle(heap: &Heap, z: Number) -> Result<Number> {
    let (re, im) = z.parts();
    if z.0 == Value::ZERO { Ok(z) } else { atan2(heap, im, re) }
}
