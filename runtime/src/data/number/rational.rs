//! Exact rationals.

use std::cmp::Ordering;
use std::mem;

use dashu_int::UBig;
use dashu_int::ops::DivRem;

use super::{Integer, division_by_zero, double};
use crate::memory::value::Kind;
use crate::{Heap, Result, Value};

/// A fraction in lowest terms. The denominator is positive, and is 1 for an integer.
#[derive(Clone, Copy)]
pub struct Rational {
    pub numerator: Integer,
    pub denominator: Integer,
}

#[derive(Clone, Copy)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// To nearest, and ties to even.
    Nearest,
}

impl From<Integer> for Rational {
    #[inline]
    fn from(numerator: Integer) -> Rational {
        Rational { numerator, denominator: Integer::ONE }
    }
}

impl Rational {
    #[inline]
    pub fn of(value: Value) -> Option<Rational> {
        let Some(ratio) = value.as_object(Kind::Ratio) else {
            return Integer::of(value).map(Rational::from);
        };
        Some(Rational { numerator: Integer::part(ratio, 0), denominator: Integer::part(ratio, 1) })
    }

    /// The quotient of any two integers.
    pub fn new(heap: &Heap, numerator: Integer, denominator: Integer) -> Result<Rational> {
        if denominator.is_zero() {
            return Err(division_by_zero());
        }
        let mut common = numerator.gcd(heap, denominator)?;
        if denominator.is_negative() {
            common = common.negate(heap)?;
        }
        Ok(Rational {
            numerator: numerator.quotient(heap, common)?,
            denominator: denominator.quotient(heap, common)?,
        })
    }

    /// `x` is finite.
    pub fn from_f64(heap: &Heap, x: f64) -> Result<Rational> {
        let (mantissa, exponent) = double::decompose(x);
        let mantissa = Integer::small(if x < 0.0 { -(mantissa as i64) } else { mantissa as i64 });
        Ok(Rational {
            numerator: mantissa.shift(heap, Integer::small(exponent.max(0)))?,
            denominator: Integer::ONE.shift(heap, Integer::small((-exponent).max(0)))?,
        })
    }

    pub fn allocate(self, heap: &Heap) -> Value {
        if self.denominator.is_one() {
            return self.numerator.value();
        }
        heap.object(Kind::Ratio, [self.numerator.value(), self.denominator.value()]).into()
    }

    pub fn to_f64(self) -> f64 {
        let Rational { numerator, denominator } = self;
        if denominator.is_one() {
            return numerator.to_f64();
        }
        if numerator.bits().max(denominator.bits()) <= f64::MANTISSA_DIGITS as usize {
            return numerator.to_f64() / denominator.to_f64();
        }
        let size = double::from_fraction(&numerator.to_unsigned(), &denominator.to_unsigned());
        if numerator.is_negative() { -size } else { size }
    }

    pub fn compare(self, other: Rational) -> Ordering {
        let (a, b, c, d) = (self.numerator, self.denominator, other.numerator, other.denominator);
        if let (Some((a, b)), Some((c, d))) = (a.fixnums(b), c.fixnums(d)) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        if b.compare(d).is_eq() {
            return a.compare(c);
        }
        (a.to_big() * d.to_big()).cmp(&(c.to_big() * b.to_big()))
    }

    /// Compares without rounding, so that `=` and `<` are transitive.
    pub fn compare_f64(self, x: f64) -> Option<Ordering> {
        // Rounding keeps order, so only a tie needs a closer look.
        match self.to_f64().partial_cmp(&x)? {
            Ordering::Equal if x.is_infinite() => 0.0.partial_cmp(&x),
            Ordering::Equal => Some(match self.numerator.as_fixnum() {
                Some(n) if self.denominator.is_one() => n.cmp(&(x as i64)),
                _ => {
                    let (numerator, denominator) = double::to_fraction(x);
                    let order = (self.numerator.to_unsigned() * denominator)
                        .cmp(&(numerator * self.denominator.to_unsigned()));
                    if self.numerator.is_negative() { order.reverse() } else { order }
                }
            }),
            order => Some(order),
        }
    }

    pub fn negate(self, heap: &Heap) -> Result<Rational> {
        Ok(Rational { numerator: self.numerator.negate(heap)?, ..self })
    }

    pub fn reciprocal(self, heap: &Heap) -> Result<Rational> {
        let Rational { numerator: denominator, denominator: numerator } = self;
        if denominator.is_zero() {
            return Err(division_by_zero());
        }
        if !denominator.is_negative() {
            return Ok(Rational { numerator, denominator });
        }
        Ok(Rational { numerator: numerator.negate(heap)?, denominator: denominator.negate(heap)? })
    }

    /// Like `multiply`, this cancels early to keep its gcds small (Knuth, TAOCP 4.5.1).
    pub fn add(self, heap: &Heap, other: Rational) -> Result<Rational> {
        let shared = self.denominator.gcd(heap, other.denominator)?;
        let mine = self.denominator.quotient(heap, shared)?;
        let theirs = other.denominator.quotient(heap, shared)?;
        let sum = self
            .numerator
            .multiply(heap, theirs)?
            .add(heap, other.numerator.multiply(heap, mine)?)?;
        let common = sum.gcd(heap, shared)?;
        Ok(Rational {
            numerator: sum.quotient(heap, common)?,
            denominator: mine.multiply(heap, other.denominator.quotient(heap, common)?)?,
        })
    }

    pub fn subtract(self, heap: &Heap, other: Rational) -> Result<Rational> {
        self.add(heap, other.negate(heap)?)
    }

    pub fn multiply(self, heap: &Heap, other: Rational) -> Result<Rational> {
        let left = Rational::new(heap, self.numerator, other.denominator)?;
        let right = Rational::new(heap, other.numerator, self.denominator)?;
        Ok(Rational {
            numerator: left.numerator.multiply(heap, right.numerator)?,
            denominator: left.denominator.multiply(heap, right.denominator)?,
        })
    }

    pub fn pow(self, heap: &Heap, exponent: Integer) -> Result<Rational> {
        let base = if exponent.is_negative() { self.reciprocal(heap)? } else { self };
        Ok(Rational {
            numerator: base.numerator.pow(heap, exponent)?,
            denominator: base.denominator.pow(heap, exponent)?,
        })
    }

    pub fn round(self, heap: &Heap, rounding: Rounding) -> Result<Integer> {
        if self.denominator.is_one() {
            return Ok(self.numerator);
        }
        let (floor, rest) = self.numerator.floor_divide(heap, self.denominator)?;
        let up = match rounding {
            Rounding::Floor => false,
            Rounding::Ceiling => true,
            Rounding::Truncate => self.numerator.is_negative(),
            Rounding::Nearest => {
                let order = rest.compare(self.denominator.subtract(heap, rest)?);
                order.is_gt() || order.is_eq() && floor.is_odd()
            }
        };
        if up { floor.add(heap, Integer::ONE) } else { Ok(floor) }
    }

    /// The rational of least denominator from `low` to `high`, both included.
    pub fn simplest(heap: &Heap, low: Rational, high: Rational) -> Result<Rational> {
        if high.numerator.is_negative() {
            return Rational::simplest(heap, high.negate(heap)?, low.negate(heap)?)?.negate(heap);
        }
        if low.numerator.is_negative() {
            return Ok(Integer::ZERO.into());
        }
        // Follow the continued fraction that both ends share, keeping its last two convergents.
        let unpack = |end: Rational| (end.numerator.to_unsigned(), end.denominator.to_unsigned());
        let (mut low, mut high) = (unpack(low), unpack(high));
        let (mut last, mut before) = ((UBig::ONE, UBig::ZERO), (UBig::ZERO, UBig::ONE));
        loop {
            heap.poll()?;
            let (mut term, low_rest) = low.0.div_rem(&low.1);
            let (high_term, high_rest) = high.0.div_rem(&high.1);
            let is_final = low_rest.is_zero() || term < high_term;
            if is_final && !low_rest.is_zero() {
                term += 1u8;
            }
            let next = (&term * &last.0 + before.0, &term * &last.1 + before.1);
            if is_final {
                return Ok(Rational {
                    numerator: Integer::from_big(heap, next.0.as_ibig())?,
                    denominator: Integer::from_big(heap, next.1.as_ibig())?,
                });
            }
            before = mem::replace(&mut last, next);
            (low, high) = ((high.1, high_rest), (low.1, low_rest));
        }
    }
}
