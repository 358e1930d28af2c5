//! The generator under SRFI 27: xoshiro256++, seeded through SplitMix64 (Blackman and Vigna,
//! "Scrambled Linear Pseudorandom Number Generators", 2021). It is not fit for secrets.
//!
//! Its state is a bytevector of four little-endian words, not all zero.

use std::array;
use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use crate::data::number::{self, Integer};
use crate::machine::primitive::{Argument, Rest, primitives};
use crate::memory::value::Bytes;
use crate::{Error, Result, Value, Vm};

primitives! {
    /// Returns a new generator state that depends only on the seeds.
    "%random-state" (seed) => random_state;
    /// Returns an integer that the system chose at random.
    "%random-entropy" () => |vm: &Vm| number::from_u64(&vm.heap, RandomState::new().hash_one(()));
    /// Returns an integer from 0 to `n` - 1, each as likely as any other.
    "%random-integer" (state n) => random_integer;
    /// Returns a double strictly between 0 and 1.
    "%random-real" (state) => random_real;
}

const STATE_BYTES: usize = 32;

struct Generator {
    words: [u64; 4],
    home: Bytes,
}

impl Argument for Generator {
    const EXPECTED: &'static str = "the state of a random source";

    #[inline]
    fn from_value(value: Value) -> Option<Generator> {
        let home = value.as_bytevector()?;
        let bytes: &[Cell<u8>; STATE_BYTES] = home.bytes().try_into().ok()?;
        let words =
            array::from_fn(|i| u64::from_le_bytes(array::from_fn(|j| bytes[8 * i + j].get())));
        (words != [0; 4]).then_some(Generator { words, home })
    }
}

impl Generator {
    #[inline]
    fn next(&mut self) -> u64 {
        let [a, b, c, d] = self.words;
        self.words = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    /// Lemire's method: the high half of a product, drawn again in the few cases that are biased.
    #[inline]
    fn below(&mut self, n: u64) -> u64 {
        loop {
            let product = u128::from(self.next()) * u128::from(n);
            if product as u64 >= n || product as u64 >= n.wrapping_neg() % n {
                return (product >> 64) as u64;
            }
        }
    }

    #[inline]
    fn save(self) {
        for (cells, word) in self.home.bytes()[..STATE_BYTES].chunks_exact(8).zip(self.words) {
            cells.iter().zip(word.to_le_bytes()).for_each(|(cell, byte)| cell.set(byte));
        }
    }
}

/// One step of SplitMix64, which is one to one.
fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

fn random_state(vm: &Vm, seeds: Rest<Integer>) -> Bytes {
    let mut pool = 0;
    for seed in seeds.iter() {
        let limbs = seed.magnitude();
        // The length and the sign keep different lists of seeds from running together.
        pool = scramble(pool ^ ((limbs.len() as u64) << 1 | u64::from(seed.is_negative())));
        pool = limbs.iter().fold(pool, |pool, limb| scramble(pool ^ limb));
    }
    let home = vm.heap.make_bytevector(STATE_BYTES, 0);
    Generator { words: array::from_fn(|i| scramble(pool ^ i as u64)), home }.save();
    home
}

fn random_integer(vm: &Vm, mut generator: Generator, n: Integer) -> Result<Integer> {
    if n.is_negative() || n.is_zero() {
        return Err(Error::out_of_range("a positive exact integer", n.value()));
    }
    let result = match n.as_fixnum() {
        Some(n) => Integer::small(generator.below(n as u64) as i64),
        None => loop {
            let limbs = n.bits().div_ceil(64);
            let candidate = Integer::build(&vm.heap, false, limbs, |out| {
                out.fill_with(|| generator.next());
                out[limbs - 1] >>= limbs * 64 - n.bits();
            })?;
            if candidate.compare(n).is_lt() {
                break candidate;
            }
        },
    };
    generator.save();
    Ok(result)
}

fn random_real(_: &Vm, mut generator: Generator) -> f64 {
    // The middle of one of 2^52 equal steps, so neither end can come up.
    let real = ((generator.next() >> 12) as f64 + 0.5) * f64::EPSILON;
    generator.save();
    real
}
