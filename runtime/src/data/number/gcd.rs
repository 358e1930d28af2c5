//! Greatest common divisors.

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Integer;
use crate::{Heap, Result};

/// `dashu-int` takes quadratic time and cannot be interrupted, so it gets no more bits than this.
const DIRECT_BITS: usize = 1 << 19;

impl Integer {
    pub fn gcd(self, heap: &Heap, other: Integer) -> Result<Integer> {
        match (self.as_fixnum(), other.as_fixnum()) {
            (Some(a), Some(b)) => {
                Ok(Integer::from_i64(heap, small(a.unsigned_abs(), b.unsigned_abs()) as i64))
            }
            _ if self.is_one() || other.is_one() => Ok(Integer::ONE),
            _ => {
                let divisor = large(heap, self.to_unsigned(), other.to_unsigned())?;
                Integer::from_big(heap, divisor.as_ibig())
            }
        }
    }

    pub fn lcm(self, heap: &Heap, other: Integer) -> Result<Integer> {
        if self.is_zero() || other.is_zero() {
            return Ok(Integer::ZERO);
        }
        self.quotient(heap, self.gcd(heap, other)?)?.multiply(heap, other)?.abs(heap)
    }
}

#[inline]
fn small(a: u64, b: u64) -> u64 {
    if a == 0 { b } else { a.gcd(b) }
}

fn large(heap: &Heap, a: UBig, b: UBig) -> Result<UBig> {
    let mut pair = [a, b];
    while pair.iter().all(|n| n.bit_len() > DIRECT_BITS) {
        pair = halve(heap, pair)?.pair;
        if !pair[1].is_zero() {
            pair[0] %= pair[1].clone();
        }
    }
    let [a, b] = pair;
    Ok(if a.is_zero() { b } else { a.gcd(b) })
}

/// A pair, larger first, and the rows that make each of its numbers from an earlier pair. The rows
/// have determinant 1 or -1, so the two pairs have the same divisors however well it was reduced.
struct Reduction {
    pair: [UBig; 2],
    rows: [[IBig; 2]; 2],
}

/// Runs Euclid's algorithm until the smaller number has about half the bits that the larger had.
/// The high bits of a pair decide its first quotients, which gives the recursion of Schönhage's
/// half-gcd (see Möller, Mathematics of Computation 77, 2008).
fn halve(heap: &Heap, pair: [UBig; 2]) -> Result<Reduction> {
    heap.poll()?;
    let mut state = Reduction { pair, rows: [[IBig::ONE, IBig::ZERO], [IBig::ZERO, IBig::ONE]] };
    state.sort();
    let size = state.pair[0].bit_len();
    let goal = size / 2 + 1;
    while state.pair[1].bit_len() > goal {
        let bits = state.pair[0].bit_len();
        let high = (2 * (bits - goal)).min(goal);
        if high > 64 {
            let rows = halve(heap, state.pair.each_ref().map(|n| n >> (bits - high)))?.rows;
            state.transform(&rows);
        }
        if state.pair[1].bit_len() > goal {
            state.step();
        }
    }
    Ok(state)
}

impl Reduction {
    fn sort(&mut self) {
        if self.pair[0] < self.pair[1] {
            self.pair.swap(0, 1);
            self.rows.swap(0, 1);
        }
    }

    /// One division of Euclid's algorithm.
    fn step(&mut self) {
        let (quotient, remainder) = (&self.pair[0]).div_rem(&self.pair[1]);
        self.pair[0] = remainder;
        let [upper, lower] = &mut self.rows;
        upper.iter_mut().zip(lower).for_each(|(upper, lower)| *upper -= &quotient * &*lower);
        self.sort();
    }

    /// Applies `rows`, unless that would enlarge the pair.
    fn transform(&mut self, rows: &[[IBig; 2]; 2]) {
        let signed = rows.each_ref().map(|[p, q]| p * &self.pair[0] + q * &self.pair[1]);
        let signs = signed.each_ref().map(IBig::sign);
        let pair = signed.map(IBig::unsigned_abs);
        if pair.iter().all(|n| *n <= self.pair[0]) {
            let [upper, lower] = &self.rows;
            let entry = |i: usize, j: usize| &rows[i][0] * &upper[j] + &rows[i][1] * &lower[j];
            let rows = [0, 1].map(|i| [0, 1].map(|j| entry(i, j) * signs[i]));
            *self = Reduction { pair, rows };
            self.sort();
        }
    }
}
