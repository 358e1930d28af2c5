//! Exact integers.
//!
//! A bignum's first word is `count << 1 | negative`, and the `count` limbs of its magnitude follow.
//! Spare words may trail them, so a result can be computed in place before its size is known.
//!
//! Linear work and short products are done in the heap. The rest goes to `dashu-int`, where the
//! copy in and out is small beside the work. From 500 to 100,000 digits it beat `num-bigint` by 1.2
//! to 2.3 times at products, quotients and printing, and by 6 times or more at roots and gcds.

use std::cmp::Ordering;
use std::ops::Deref;

use dashu_int::ops::{DivRem, SquareRootRem};
use dashu_int::{IBig, Sign, UBig};

use super::{division_by_zero, double, limbs};
use crate::memory::value::{Kind, Object};
use crate::{Error, ErrorKind, Heap, Result, Value};

/// The most bits in an integer: about ten million digits. At that size a product, a quotient or
/// printing takes up to a few seconds, which Ctrl-C cannot cut short. A gcd takes longer, but polls.
pub const MAX_BITS: usize = 1 << 25;

/// Up to this many limbs in the shorter factor, the schoolbook product is used.
const SCHOOLBOOK_LIMBS: usize = 12;

/// An exact integer.
#[derive(Clone, Copy)]
pub struct Integer(Value);

/// The limbs of an integer of either kind.
pub(crate) enum Magnitude {
    Small([u64; 1]),
    Big(Object),
}

impl Deref for Magnitude {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        match self {
            Magnitude::Small([0]) => &[],
            Magnitude::Small(limb) => limb,
            Magnitude::Big(object) => {
                let words = object.raw_words();
                &words[1..=(words[0] >> 1) as usize]
            }
        }
    }
}

/// Fails if an integer of this many bits is too large.
#[inline]
pub(super) fn check_size(bits: usize) -> Result<()> {
    if bits > MAX_BITS { Err(too_large()) } else { Ok(()) }
}

#[cold]
pub(super) fn too_large() -> Error {
    let message = format!("the result is too large: exact integers are limited to {MAX_BITS} bits");
    Error::new(ErrorKind::Limit, message, &[])
}

/// Making and viewing.
impl Integer {
    pub const ZERO: Integer = Integer::small(0);
    pub const ONE: Integer = Integer::small(1);

    #[inline]
    pub fn of(value: Value) -> Option<Integer> {
        (value.as_fixnum().is_some() || value.is(Kind::Bignum)).then_some(Integer(value))
    }

    /// A part of a ratio.
    #[inline]
    pub(super) fn part(ratio: Object, index: usize) -> Integer {
        Integer(ratio.get(index))
    }

    /// `n` must lie in the fixnum range.
    #[inline]
    pub const fn small(n: i64) -> Integer {
        Integer(Value::fixnum(n))
    }

    #[inline]
    pub fn from_i64(heap: &Heap, n: i64) -> Integer {
        Value::try_fixnum(n).map_or_else(|| Integer::from_i128(heap, n.into()), Integer)
    }

    #[inline]
    pub fn from_i128(heap: &Heap, n: i128) -> Integer {
        if let Some(fixnum) = i64::try_from(n).ok().and_then(Value::try_fixnum) {
            return Integer(fixnum);
        }
        let size = n.unsigned_abs();
        Integer::allocate(heap, n < 0, 2, |out| {
            out.copy_from_slice(&[size as u64, (size >> 64) as u64])
        })
    }

    pub(super) fn from_big(heap: &Heap, n: &IBig) -> Result<Integer> {
        if let Some(fixnum) = i64::try_from(n).ok().and_then(Value::try_fixnum) {
            return Ok(Integer(fixnum));
        }
        let (sign, limbs) = n.as_sign_words();
        Integer::build(heap, sign == Sign::Negative, limbs.len(), |out| out.copy_from_slice(limbs))
    }

    /// The integer whose magnitude `write` puts in `room` limbs, which start as zeros.
    #[inline]
    pub(crate) fn build(
        heap: &Heap,
        negative: bool,
        room: usize,
        write: impl FnOnce(&mut [u64]),
    ) -> Result<Integer> {
        if room < 1024 {
            return Ok(Integer::allocate(heap, negative, room, write));
        }
        heap.poll()?;
        heap.reserve(room, size_of::<u64>())?;
        let result = Integer::allocate(heap, negative, room, write);
        check_size(result.bits())?;
        Ok(result)
    }

    #[inline]
    fn allocate(heap: &Heap, negative: bool, room: usize, write: impl FnOnce(&mut [u64])) -> Self {
        let mut fixnum = None;
        let object = heap.raw_object_with(Kind::Bignum, 1 + room, |words| {
            let limbs = &mut words[1..];
            write(limbs);
            let count = limbs.iter().rposition(|limb| *limb != 0).map_or(0, |top| top + 1);
            if count <= 1 {
                let size = i64::try_from(limbs.first().copied().unwrap_or(0)).ok();
                fixnum = size.and_then(|n| Value::try_fixnum(if negative { -n } else { n }));
            }
            words[0] = (count as u64) << 1 | u64::from(negative);
        });
        Integer(fixnum.unwrap_or(object.value()))
    }

    #[inline]
    pub fn value(self) -> Value {
        self.0
    }

    #[inline]
    pub fn as_fixnum(self) -> Option<i64> {
        self.0.as_fixnum()
    }

    #[inline]
    pub(super) fn fixnums(self, other: Integer) -> Option<(i64, i64)> {
        self.as_fixnum().zip(other.as_fixnum())
    }

    #[inline]
    pub(crate) fn magnitude(self) -> Magnitude {
        match self.0.as_any_object() {
            Some(object) => Magnitude::Big(object),
            None => Magnitude::Small([self.as_fixnum().map_or(0, i64::unsigned_abs)]),
        }
    }

    /// The lowest limb of the magnitude.
    #[inline]
    pub(super) fn low_limb(self) -> u64 {
        self.magnitude().first().copied().unwrap_or(0)
    }

    /// The number of bits in the magnitude.
    pub fn bits(self) -> usize {
        let limbs = self.magnitude();
        limbs.last().map_or(0, |top| limbs.len() * 64 - top.leading_zeros() as usize)
    }

    #[inline]
    pub fn to_i128(self) -> Option<i128> {
        if let Some(n) = self.as_fixnum() {
            return Some(n.into());
        }
        let size = match *self.magnitude() {
            [low] => low.into(),
            [low, high] => i128::try_from(u128::from(high) << 64 | u128::from(low)).ok()?,
            _ => return None,
        };
        Some(if self.is_negative() { -size } else { size })
    }

    pub(super) fn to_big(self) -> IBig {
        IBig::from_parts(self.is_negative().into(), self.to_unsigned())
    }

    /// The magnitude, for `dashu-int`.
    pub(super) fn to_unsigned(self) -> UBig {
        UBig::from_words(&self.magnitude())
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.as_fixnum() {
            Some(n) => n as f64,
            None if self.is_negative() => -double::from_limbs(&self.magnitude(), 0),
            None => double::from_limbs(&self.magnitude(), 0),
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.0 == Value::ZERO
    }

    #[inline]
    pub fn is_one(self) -> bool {
        self.0 == Integer::ONE.0
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        match self.0.as_any_object() {
            Some(object) => object.raw_words()[0] & 1 == 1,
            None => (self.0.bits() as i64) < 0,
        }
    }

    #[inline]
    pub fn is_odd(self) -> bool {
        self.low_limb() & 1 == 1
    }

    #[inline]
    pub fn compare(self, other: Integer) -> Ordering {
        if let Some((a, b)) = self.fixnums(other) {
            return a.cmp(&b);
        }
        match (self.is_negative(), other.is_negative()) {
            (false, false) => limbs::compare(&self.magnitude(), &other.magnitude()),
            (true, true) => limbs::compare(&other.magnitude(), &self.magnitude()),
            (a, b) => b.cmp(&a),
        }
    }
}

/// Arithmetic.
impl Integer {
    #[inline]
    pub fn add(self, heap: &Heap, other: Integer) -> Result<Integer> {
        match self.fixnums(other) {
            Some((a, b)) => Ok(Integer::from_i64(heap, a + b)),
            None => self.add_signed(heap, other, other.is_negative()),
        }
    }

    #[inline]
    pub fn subtract(self, heap: &Heap, other: Integer) -> Result<Integer> {
        match self.fixnums(other) {
            Some((a, b)) => Ok(Integer::from_i64(heap, a - b)),
            None => self.add_signed(heap, other, !other.is_negative()),
        }
    }

    /// Adds the magnitude of `other`, taken with the given sign.
    fn add_signed(self, heap: &Heap, other: Integer, negative: bool) -> Result<Integer> {
        let (a, b) = (&*self.magnitude(), &*other.magnitude());
        if self.is_negative() == negative {
            let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
            return Integer::build(heap, negative, a.len() + 1, |out| limbs::add(out, a, b));
        }
        let (a, b, negative) =
            if limbs::compare(a, b).is_lt() { (b, a, negative) } else { (a, b, !negative) };
        Integer::build(heap, negative, a.len(), |out| limbs::subtract(out, a, b))
    }

    #[inline]
    pub fn negate(self, heap: &Heap) -> Result<Integer> {
        Integer::ZERO.subtract(heap, self)
    }

    #[inline]
    pub fn abs(self, heap: &Heap) -> Result<Integer> {
        if self.is_negative() { self.negate(heap) } else { Ok(self) }
    }

    #[inline]
    pub fn multiply(self, heap: &Heap, other: Integer) -> Result<Integer> {
        match self.fixnums(other) {
            Some((a, b)) => Ok(Integer::from_i128(heap, i128::from(a) * i128::from(b))),
            None => self.multiply_big(heap, other),
        }
    }

    fn multiply_big(self, heap: &Heap, other: Integer) -> Result<Integer> {
        if self.is_one() || other.is_one() {
            return Ok(if self.is_one() { other } else { self });
        }
        let (a, b) = (&*self.magnitude(), &*other.magnitude());
        let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let negative = self.is_negative() != other.is_negative();
        if b.len() <= SCHOOLBOOK_LIMBS {
            let room = a.len() + b.len();
            return Integer::build(heap, negative, room, |out| limbs::multiply(out, a, b));
        }
        check_size(self.bits() + other.bits() - 1)?;
        let product = match self.0 == other.0 {
            true => self.to_unsigned().sqr(),
            false => self.to_unsigned() * other.to_unsigned(),
        };
        Integer::from_big(heap, &IBig::from_parts(negative.into(), product))
    }

    /// The quotient rounded towards zero, and its remainder.
    #[inline]
    pub fn truncate_divide(self, heap: &Heap, divisor: Integer) -> Result<(Integer, Integer)> {
        match self.fixnums(divisor) {
            _ if divisor.is_zero() => Err(division_by_zero()),
            Some((a, b)) => Ok((Integer::from_i64(heap, a / b), Integer::small(a % b))),
            None => self.divide_big(heap, divisor),
        }
    }

    fn divide_big(self, heap: &Heap, divisor: Integer) -> Result<(Integer, Integer)> {
        let (a, b) = (&*self.magnitude(), &*divisor.magnitude());
        if limbs::compare(a, b).is_lt() {
            return Ok((Integer::ZERO, self));
        }
        if let [limb] = *b {
            let (negative, mut remainder) = (self.is_negative() != divisor.is_negative(), 0);
            let quotient = Integer::build(heap, negative, a.len(), |out| {
                remainder = limbs::divide(a, limb, |index, limb| out[index] = limb)
            })?;
            return Ok((quotient, self.lend_sign(heap, remainder)));
        }
        let (quotient, remainder) = self.to_big().div_rem(divisor.to_big());
        Ok((Integer::from_big(heap, &quotient)?, Integer::from_big(heap, &remainder)?))
    }

    fn lend_sign(self, heap: &Heap, size: u64) -> Integer {
        Integer::from_i128(heap, if self.is_negative() { -i128::from(size) } else { size.into() })
    }

    /// The quotient rounded towards zero.
    #[inline]
    pub fn quotient(self, heap: &Heap, divisor: Integer) -> Result<Integer> {
        if divisor.is_one() {
            return Ok(self);
        }
        if divisor.magnitude().len() > 1 {
            return Integer::from_big(heap, &(self.to_big() / divisor.to_big()));
        }
        Ok(self.truncate_divide(heap, divisor)?.0)
    }

    /// The remainder with the sign of `self`.
    #[inline]
    pub fn remainder(self, heap: &Heap, divisor: Integer) -> Result<Integer> {
        match (self.fixnums(divisor), &*divisor.magnitude()) {
            (_, []) => Err(division_by_zero()),
            (Some((a, b)), _) => Ok(Integer::small(a % b)),
            (_, [limb]) => {
                Ok(self.lend_sign(heap, limbs::divide(&self.magnitude(), *limb, |_, _| ())))
            }
            _ => Integer::from_big(heap, &(self.to_big() % divisor.to_big())),
        }
    }

    /// The quotient rounded down, and its remainder.
    #[inline]
    pub fn floor_divide(self, heap: &Heap, divisor: Integer) -> Result<(Integer, Integer)> {
        let (quotient, remainder) = self.truncate_divide(heap, divisor)?;
        if !remainder.opposes(divisor) {
            return Ok((quotient, remainder));
        }
        Ok((quotient.subtract(heap, Integer::ONE)?, remainder.add(heap, divisor)?))
    }

    /// The remainder with the sign of `divisor`.
    #[inline]
    pub fn modulo(self, heap: &Heap, divisor: Integer) -> Result<Integer> {
        let remainder = self.remainder(heap, divisor)?;
        if remainder.opposes(divisor) { remainder.add(heap, divisor) } else { Ok(remainder) }
    }

    #[inline]
    fn opposes(self, other: Integer) -> bool {
        !self.is_zero() && self.is_negative() != other.is_negative()
    }

    /// The square root of the magnitude, rounded down, and what is left over.
    pub fn sqrt(self, heap: &Heap) -> Result<(Integer, Integer)> {
        if let Some(n) = self.as_fixnum().map(i64::abs) {
            let root = n.isqrt();
            return Ok((Integer::small(root), Integer::small(n - root * root)));
        }
        let (root, rest) = self.to_unsigned().sqrt_rem();
        Ok((Integer::from_big(heap, root.as_ibig())?, Integer::from_big(heap, rest.as_ibig())?))
    }

    /// The base 2 logarithm of the magnitude, even of one too large for a double.
    pub(super) fn log2(self) -> f64 {
        let excess = self.bits().saturating_sub(1000);
        double::from_limbs(&self.magnitude(), -(excess as i64)).log2() + excess as f64
    }

    /// `self` to the power of the magnitude of `exponent`.
    pub fn pow(self, heap: &Heap, exponent: Integer) -> Result<Integer> {
        match self.as_fixnum() {
            _ if exponent.is_zero() => return Ok(Integer::ONE),
            Some(-1) if !exponent.is_odd() => return Ok(Integer::ONE),
            Some(-1..=1) => return Ok(self),
            _ => {}
        }
        let count = exponent.as_fixnum().and_then(|n| u32::try_from(n.abs()).ok());
        let count = count.ok_or_else(too_large)?;
        if let Some(power) = self.as_fixnum().and_then(|n| n.checked_pow(count)) {
            return Ok(Integer::from_i64(heap, power));
        }
        check_size((self.log2() * f64::from(count)) as usize)?;
        Integer::from_big(heap, &self.to_big().pow(count as usize))
    }
}
