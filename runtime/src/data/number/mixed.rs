//! The four operations on a double and an exact number that lies outside the range of doubles.
//! Converting that first would make it zero or infinite, so the result is rounded instead.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::real::Form;
use super::wide::Wide;
use super::{Real, double};

/// A numerator and a denominator, not in lowest terms.
type Fraction = (IBig, IBig);

#[cold]
pub fn add(x: Real, y: Real) -> f64 {
    rounded(x, y, |(a, b), (c, d)| (a * &d + c * &b, b * d), |x, y| x + y)
}

#[cold]
pub fn subtract(x: Real, y: Real) -> f64 {
    rounded(x, y, |(a, b), (c, d)| (a * &d - c * &b, b * d), |x, y| x - y)
}

#[cold]
pub fn multiply(x: Real, y: Real) -> f64 {
    rounded(x, y, |(a, b), (c, d)| (a * c, b * d), |x, y| x * y)
}

#[cold]
pub fn divide(x: Real, y: Real) -> f64 {
    rounded(x, y, |(a, b), (c, d)| (a * d, b * c), |x, y| x / y)
}

/// `inexact` is for what fractions lack: signed zeros, infinities and NaN.
fn rounded(
    x: Real,
    y: Real,
    exact: fn(Fraction, Fraction) -> Fraction,
    inexact: fn(Wide, Wide) -> Wide,
) -> f64 {
    match fraction(x).zip(fraction(y)).map(|(p, q)| exact(p, q)) {
        Some((numerator, denominator)) if !numerator.is_zero() && !denominator.is_zero() => {
            let is_negative = numerator.sign() != denominator.sign();
            let size =
                double::from_fraction(&numerator.unsigned_abs(), &denominator.unsigned_abs());
            if is_negative { -size } else { size }
        }
        _ => inexact(x.into(), y.into()).to_f64(),
    }
}

fn fraction(x: Real) -> Option<Fraction> {
    match x.form() {
        Form::Exact(q) => Some((q.numerator.to_big(), q.denominator.to_big())),
        Form::Inexact(x) => x.is_finite().then(|| {
            let (size, denominator) = double::to_fraction(x);
            (if x < 0.0 { -size } else { size.into() }, denominator.into())
        }),
    }
}
