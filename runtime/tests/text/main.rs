//! Tests of reading, printing and ports that a Scheme program cannot make.

mod decode;
mod ports;
mod printer;
mod reader;

use std::sync::{Mutex, PoisonError};

use thence_runtime::print::{Style, print};
use thence_runtime::text::Reader;
use thence_runtime::{Settings, Value, Vm};

/// A process has one `Vm` at a time, so the tests take turns.
fn with_vm(test: impl FnOnce(&Vm)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    test(&Vm::new(Settings::default()).unwrap());
}

fn read(vm: &Vm, text: &str) -> Value {
    Reader::new(text)
        .next(&vm.heap)
        .unwrap_or_else(|error| panic!("{text}: {error:?}"))
        .unwrap()
        .value
}

fn written(value: Value) -> String {
    print(value, Style::Write)
}

/// Seeded strings made of `pieces`.
fn random_texts(pieces: &[&str], count: usize, longest: usize) -> Vec<String> {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let mut text = || (0..=below(longest)).map(|_| pieces[below(pieces.len())]).collect();
    (0..count).map(|_| text()).collect()
}
