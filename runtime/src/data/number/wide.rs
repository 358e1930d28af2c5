//! Doubles whose exponent has no practical limit, so that only a formula's result can overflow.
//!
//! Scaling by a power of two is exact, so within the range of doubles each operation gives the very
//! bits that theirs does.

use std::f64::consts::{LN_2, LOG10_2};
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::real::Form;
use super::{Rational, Real, double};

/// Far beyond any exact number, and far from the overflow of an `i64`.
const LARGEST_EXPONENT: i64 = 1 << 40;
/// What the doubles `LN_2` and `LOG10_2` lack of the true values.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
const LOG10_2_REST: f64 = -2.803_728_127_785_170_4e-18;
/// Up to here, `exp` and its kin stay within the range of doubles.
const SAFE_POWER: f64 = 700.0;

/// `mantissa * 2^exponent`. The product of two mantissas is in range. Zero, the infinities and NaN
/// have the exponent 0.
#[derive(Clone, Copy)]
pub struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl From<f64> for Wide {
    #[inline]
    fn from(x: f64) -> Wide {
        Wide::new(x, 0)
    }
}

impl From<Real> for Wide {
    #[inline]
    fn from(x: Real) -> Wide {
        match x.form() {
            Form::Inexact(x) => x.into(),
            Form::Exact(q) => x.to_f64_in_range().map_or_else(|| Wide::beyond(q), Wide::from),
        }
    }
}

impl Wide {
    #[inline]
    pub fn new(mantissa: f64, exponent: i64) -> Wide {
        if exponent == 0 && ((1e-150..1e150).contains(&mantissa.abs()) || mantissa == 0.0) {
            return Wide { mantissa, exponent };
        }
        Wide::normal(mantissa, exponent)
    }

    /// With a mantissa from 1 up to 2.
    #[cold]
    fn normal(mantissa: f64, exponent: i64) -> Wide {
        if mantissa == 0.0 || !mantissa.is_finite() {
            return Wide { mantissa, exponent: 0 };
        }
        let (digits, lowest) = double::decompose(mantissa);
        let highest = lowest + i64::from(digits.ilog2());
        Wide {
            mantissa: double::scale(mantissa, -highest),
            exponent: (exponent + highest).clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT),
        }
    }

    #[cold]
    fn beyond(q: Rational) -> Wide {
        let size = Wide::ratio(&q.numerator.to_unsigned(), &q.denominator.to_unsigned());
        if q.numerator.is_negative() { -size } else { size }
    }

    pub fn ratio(numerator: &UBig, denominator: &UBig) -> Wide {
        let exponent = numerator.bit_len() as i64 - denominator.bit_len() as i64;
        let (numerator, denominator) = double::shifted(numerator, denominator, -exponent);
        Wide::new(double::from_fraction(&numerator, &denominator), exponent)
    }

    /// A mantissa from 1 up to 2, and the exponent.
    pub fn split(self) -> (f64, i64) {
        let Wide { mantissa, exponent } = Wide::normal(self.mantissa, self.exponent);
        (mantissa, exponent)
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        if self.exponent == 0 { self.mantissa } else { double::scale(self.mantissa, self.exponent) }
    }

    /// A double that has the sign of this, and is zero, infinite or NaN only if this is.
    #[inline]
    pub fn kind(self) -> f64 {
        self.mantissa
    }

    #[inline]
    pub fn abs(self) -> Wide {
        self.copysign(1.0)
    }

    #[inline]
    pub fn copysign(self, sign: f64) -> Wide {
        Wide { mantissa: self.mantissa.copysign(sign), ..self }
    }

    /// The two mantissas at one exponent, and that. What is negligible beside the other vanishes.
    #[inline]
    pub fn aligned(self, other: Wide) -> (f64, f64, i64) {
        if self.exponent == other.exponent {
            return (self.mantissa, other.mantissa, self.exponent);
        }
        let ((x, m), (y, n)) = (self.split(), other.split());
        let exponent = match (x.is_normal(), y.is_normal()) {
            (true, true) => m.max(n),
            (true, false) => m,
            (false, _) => n,
        };
        (double::scale(x, m - exponent), double::scale(y, n - exponent), exponent)
    }

    #[inline]
    pub fn hypot(self, other: Wide) -> Wide {
        let (x, y, exponent) = self.aligned(other);
        Wide::new(x.hypot(y), exponent)
    }

    #[inline]
    pub fn atan2(self, other: Wide) -> f64 {
        let (y, x, _) = self.aligned(other);
        y.atan2(x)
    }

    #[inline]
    pub fn sqrt(self) -> Wide {
        let odd = if self.exponent & 1 == 1 { 2.0 } else { 1.0 };
        Wide::new((self.mantissa * odd).sqrt(), self.exponent >> 1)
    }

    /// An infinite power gives a number that is merely beyond all others, so zero times it is zero.
    #[inline]
    pub fn exp(power: f64) -> Wide {
        if power.abs() < SAFE_POWER || power.is_nan() {
            return power.exp().into();
        }
        let power = power.clamp(-1e11, 1e11);
        let twos = (power / LN_2).round();
        Wide::new((twos.mul_add(-LN_2, power) - twos * LN_2_REST).exp(), twos as i64)
    }

    #[inline]
    pub fn ln(self) -> f64 {
        self.logarithm(f64::ln, LN_2, LN_2_REST)
    }

    pub fn log2(self) -> f64 {
        self.logarithm(f64::log2, 1.0, 0.0)
    }

    pub fn log10(self) -> f64 {
        self.logarithm(f64::log10, LOG10_2, LOG10_2_REST)
    }

    #[inline]
    fn logarithm(self, log: fn(f64) -> f64, of_two: f64, rest: f64) -> f64 {
        if self.to_f64().is_normal() {
            return log(self.to_f64());
        }
        let (mantissa, exponent) = self.split();
        (exponent as f64).mul_add(of_two, exponent as f64 * rest + log(mantissa))
    }

    pub fn ln_1p(self) -> Wide {
        self.like_identity(f64::ln_1p, 1e300, |x| x.ln().into())
    }

    pub fn asinh(self) -> Wide {
        self.like_identity(f64::asinh, 1e300, |x| (x + x).ln().into())
    }

    pub fn sinh(self) -> Wide {
        self.like_identity(f64::sinh, SAFE_POWER, Wide::cosh)
    }

    pub fn cosh(self) -> Wide {
        match self.to_f64().abs() {
            x if x < SAFE_POWER => x.cosh().into(),
            x => Wide::exp(x) / 2.0.into(),
        }
    }

    /// A function that is the identity near zero, and is odd and `far` from `limit` on.
    #[inline]
    fn like_identity(self, near: fn(f64) -> f64, limit: f64, far: fn(Wide) -> Wide) -> Wide {
        match self.to_f64() {
            x if x.abs() < f64::MIN_POSITIVE => self,
            x if x.abs() < limit => near(x).into(),
            x => far(self.abs()).copysign(x),
        }
    }
}

impl Neg for Wide {
    type Output = Wide;

    #[inline]
    fn neg(self) -> Wide {
        Wide { mantissa: -self.mantissa, ..self }
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline]
    fn add(self, other: Wide) -> Wide {
        let (x, y, exponent) = self.aligned(other);
        Wide::new(x + y, exponent)
    }
}

impl Sub for Wide {
    type Output = Wide;

    #[inline]
    fn sub(self, other: Wide) -> Wide {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, other: Wide) -> Wide {
        Wide::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Wide;

    #[inline]
    fn div(self, other: Wide) -> Wide {
        Wide::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
