//! Powers and roots, which stay exact where they can.

use super::complex::Complex;
use super::elementary::{ln_of_size, log};
use super::integer::check_size;
use super::real::Form;
use super::{Integer, Number, Rational, Real, double};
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
            None => Ok(Real::from_f64(heap, self.to_complex().magnitude())),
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
        if let (Some(x), Some(y)) = (self.real(), exponent.real())
            && (!x.is_negative() || y.is_integer() || !y.is_finite())
        {
            let (base, y) = (x.to_f64(), y.to_f64());
            let out_of_range = x.is_exact() && !self.is_zero() && !base.is_normal();
            let power = match out_of_range {
                true => (y * ln_of_size(x)).exp() * base.signum().powf(y),
                false => base.powf(y),
            };
            return Ok(Number::from_f64(heap, power));
        }
        if self.is_zero() {
            return complex_power_of_zero(heap, self, exponent);
        }
        let logarithm = log(heap, self).to_complex();
        Ok(Number::from_complex(heap, (exponent.to_complex() * logarithm).exp()))
    }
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
        return Ok(Number::rectangular(heap, x, im.divide(heap, x.multiply(heap, two)?)?));
    }
    let Complex { re, im } = z.to_complex().sqrt();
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
        let growth = (base.to_complex().magnitude().min(f64::MAX).log2())
            .max(p.denominator.log2().max(q.denominator.log2()) / 2.0);
        if growth == 0.0 {
            exponent = exponent.modulo(heap, Integer::small(4))?;
        }
        check_size((growth * exponent.to_f64().abs()) as usize)?;
    }
    let Some(count) = exponent.as_fixnum().map(i64::unsigned_abs) else {
        return base.expt(heap, Number::from_f64(heap, exponent.to_f64()));
    };
    let Some(top) = count.checked_ilog2() else {
        return Ok(if base.is_exact() { Number::ONE } else { Number::ONE.inexact(heap) });
    };
    let mut power = base;
    for bit in (0..top).rev() {
        power = power.multiply(heap, power)?;
        if count >> bit & 1 == 1 {
            power = power.multiply(heap, base)?;
        }
    }
    if exponent.is_negative() { Number::ONE.divide(heap, power) } else { Ok(power) }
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
