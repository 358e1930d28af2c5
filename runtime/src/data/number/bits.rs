//! Integers as bits, in two's complement with an endless sign.

use super::Integer;
use super::integer::{check_size, too_large};
use crate::{Heap, Result};

impl Integer {
    #[inline]
    pub fn and(self, heap: &Heap, other: Integer) -> Result<Integer> {
        match (self.as_fixnum(), other.as_fixnum()) {
            (Some(a), Some(b)) => Ok(Integer::small(a & b)),
            (Some(mask @ 0..), _) => Ok(Integer::small(mask & other.low_word())),
            (_, Some(mask @ 0..)) => Ok(Integer::small(mask & self.low_word())),
            _ => Integer::from_big(heap, &(self.to_big() & other.to_big())),
        }
    }

    #[inline]
    pub fn or(self, heap: &Heap, other: Integer) -> Result<Integer> {
        match self.fixnums(other) {
            Some((a, b)) => Ok(Integer::small(a | b)),
            None => Integer::from_big(heap, &(self.to_big() | other.to_big())),
        }
    }

    #[inline]
    pub fn xor(self, heap: &Heap, other: Integer) -> Result<Integer> {
        match self.fixnums(other) {
            Some((a, b)) => Ok(Integer::small(a ^ b)),
            None => Integer::from_big(heap, &(self.to_big() ^ other.to_big())),
        }
    }

    #[inline]
    pub fn not(self, heap: &Heap) -> Result<Integer> {
        Integer::small(-1).subtract(heap, self)
    }

    fn low_word(self) -> i64 {
        let limb = self.low_limb() as i64;
        if self.is_negative() { limb.wrapping_neg() } else { limb }
    }

    /// Multiplies by two to the power of `count`, and rounds down.
    pub fn shift(self, heap: &Heap, count: Integer) -> Result<Integer> {
        let places = count.as_fixnum().map(|n| n.unsigned_abs() as usize);
        match (self.as_fixnum(), count.is_negative(), places) {
            (Some(0), ..) => Ok(self),
            (Some(n), true, Some(places @ ..64)) => Ok(Integer::small(n >> places)),
            (_, true, Some(places)) if places < self.bits() => {
                Integer::from_big(heap, &(self.to_big() >> places))
            }
            (_, true, _) => Ok(Integer::small(-i64::from(self.is_negative()))),
            (Some(n), false, Some(places @ ..=64)) => {
                Ok(Integer::from_i128(heap, i128::from(n) << places))
            }
            (_, false, Some(places)) => {
                check_size(self.bits() + places)?;
                Integer::from_big(heap, &(self.to_big() << places))
            }
            (_, false, None) => Err(too_large()),
        }
    }

    /// The bits that differ from the sign, as an integer that is not negative.
    fn significant(self, heap: &Heap) -> Result<Integer> {
        if self.is_negative() { self.not(heap) } else { Ok(self) }
    }

    /// The number of bits that differ from the sign.
    pub fn bit_count(self, heap: &Heap) -> Result<usize> {
        Ok(self.significant(heap)?.magnitude().iter().map(|limb| limb.count_ones() as usize).sum())
    }

    /// The number of bits that it takes, without the sign.
    pub fn length(self, heap: &Heap) -> Result<usize> {
        Ok(self.significant(heap)?.bits())
    }

    pub fn first_set_bit(self) -> Option<usize> {
        let limbs = self.magnitude();
        let index = limbs.iter().position(|limb| *limb != 0)?;
        Some(index * 64 + limbs[index].trailing_zeros() as usize)
    }

    pub fn bit(self, index: usize) -> bool {
        let set =
            self.magnitude().get(index / 64).is_some_and(|limb| limb >> (index % 64) & 1 == 1);
        // Negation flips every bit above the lowest that is set.
        set != (self.is_negative() && self.first_set_bit().is_some_and(|first| index > first))
    }
}
