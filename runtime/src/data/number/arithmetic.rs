//! The four operations on numbers of any kind. A result is inexact if an operand is.

use super::complex::Complex;
use super::wide::Wide;
use super::{Integer, Rational, Real, circle, mixed};
use crate::memory::value::Kind;
use crate::{Heap, Result, Value};

/// Any number.
#[derive(Clone, Copy)]
pub struct Number(pub(super) Value);

/// Two operands, raised to the lowest level of the tower that holds both.
enum Operands {
    Integers(Integer, Integer),
    Doubles(f64, f64),
    Rationals(Rational, Rational),
    Complexes(Complex, Complex),
    /// A double, and an exact number outside the range of doubles.
    Mixed(Real, Real),
    /// Complex numbers that are not both inexact, or a complex and a real. These go part by part, so
    /// that a real gains no imaginary 0.0, which would spoil signed zeros and infinities.
    Parts,
}

#[inline(always)]
fn operands(a: Number, b: Number) -> Operands {
    if let (Some(m), Some(n)) = (Integer::of(a.0), Integer::of(b.0)) {
        return Operands::Integers(m, n);
    }
    if let (Some(x), Some(y)) = (a.0.as_flonum(), b.0.as_flonum()) {
        return Operands::Doubles(x, y);
    }
    if let (Some(z), Some(w)) = (a.as_inexact_complex(), b.as_inexact_complex()) {
        return Operands::Complexes(z, w);
    }
    mixed_operands(a, b)
}

#[inline(never)]
fn mixed_operands(a: Number, b: Number) -> Operands {
    match (a.real(), b.real()) {
        (Some(x), Some(y)) => match (Rational::of(a.0), Rational::of(b.0)) {
            (Some(p), Some(q)) => Operands::Rationals(p, q),
            _ => match (x.to_f64_in_range(), y.to_f64_in_range()) {
                (Some(x), Some(y)) => Operands::Doubles(x, y),
                _ => Operands::Mixed(x, y),
            },
        },
        _ => Operands::Parts,
    }
}

impl From<Integer> for Number {
    #[inline]
    fn from(n: Integer) -> Number {
        Number(n.value())
    }
}

/// Making and viewing.
impl Number {
    pub const ZERO: Number = Number(Value::ZERO);
    pub const ONE: Number = Number(Value::fixnum(1));

    #[inline]
    pub fn of(value: Value) -> Option<Number> {
        (value.is(Kind::Complex) || Real::of(value).is_some()).then_some(Number(value))
    }

    #[inline]
    pub fn from_f64(heap: &Heap, x: f64) -> Number {
        Number(heap.flonum(x))
    }

    #[inline(always)]
    pub(super) fn from_complex(heap: &Heap, z: Complex) -> Number {
        Number(heap.object(Kind::Complex, [heap.flonum(z.re), heap.flonum(z.im)]).into())
    }

    pub fn rectangular(heap: &Heap, re: Real, im: Real) -> Number {
        if im.0 == Value::ZERO {
            re.number()
        } else if re.is_exact() && im.is_exact() {
            Number(heap.object(Kind::Complex, [re.0, im.0]).into())
        } else {
            Number::from_complex(heap, Complex::new(re.to_f64(), im.to_f64()))
        }
    }

    pub fn polar(heap: &Heap, magnitude: Real, angle: Real) -> Result<Number> {
        if angle.0 == Value::ZERO || magnitude.0 == Value::ZERO {
            return Ok(magnitude.number());
        }
        let z = Complex::polar(magnitude.into(), circle::point(heap, angle)?);
        Ok(Number::from_complex(heap, z.narrow()))
    }

    #[inline]
    pub fn value(self) -> Value {
        self.0
    }

    #[inline]
    pub fn real(self) -> Option<Real> {
        (!self.0.is(Kind::Complex)).then_some(Real(self.0))
    }

    /// The real and the imaginary part.
    #[inline]
    pub fn parts(self) -> (Real, Real) {
        match self.0.as_object(Kind::Complex) {
            Some(z) => (Real(z.get(0)), Real(z.get(1))),
            None => (Real(self.0), Real::ZERO),
        }
    }

    #[inline(always)]
    fn as_inexact_complex(self) -> Option<Complex> {
        let z = self.0.as_object(Kind::Complex)?;
        Some(Complex::new(z.get(0).as_flonum()?, z.get(1).as_flonum()?))
    }

    #[inline]
    pub(super) fn to_complex(self) -> Complex {
        let (re, im) = self.parts();
        Complex::new(re.to_f64(), im.to_f64())
    }

    #[inline]
    pub(super) fn to_wide(self) -> Complex<Wide> {
        let (re, im) = self.parts();
        Complex::new(re.into(), im.into())
    }

    #[inline]
    pub fn is_exact(self) -> bool {
        self.parts().0.is_exact()
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        let (re, im) = self.parts();
        [re, im].iter().all(|part| part.0 == Value::ZERO || part.0.as_flonum() == Some(0.0))
    }

    #[inline]
    pub fn equals(self, other: Number) -> bool {
        let same = |a: Real, b| a.compare(b).is_some_and(|order| order.is_eq());
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        same(a, c) && same(b, d)
    }

    #[inline]
    pub fn exact(self, heap: &Heap) -> Result<Number> {
        self.map_parts(heap, |part| part.exact(heap))
    }

    #[inline]
    pub fn inexact(self, heap: &Heap) -> Number {
        match self.real() {
            Some(x) => x.inexact(heap).number(),
            None => Number::from_complex(heap, self.to_complex()),
        }
    }

    #[inline]
    fn map_parts(self, heap: &Heap, change: impl Fn(Real) -> Result<Real>) -> Result<Number> {
        if let Some(x) = self.real() {
            return change(x).map(Real::number);
        }
        let (re, im) = self.parts();
        Ok(Number::rectangular(heap, change(re)?, change(im)?))
    }
}

/// Arithmetic.
impl Number {
    #[inline]
    pub fn negate(self, heap: &Heap) -> Result<Number> {
        self.map_parts(heap, |part| part.negate(heap))
    }

    pub fn add(self, heap: &Heap, other: Number) -> Result<Number> {
        Ok(match operands(self, other) {
            Operands::Integers(m, n) => m.add(heap, n)?.into(),
            Operands::Doubles(x, y) => Number::from_f64(heap, x + y),
            Operands::Mixed(x, y) => Number::from_f64(heap, mixed::add(x, y)),
            Operands::Rationals(p, q) => Number(p.add(heap, q)?.allocate(heap)),
            Operands::Complexes(z, w) => Number::from_complex(heap, z + w),
            Operands::Parts => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                let im = match (self.real(), other.real()) {
                    (Some(_), _) => d,
                    (_, Some(_)) => b,
                    _ => b.add(heap, d)?,
                };
                Number::rectangular(heap, a.add(heap, c)?, im)
            }
        })
    }

    pub fn subtract(self, heap: &Heap, other: Number) -> Result<Number> {
        Ok(match operands(self, other) {
            Operands::Integers(m, n) => m.subtract(heap, n)?.into(),
            Operands::Doubles(x, y) => Number::from_f64(heap, x - y),
            Operands::Mixed(x, y) => Number::from_f64(heap, mixed::subtract(x, y)),
            Operands::Rationals(p, q) => Number(p.subtract(heap, q)?.allocate(heap)),
            Operands::Complexes(z, w) => Number::from_complex(heap, z - w),
            Operands::Parts if self.real().is_none() && other.real().is_none() => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                Number::rectangular(heap, a.subtract(heap, c)?, b.subtract(heap, d)?)
            }
            Operands::Parts => self.add(heap, other.negate(heap)?)?,
        })
    }

    pub fn multiply(self, heap: &Heap, other: Number) -> Result<Number> {
        Ok(match operands(self, other) {
            Operands::Integers(m, n) => m.multiply(heap, n)?.into(),
            Operands::Doubles(x, y) => Number::from_f64(heap, x * y),
            Operands::Mixed(x, y) => Number::from_f64(heap, mixed::multiply(x, y)),
            Operands::Rationals(p, q) => Number(p.multiply(heap, q)?.allocate(heap)),
            Operands::Complexes(z, w) if (z * w).is_finite() => Number::from_complex(heap, z * w),
            Operands::Complexes(..) | Operands::Parts => self.multiply_parts(heap, other)?,
        })
    }

    #[inline(never)]
    fn multiply_parts(self, heap: &Heap, other: Number) -> Result<Number> {
        match (self.real(), other.real()) {
            (Some(x), _) => other.map_parts(heap, |part| part.multiply(heap, x)),
            (_, Some(y)) => self.map_parts(heap, |part| part.multiply(heap, y)),
            _ if !(self.is_exact() && other.is_exact()) => {
                Ok(Number::from_complex(heap, (self.to_wide() * other.to_wide()).narrow()))
            }
            _ => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                let re = a.multiply(heap, c)?.subtract(heap, b.multiply(heap, d)?)?;
                let im = a.multiply(heap, d)?.add(heap, b.multiply(heap, c)?)?;
                Ok(Number::rectangular(heap, re, im))
            }
        }
    }

    pub fn divide(self, heap: &Heap, other: Number) -> Result<Number> {
        Ok(match operands(self, other) {
            Operands::Integers(m, n) => Number(Rational::new(heap, m, n)?.allocate(heap)),
            Operands::Doubles(x, y) => Number::from_f64(heap, x / y),
            Operands::Mixed(x, y) => Number::from_f64(heap, mixed::divide(x, y)),
            Operands::Rationals(p, q) => {
                Number(p.multiply(heap, q.reciprocal(heap)?)?.allocate(heap))
            }
            Operands::Complexes(z, w) if z.is_moderate() && w.is_moderate() => {
                Number::from_complex(heap, z / w)
            }
            Operands::Complexes(..) | Operands::Parts => self.divide_parts(heap, other)?,
        })
    }

    #[inline(never)]
    fn divide_parts(self, heap: &Heap, other: Number) -> Result<Number> {
        if let Some(y) = other.real() {
            return self.map_parts(heap, |part| part.divide(heap, y));
        }
        if !(self.is_exact() && other.is_exact()) {
            return Ok(Number::from_complex(heap, (self.to_wide() / other.to_wide()).narrow()));
        }
        let (re, im) = other.parts();
        let conjugate = Number::rectangular(heap, re, im.negate(heap)?);
        self.multiply(heap, conjugate)?.divide(heap, other.multiply(heap, conjugate)?)
    }
}

/// The reals are closed under the four operations.
macro_rules! real_operations {
    ($($name:ident)*) => {
        impl Real {$(
            #[inline]
            pub fn $name(self, heap: &Heap, other: Real) -> Result<Real> {
                Ok(Real(self.number().$name(heap, other.number())?.0))
            }
        )*}
    };
}

real_operations!(add subtract multiply divide);
