//! Hash functions that agree with `eq?`, `eqv?` and `equal?`.

use crate::data::equal::is_boxed_number;
use crate::data::number;
use crate::memory::value::Str;
use crate::memory::value::layout::TAG_BITS;
use crate::{Heap, Value};

/// A content hash sees only so much of a key, so it ends on cycles. Equal keys unfold to the same
/// tree, and are cut off at the same place.
const MAX_SLOTS: usize = 10_000;
const MAX_DEPTH: usize = 64;

#[inline]
fn mix(hash: u64, word: u64) -> u64 {
    const GOLDEN_RATIO: u128 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(hash ^ word ^ 0x5555_5555_5555_5555) * GOLDEN_RATIO;
    product as u64 ^ (product >> 64) as u64
}

/// The hash of the word itself. Runs of sixteen integers, and neighbours in memory, get
/// neighbouring hashes and so share cache lines; the runs are scattered.
#[inline]
pub fn of_word(value: Value) -> u64 {
    let word = value.bits() >> TAG_BITS;
    word.wrapping_add(mix(0, word >> 4))
}

#[inline]
pub fn of_string(string: Str) -> u64 {
    // Three characters of 21 bits fill a word.
    string.chars().chunks(3).fold(string.len() as u64, |hash, chunk| {
        mix(hash, chunk.iter().fold(0, |word, c| word << 21 | u64::from(c.get())))
    })
}

/// The hash for `equal?`. `identity` hashes the objects that are equal only to themselves.
pub fn of_content(key: Value, identity: impl FnMut(Value) -> u64) -> u64 {
    Content { identity, fuel: MAX_SLOTS }.hash(key, MAX_DEPTH)
}

struct Content<F> {
    identity: F,
    fuel: usize,
}

impl<F: FnMut(Value) -> u64> Content<F> {
    #[inline]
    fn hash(&mut self, value: Value, depth: usize) -> u64 {
        if value.is_pointer() { self.object(value, depth) } else { value.bits() }
    }

    fn object(&mut self, mut value: Value, depth: usize) -> u64 {
        let Some(depth) = depth.checked_sub(1) else { return 0 };
        let mut hash = 1;
        while let Some(pair) = value.as_pair() {
            if !self.spend(1) {
                return hash;
            }
            hash = mix(hash, self.hash(pair.car(), depth));
            value = pair.cdr();
        }
        let Some(vector) = value.as_vector() else { return mix(hash, self.leaf(value)) };
        hash = mix(hash, vector.len() as u64);
        for element in vector.iter() {
            if !self.spend(1) {
                break;
            }
            hash = mix(hash, self.hash(element, depth));
        }
        hash
    }

    fn leaf(&mut self, value: Value) -> u64 {
        if !value.is_pointer() {
            value.bits()
        } else if let Some(symbol) = value.as_symbol() {
            symbol.name_hash()
        } else if let Some(string) = value.as_string() {
            self.spend(string.len() / 8);
            of_string(string)
        } else if let Some(bytes) = value.as_bytevector() {
            self.spend(bytes.len() / 8);
            bytes.bytes().chunks(8).fold(bytes.len() as u64, |hash, chunk| {
                mix(hash, chunk.iter().fold(0, |word, byte| word << 8 | u64::from(byte.get())))
            })
        } else if is_boxed_number(value) {
            number::hash(value)
        } else {
            (self.identity)(value)
        }
    }

    #[inline]
    fn spend(&mut self, cost: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(cost);
        self.fuel > 0
    }
}

/// A hash for `eq?` that a program may keep: it stays the same when the object moves.
pub fn of_identity(heap: &Heap, value: Value) -> u64 {
    match value.as_symbol() {
        Some(symbol) => symbol.name_hash(),
        None if value.is_pointer() => mix(0, heap.identity(value)),
        None => of_word(value),
    }
}
