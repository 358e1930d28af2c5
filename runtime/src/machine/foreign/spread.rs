//! Calls whose shape is known only at run time. The arguments are laid out as so many integer
//! registers, so many floating-point ones, and the stack. One call that fills them all can then
//! stand for a call of any shape.

use std::array::from_fn;
use std::mem::transmute;

use crate::{Error, ErrorKind, Result, target};

/// How many arguments may lie beyond the registers.
pub const SPREAD_STACK_WORDS: usize = 24;

/// Each argument is a word, and whether it is a double.
pub(super) fn spread(
    arguments: &[(u64, bool)],
    (integers, reals): (usize, usize),
) -> Result<Vec<u64>> {
    let stack_at = integers + reals;
    let mut words = vec![0; stack_at + SPREAD_STACK_WORDS];
    let (mut registers, mut stack) = ([0..integers, integers..stack_at], stack_at..words.len());
    for &(word, is_real) in arguments {
        let Some(index) = registers[is_real as usize].next().or_else(|| stack.next()) else {
            let message = format!(
                "expected at most {SPREAD_STACK_WORDS} arguments beyond those in registers, found more"
            );
            return Err(Error::new(ErrorKind::Limit, message, &[]));
        };
        words[index] = word;
    }
    Ok(words)
}

/// The arguments of a call that needs no compiler, with room for eight registers of each kind.
pub(crate) struct Spread {
    /// Those of the registers, and then the stack.
    words: [u64; 8 + SPREAD_STACK_WORDS],
    reals: [f64; 8],
}

impl Spread {
    pub fn new(arguments: &[(u64, bool)]) -> Result<Spread> {
        let (integers, reals) = target::argument_registers("");
        let mut words = spread(arguments, (integers, reals))?;
        let reals: Vec<u64> = words.drain(integers..integers + reals).collect();
        let item = |all: &[u64], index: usize| all.get(index).copied().unwrap_or(0);
        Ok(Spread {
            words: from_fn(|index| item(&words, index)),
            reals: from_fn(|index| f64::from_bits(item(&reals, index))),
        })
    }

    /// # Safety
    /// The function must take these arguments, and return an `R`.
    pub unsafe fn call<R>(&self, function: usize) -> R {
        let Spread { words: w, reals: r } = self;
        // SAFETY: a callee ignores the registers and stack words beyond its parameters. Calling it
        // as variadic passes them in the same places, and also suits `printf`.
        unsafe {
            transmute::<usize, unsafe extern "C" fn(u64, ...) -> R>(function)(
                w[0], r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], w[1], w[2], w[3], w[4], w[5],
                w[6], w[7], w[8], w[9], w[10], w[11], w[12], w[13], w[14], w[15], w[16], w[17],
                w[18], w[19], w[20], w[21], w[22], w[23], w[24], w[25], w[26], w[27], w[28], w[29],
                w[30], w[31],
            )
        }
    }
}
