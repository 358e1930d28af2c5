//! The core of SRFI 151: exact integers as bits in two's complement.

use super::reduce;
use crate::Vm;
use crate::data::number::Integer;
use crate::machine::primitive::{Rest, primitives};

primitives! {
    /// Returns the integer with the bits that are set in all of the arguments.
    "bitwise-and" (i) [folds inline] =>
        |vm: &Vm, all: Rest<Integer>| reduce(all, Integer::small(-1), |a, b| a.and(&vm.heap, b));
    /// Returns the integer with the bits that are set in any of the arguments.
    "bitwise-ior" (i) [folds inline] =>
        |vm: &Vm, all: Rest<Integer>| reduce(all, Integer::ZERO, |a, b| a.or(&vm.heap, b));
    /// Returns the integer with the bits that are set in an odd number of the arguments.
    "bitwise-xor" (i) [folds inline] =>
        |vm: &Vm, all: Rest<Integer>| reduce(all, Integer::ZERO, |a, b| a.xor(&vm.heap, b));
    /// Returns `i` with every bit flipped.
    "bitwise-not" (i) [folds inline] => |vm: &Vm, i: Integer| i.not(&vm.heap);
    /// Shifts `i` left by `count` bits, or right if `count` is negative.
    "arithmetic-shift" (i count) [inline] => |vm: &Vm, i: Integer, count: Integer| i.shift(&vm.heap, count);
    /// Counts the one bits of `i`, or the zero bits if it is negative.
    "bit-count" (i) [folds] => |vm: &Vm, i: Integer| i.bit_count(&vm.heap);
    /// Returns the number of bits that `i` takes, without its sign.
    "integer-length" (i) [folds] => |vm: &Vm, i: Integer| i.length(&vm.heap);
    /// Tells whether the bit at `index` is set in `i`. The least bit has index 0.
    "bit-set?" (index i) [folds] => |_: &Vm, index: usize, i: Integer| i.bit(index);
    /// Returns the index of the least bit that is set in `i`, or -1 if it is zero.
    "first-set-bit" (i) [folds] => |_: &Vm, i: Integer| i.first_set_bit().map_or(-1, |index| index as i64);
}
