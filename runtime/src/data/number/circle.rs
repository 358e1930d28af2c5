//! The point of the unit circle at an angle. A huge exact angle is reduced with as many bits of pi
//! as it needs, since the nearest double may be many turns away.

use std::ops::Range;

use dashu_int::ops::{DivRem, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::complex::Complex;
use super::real::Form;
use super::wide::Wide;
use super::{Rational, Real, double};
use crate::{Heap, Result};

/// The bits of a reduced angle that are right, after the point.
const GUARD_BITS: usize = 192;
/// An exact angle from 2 to this power on is huge.
const HUGE_BITS: usize = 32;

/// Whether the nearest double would not do for an angle.
#[inline]
pub fn is_huge(angle: Real) -> bool {
    if let Some(n) = angle.0.as_fixnum() {
        return n.unsigned_abs() >> f64::MANTISSA_DIGITS != 0;
    }
    let Form::Exact(Rational { numerator, denominator }) = angle.form() else { return false };
    numerator.bits() > denominator.bits() + HUGE_BITS
}

#[inline]
pub fn point(heap: &Heap, angle: Real) -> Result<Complex<Wide>> {
    match angle.form() {
        Form::Exact(q) if is_huge(angle) => reduced(heap, q),
        _ => Ok(Complex::at_angle(angle.into())),
    }
}

#[cold]
fn reduced(heap: &Heap, angle: Rational) -> Result<Complex<Wide>> {
    let bits = angle.numerator.bits() - angle.denominator.bits() + GUARD_BITS;
    let quarter = pi(heap, bits - 1)?;
    let eighth = &quarter >> 1;
    let size = (angle.numerator.to_unsigned() << bits) / angle.denominator.to_unsigned();
    let (quarters, rest) = (size + &eighth).div_rem(quarter);
    let distance = if rest < eighth { &eighth - &rest } else { &rest - &eighth };
    let distance = double::from_limbs(distance.as_words(), -(bits as i64));
    let near = Complex::at_angle(if rest < eighth { -distance } else { distance }.into());
    let Complex { re, im } = (0..quarters % 4u8).fold(near, |z, _| Complex::new(-z.im, z.re));
    Ok(Complex::new(re, if angle.numerator.is_negative() { -im } else { im }))
}

/// Pi times `2^bits`, by the series of the Chudnovskys, each term of which gives 47 bits.
fn pi(heap: &Heap, bits: usize) -> Result<UBig> {
    let [_, denominator, sum] = series(heap, 0..bits as u64 / 47 + 2)?;
    let root = (UBig::from(10_005u32) << (2 * bits)).sqrt();
    Ok((denominator * root * 426_880u32 / sum).unsigned_abs())
}

/// Binary splitting: the products of the terms' two factors, and their sum over the second.
fn series(heap: &Heap, terms: Range<u64>) -> Result<[IBig; 3]> {
    let Range { start: k, end } = terms;
    if end - k > 1 {
        let middle = k.midpoint(end);
        let ([p, q, t], [r, s, u]) = (series(heap, k..middle)?, series(heap, middle..end)?);
        heap.poll()?;
        return Ok([&p * r, q * &s, t * s + p * u]);
    }
    let (p, q) = match k {
        0 => (IBig::ONE, IBig::ONE),
        _ => (
            -IBig::from(6 * k - 5) * (2 * k - 1) * (6 * k - 1),
            IBig::from(k).pow(3) * (640_320u64.pow(3) / 24),
        ),
    };
    let term = &p * (13_591_409 + 545_140_134 * k);
    Ok([p, q, term])
}
