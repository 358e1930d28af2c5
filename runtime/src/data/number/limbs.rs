//! The schoolbook loops on magnitudes, which write straight into a new bignum.
//!
//! A magnitude is 64-bit limbs, least first, with no zero on top. Each `out` starts as zeros.

use std::cmp::Ordering;

pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `a` is no shorter than `b`, and `out` is one limb longer than `a`.
pub fn add(out: &mut [u64], a: &[u64], b: &[u64]) {
    out[a.len()] = ripple(out, a, b, u64::overflowing_add).into();
}

/// `a` is no less than `b`, and `out` is as long as `a`.
pub fn subtract(out: &mut [u64], a: &[u64], b: &[u64]) {
    ripple(out, a, b, u64::overflowing_sub);
}

/// Applies `step` limb by limb, and returns the last carry or borrow.
#[inline(always)]
fn ripple(out: &mut [u64], a: &[u64], b: &[u64], step: impl Fn(u64, u64) -> (u64, bool)) -> bool {
    let (out_low, out_high) = out.split_at_mut(b.len());
    let (a_low, a_high) = a.split_at(b.len());
    let mut carry = false;
    for ((out, a), b) in out_low.iter_mut().zip(a_low).zip(b) {
        let (partial, first) = step(*a, *b);
        let (limb, second) = step(partial, carry.into());
        (*out, carry) = (limb, first | second);
    }
    for (out, a) in out_high.iter_mut().zip(a_high) {
        (*out, carry) = step(*a, carry.into());
    }
    carry
}

/// `out` is as long as both factors together. It is quickest when `b` is the shorter.
pub fn multiply(out: &mut [u64], a: &[u64], b: &[u64]) {
    for (row, factor) in b.iter().enumerate() {
        let mut carry = 0;
        for (out, limb) in out[row..].iter_mut().zip(a) {
            let sum = u128::from(*limb) * u128::from(*factor) + u128::from(*out) + carry;
            (*out, carry) = (sum as u64, sum >> 64);
        }
        out[row + a.len()] = carry as u64;
    }
}

/// Gives `store` each limb of the quotient with its index, and returns the remainder.
#[inline(always)]
pub fn divide(a: &[u64], divisor: u64, mut store: impl FnMut(usize, u64)) -> u64 {
    let mut remainder = 0;
    for (index, limb) in a.iter().enumerate().rev() {
        let quotient =
            ((u128::from(remainder) << 64 | u128::from(*limb)) / u128::from(divisor)) as u64;
        remainder = limb.wrapping_sub(quotient.wrapping_mul(divisor));
        store(index, quotient);
    }
    remainder
}
