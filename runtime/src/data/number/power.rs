//! Powers and roots, which stay exact where they can.

use std::f64::consts::TAU;

use super::complex::Complex;
use super::elementary::{is_almost_one, ln_of_size, wide_log};
use super::integer::check_size;
use super::real::Form;
use super::wide::Wide;
use super::{Integer, Number, Rational, Real, Rounding, circle, double};
use crate::{Error, Heap, Result};

/// Roots other than square roots are sought only up to this degree and this many bits, beyond
/// which Newton's method is slow. Past them the result is inexact.
const ROOT_DEGREE: i64 = 64;
const ROOT_BITS: usize = 1 << 16;

impl Number {
    /// The root with a positive real part, or else with an imaginary part that is not negative.
    #[inline]
    pub fn sqrt(self, heap: &Heap) -> Result<Number> {
        match self.real() {
            Some(x) if x.is_negative() => {
                Ok(Number::rectangular(heap, Real::ZERO, real_sqrt(heap, x.negate(heap)?)?))
            }
            Some(x) => real_sqrt(heap, x).map(Real::number),
            None => complex_sqrt(heap, self),
        }
    }

    pub fn magnitude(self, heap: &Heap) -> Result<Real> {
        let (re, im) = self.parts();
        match self.real() {
            Some(x) => x.abs(heap),
            None if self.is_exact() => {
                real_sqrt(heap, re.multiply(heap, re)?.add(heap, im.multiply(heap, im)?)?)
            }
            None => Ok(Real::from_f64(heap, re.to_f64().hypot(im.to_f64()))),
        }
    }

    pub fn expt(self, heap: &Heap, exponent: Number) -> Result<Number> {
        if let Some(n) = Integer::of(exponent.0) {
            return integer_power(heap, self, n);
        }
        if let (Some(base), Some(power)) = (Rational::of(self.0), Rational::of(exponent.0))
            && let Some(root) = exact_root(heap, base, power.denominator)?
        {
            return integer_power(heap, root, power.numerator);
        }
        match (self.real(), exponent.real()) {
            (Some(x), Some(y)) if !x.is_negative() || y.is_integer() || !y.is_finite() => {
                Ok(Number::from_f64(heap, real_power(heap, x, y)?.to_f64()))
            }
            (Some(x), Some(y)) if circle::is_huge(y) => {
                let turns = y.divide(heap, Integer::small(2).into())?;
                let rest = turns.subtract(heap, turns.round(heap, Rounding::Nearest)?)?;
                let point = Complex::at_angle(Wide::from(rest) * TAU.into());
                let size = real_power(heap, x.negate(heap)?, y)?;
                Ok(Number::from_complex(heap, Complex::polar(size, point).narrow()))
            }
            _ => power_by_logarithm(heap, self, exponent),
        }
    }
}

/// `y` is no exact integer, and the power is real.
#[inline]
fn real_power(heap: &Heap, x: Real, y: Real) -> Result<Wide> {
    let power = match y.to_f64() {
        zero @ 0.0 if y.is_exact() => f64::MIN_POSITIVE.copysign(zero),
        near => near,
    };
    let size = match x.to_f64_in_range() {
        Some(base) if !is_almost_one(x, base) => return Ok(base.powf(power).into()),
        // The exponent of the base is multiplied exactly, since its error would grow.
        None if power.abs() < 2.0 => {
            let (mantissa, twos) = Wide::from(x).split();
            let twos = y.exact(heap)?.multiply(heap, Integer::small(twos).into())?;
            let whole = twos.round(heap, Rounding::Nearest)?;
            let rest = twos.subtract(heap, whole)?.to_f64().exp2();
            Wide::new(mantissa.abs().powf(power) * rest, whole.to_f64() as i64)
        }
        _ => Wide::exp((Wide::from(y) * ln_of_size(x)).to_f64()),
    };
    Ok(size.copysign(if x.is_negative() { (-1f64).powf(power) } else { 1.0 }))
}

fn power_by_logarithm(heap: &Heap, base: Number, exponent: Number) -> Result<Number> {
    if base.is_zero() {
        return complex_power_of_zero(heap, base, exponent);
    }
    Ok(Number::from_complex(heap, (exponent.to_wide() * wide_log(base)).exp().narrow()))
}

/// `x` is not negative.
#[inline]
fn real_sqrt(heap: &Heap, x: Real) -> Result<Real> {
    match x.form() {
        Form::Inexact(x) => Ok(Real::from_f64(heap, x.sqrt())),
        Form::Exact(q) => rational_sqrt(heap, q),
    }
}

fn rational_sqrt(heap: &Heap, q: Rational) -> Result<Real> {
    if let (numerator, rest) = q.numerator.sqrt(heap)?
        && rest.is_zero()
        && let (denominator, rest) = q.denominator.sqrt(heap)?
        && rest.is_zero()
    {
        return Ok(Real::from_rational(heap, Rational { numerator, denominator }));
    }
    let root = if q.denominator.is_one() && q.numerator.bits() <= f64::MANTISSA_DIGITS as usize {
        q.to_f64().sqrt()
    } else {
        double::sqrt_of_fraction(&q.numerator.to_unsigned(), &q.denominator.to_unsigned())
    };
    Ok(Real::from_f64(heap, root))
}

fn complex_sqrt(heap: &Heap, z: Number) -> Result<Number> {
    let (re, im) = z.parts();
    if z.is_exact()
        && let magnitude = z.magnitude(heap)?
        && magnitude.is_exact()
    {
        let two = Integer::small(2).into();
        let x = real_sqrt(heap, magnitude.add(heap, re)?.divide(heap, two)?)?;
        if x.is_exact() || (1e-300..1e300).contains(&x.to_f64()) {
            return Ok(Number::rectangular(heap, x, im.divide(heap, x.multiply(heap, two)?)?));
        }
    }
    let Complex { re, im } = z.to_wide().sqrt().narrow();
    Ok(Number::from_complex(heap, Complex::new(re, if re == 0.0 { im.abs() } else { im })))
}

/// The principal root of this degree, if it is exact.
fn exact_root(heap: &Heap, base: Rational, degree: Integer) -> Result<Option<Number>> {
    let number = Number(base.allocate(heap));
    let degree = match degree.as_fixnum() {
        _ if number.is_zero() || number.0 == Number::ONE.0 => return Ok(Some(number)),
        Some(2) => return Ok(Some(number.sqrt(heap)?).filter(|root| root.is_exact())),
        Some(degree @ ..=ROOT_DEGREE) if !base.numerator.is_negative() => degree as usize,
        _ => return Ok(None),
    };
    let root = |n: Integer| {
        let n = (n.bits() <= ROOT_BITS).then(|| n.to_big())?;
        Some(n.nth_root(degree)).filter(|root| root.pow(degree) == n)
    };
    let (Some(numerator), Some(denominator)) = (root(base.numerator), root(base.denominator))
    else {
        return Ok(None);
    };
    let numerator = Integer::from_big(heap, &numerator)?;
    let denominator = Integer::from_big(heap, &denominator)?;
    Ok(Some(Number(Rational { numerator, denominator }.allocate(heap))))
}

fn integer_power(heap: &Heap, base: Number, exponent: Integer) -> Result<Number> {
    match base.real().map(Real::form) {
        Some(Form::Exact(q)) => Ok(Number(q.pow(heap, exponent)?.allocate(heap))),
        Some(Form::Inexact(x)) => {
            // A large exponent loses its parity as a double.
            let size = x.abs().powf(exponent.to_f64());
            Ok(Number::from_f64(heap, if exponent.is_odd() { size.copysign(x) } else { size }))
        }
        None => complex_power(heap, base, exponent),
    }
}

fn complex_power(heap: &Heap, base: Number, mut exponent: Integer) -> Result<Number> {
    let (re, im) = base.parts();
    if let (Some(p), Some(q)) = (Rational::of(re.0), Rational::of(im.0)) {
        // Each factor adds at least this many bits to some part, and only i and -i add none.
        let growth = (base.to_wide().magnitude().log2())
            .max(p.denominator.log2().max(q.denominator.log2()) / 2.0);
        if growth == 0.0 {
            exponent = exponent.modulo(heap, Integer::small(4))?;
        }
        check_size((growth * exponent.to_f64().abs()) as usize)?;
    }
    let Complex { re, im } = base.to_complex();
    if exponent.as_fixnum().is_none() && re * im == 0.0 && (re + im).abs() == 1.0 {
        exponent = exponent.modulo(heap, Integer::small(4))?;
    }
    let Some(count) = exponent.as_fixnum().map(i64::unsigned_abs) else {
        return power_by_logarithm(heap, base, exponent.into());
    };
    if count == 0 {
        return Ok(if base.is_exact() { Number::ONE } else { Number::ONE.inexact(heap) });
    }
    if base.is_exact() {
        let power = by_squaring(base, count, |z, w| z.multiply(heap, w))?;
        return if exponent.is_negative() { Number::ONE.divide(heap, power) } else { Ok(power) };
    }
    let power = by_squaring(base.to_wide(), count, |z, w| Ok(z * w))?;
    let power = if exponent.is_negative() { Number::ONE.to_wide() / power } else { power };
    Ok(Number::from_complex(heap, power.narrow()))
}

/// `count` is not zero.
fn by_squaring<T: Copy>(base: T, count: u64, multiply: impl Fn(T, T) -> Result<T>) -> Result<T> {
    (0..count.ilog2()).rev().try_fold(base, |power, bit| {
        let square = multiply(power, power)?;
        if count >> bit & 1 == 1 { multiply(square, base) } else { Ok(square) }
    })
}

fn complex_power_of_zero(heap: &Heap, zero: Number, exponent: Number) -> Result<Number> {
    if exponent.is_zero() {
        return Ok(Number::ONE.inexact(heap));
    }
    if !exponent.parts().0.sign().is_some_and(|sign| sign.is_gt()) {
        return Err(Error::out_of_range(
            "an exponent with a positive real part for a base of zero",
            exponent.0,
        ));
    }
    Ok(if zero.is_exact() && exponent.is_exact() { zero } else { Number::ZERO.inexact(heap) })
}
