//! Between doubles and exact magnitudes. Each conversion rounds once, to nearest and ties to even.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, DivRem, SquareRootRem};

const PRECISION: i64 = 53;
/// The exponent of the least double above zero.
const LEAST_EXPONENT: i64 = -1074;

/// The magnitude of a finite double as `mantissa * 2^exponent`, with the mantissa odd or both 0.
pub fn decompose(x: f64) -> (u64, i64) {
    let (field, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i64, x.to_bits() & ((1 << 52) - 1));
    let mantissa = if field == 0 { fraction } else { fraction | 1 << 52 };
    if mantissa == 0 {
        return (0, 0);
    }
    let zeros = mantissa.trailing_zeros();
    (mantissa >> zeros, field.max(1) - 1 + LEAST_EXPONENT + i64::from(zeros))
}

/// The magnitude of a finite double as a numerator and a denominator.
pub fn to_fraction(x: f64) -> (UBig, UBig) {
    let (mantissa, exponent) = decompose(x);
    shifted(&mantissa.into(), &UBig::ONE, exponent)
}

/// `x * 2^exponent`.
pub fn scale(x: f64, exponent: i64) -> f64 {
    if x == 0.0 || !x.is_finite() {
        return x;
    }
    let (mantissa, lowest) = decompose(x);
    round(mantissa.into(), lowest + exponent).copysign(x)
}

/// `limbs * 2^exponent`.
pub fn from_limbs(limbs: &[u64], exponent: i64) -> f64 {
    match limbs {
        [] => 0.0,
        [only] => round((*only).into(), exponent),
        [rest @ .., low, high] => {
            let sticky = rest.iter().any(|limb| *limb != 0);
            let mantissa = u128::from(*high) << 64 | u128::from(*low) | u128::from(sticky);
            round(mantissa, exponent + 64 * rest.len() as i64)
        }
    }
}

/// The denominator is not zero.
pub fn from_fraction(numerator: &UBig, denominator: &UBig) -> f64 {
    let shift = 66 + denominator.bit_len() as i64 - numerator.bit_len() as i64;
    let (numerator, denominator) = shifted(numerator, denominator, shift);
    let (quotient, rest) = numerator.div_rem(denominator);
    from_limbs((quotient | UBig::from(!rest.is_zero())).as_words(), -shift)
}

/// The square root of a fraction, which may itself lie outside the range of doubles.
pub fn sqrt_of_fraction(numerator: &UBig, denominator: &UBig) -> f64 {
    let shift = 66 + (denominator.bit_len() as i64 - numerator.bit_len() as i64) / 2;
    let (numerator, denominator) = shifted(numerator, denominator, 2 * shift);
    let (quotient, rest) = numerator.div_rem(denominator);
    let (root, more) = quotient.sqrt_rem();
    from_limbs((root | UBig::from(!rest.is_zero() || !more.is_zero())).as_words(), -shift)
}

/// A fraction times `2^shift`.
pub fn shifted(numerator: &UBig, denominator: &UBig, shift: i64) -> (UBig, UBig) {
    (numerator << shift.max(0) as usize, denominator << (-shift).max(0) as usize)
}

/// `mantissa * 2^exponent`. A caller that dropped bits sets the lowest, which breaks a false tie.
fn round(mantissa: u128, exponent: i64) -> f64 {
    let bits = i64::from(128 - mantissa.leading_zeros());
    let dropped = (bits - PRECISION).max(LEAST_EXPONENT - exponent).max(0);
    if dropped > bits {
        return 0.0;
    }
    let mut kept = mantissa.unbounded_shr(dropped as u32);
    if dropped > 0 {
        let half = 1 << (dropped - 1);
        let up = mantissa & half != 0 && (mantissa & (half - 1) != 0 || kept & 1 == 1);
        kept += u128::from(up);
    }
    kept as u64 as f64 * power_of_two(exponent + dropped)
}

fn power_of_two(exponent: i64) -> f64 {
    match exponent {
        1024.. => f64::INFINITY,
        -1022.. => f64::from_bits(((exponent + 1023) as u64) << 52),
        _ => f64::from_bits(1 << (exponent - LEAST_EXPONENT)),
    }
}
