//! Real numbers: order, rounding and exactness.

use std::cmp::Ordering;

use super::{Integer, Number, Rational, Rounding};
use crate::memory::value::Kind;
use crate::{Error, Heap, Result, Value};

/// An exact rational or a double.
#[derive(Clone, Copy)]
pub struct Real(pub(super) Value);

pub(super) enum Form {
    Exact(Rational),
    Inexact(f64),
}

impl From<Integer> for Real {
    #[inline]
    fn from(n: Integer) -> Real {
        Real(n.value())
    }
}

impl Real {
    pub const ZERO: Real = Real(Value::ZERO);
    pub const ONE: Real = Real(Value::fixnum(1));

    #[inline]
    pub fn of(value: Value) -> Option<Real> {
        let is_real = match value.kind() {
            Some(kind) => matches!(kind, Kind::Flonum | Kind::Bignum | Kind::Ratio),
            None => value.as_fixnum().is_some() || value.as_flonum().is_some(),
        };
        is_real.then_some(Real(value))
    }

    #[inline]
    pub fn from_f64(heap: &Heap, x: f64) -> Real {
        Real(heap.flonum(x))
    }

    #[inline]
    pub(crate) fn from_rational(heap: &Heap, q: Rational) -> Real {
        Real(q.allocate(heap))
    }

    #[inline]
    pub fn value(self) -> Value {
        self.0
    }

    #[inline]
    pub fn number(self) -> Number {
        Number(self.0)
    }

    #[inline]
    pub(super) fn form(self) -> Form {
        match self.0.as_flonum() {
            Some(x) => Form::Inexact(x),
            None => Form::Exact(Rational::of(self.0).expect("a real is a double or a rational")),
        }
    }

    #[inline]
    pub fn is_exact(self) -> bool {
        self.0.as_flonum().is_none()
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.0.as_flonum().is_none_or(f64::is_finite)
    }

    #[inline]
    pub fn is_nan(self) -> bool {
        self.0.as_flonum().is_some_and(f64::is_nan)
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self.0.as_flonum().map_or(!self.0.is(Kind::Ratio), |x| x.fract() == 0.0)
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        if let Some(n) = self.0.as_fixnum() {
            return n as f64;
        }
        match self.form() {
            Form::Inexact(x) => x,
            Form::Exact(q) => q.to_f64(),
        }
    }

    /// The nearest double, unless that has lost the number's size or some of its precision.
    #[inline]
    pub(super) fn to_f64_in_range(self) -> Option<f64> {
        let near = self.to_f64();
        (!self.0.is_pointer() || near.is_normal() || !self.is_exact()).then_some(near)
    }

    #[inline]
    pub fn inexact(self, heap: &Heap) -> Real {
        if self.is_exact() { Real::from_f64(heap, self.to_f64()) } else { self }
    }

    /// The exact value, which an infinity or NaN lacks.
    #[inline]
    pub(crate) fn rational(self, heap: &Heap) -> Result<Rational> {
        match self.form() {
            Form::Exact(q) => Ok(q),
            Form::Inexact(x) if x.abs() < 1e18 && x as i64 as f64 == x => {
                Ok(Integer::small(x as i64).into())
            }
            Form::Inexact(x) if x.is_finite() => Rational::from_f64(heap, x),
            Form::Inexact(_) => Err(Error::out_of_range("a finite number", self.0)),
        }
    }

    #[inline]
    pub fn exact(self, heap: &Heap) -> Result<Real> {
        Ok(if self.is_exact() { self } else { Real::from_rational(heap, self.rational(heap)?) })
    }

    /// How it compares with zero; NaN does not.
    #[inline]
    pub fn sign(self) -> Option<Ordering> {
        match self.form() {
            Form::Exact(q) => Some(q.numerator.compare(Integer::ZERO)),
            Form::Inexact(x) => x.partial_cmp(&0.0),
        }
    }

    #[inline]
    pub fn compare(self, other: Real) -> Option<Ordering> {
        if let (Some(a), Some(b)) = (Integer::of(self.0), Integer::of(other.0)) {
            return Some(a.compare(b));
        }
        match (self.form(), other.form()) {
            (Form::Inexact(x), Form::Inexact(y)) => x.partial_cmp(&y),
            (Form::Exact(p), Form::Exact(q)) => Some(p.compare(q)),
            (Form::Exact(p), Form::Inexact(y)) => p.compare_f64(y),
            (Form::Inexact(x), Form::Exact(q)) => q.compare_f64(x).map(Ordering::reverse),
        }
    }

    /// The greater or the lesser, as `wanted` says. It is inexact, or NaN, if either is.
    #[inline]
    pub fn extreme(self, heap: &Heap, other: Real, wanted: Ordering) -> Real {
        let winner =
            if other.is_nan() || other.compare(self) == Some(wanted) { other } else { self };
        if self.is_exact() && other.is_exact() { winner } else { winner.inexact(heap) }
    }

    #[inline]
    pub fn negate(self, heap: &Heap) -> Result<Real> {
        Ok(match self.form() {
            Form::Exact(q) => Real::from_rational(heap, q.negate(heap)?),
            Form::Inexact(x) => Real::from_f64(heap, -x),
        })
    }

    #[inline]
    pub fn abs(self, heap: &Heap) -> Result<Real> {
        match self.form() {
            Form::Inexact(x) => Ok(Real::from_f64(heap, x.abs())),
            Form::Exact(q) if q.numerator.is_negative() => self.negate(heap),
            Form::Exact(_) => Ok(self),
        }
    }

    #[inline]
    pub(crate) fn round(self, heap: &Heap, rounding: Rounding) -> Result<Real> {
        let rounded = match (self.form(), rounding) {
            (Form::Exact(q), _) => return Ok(q.round(heap, rounding)?.into()),
            (Form::Inexact(x), Rounding::Floor) => x.floor(),
            (Form::Inexact(x), Rounding::Ceiling) => x.ceil(),
            (Form::Inexact(x), Rounding::Truncate) => x.trunc(),
            (Form::Inexact(x), Rounding::Nearest) => x.round_ties_even(),
        };
        Ok(Real::from_f64(heap, rounded))
    }

    /// The simplest rational that differs from `self` by no more than `tolerance`.
    pub fn rationalize(self, heap: &Heap, tolerance: Real) -> Result<Real> {
        match (self.is_finite(), tolerance.is_finite()) {
            (true, true) => {}
            (false, true) => return Ok(self),
            (true, false) if !tolerance.is_nan() => return Ok(Real::from_f64(heap, 0.0)),
            _ => return Ok(Real::from_f64(heap, f64::NAN)),
        }
        let (middle, radius) = (self.rational(heap)?, tolerance.abs(heap)?.rational(heap)?);
        let (low, high) = (middle.subtract(heap, radius)?, middle.add(heap, radius)?);
        let simplest = Real::from_rational(heap, Rational::simplest(heap, low, high)?);
        Ok(if self.is_exact() && tolerance.is_exact() { simplest } else { simplest.inexact(heap) })
    }
}
