//! What native code refers to by name.

use super::dispatch::thence_host_call;
use crate::target::aligning;
use crate::{Value, Vm};

// Stubs of `c/stubs.c`, and what LLVM calls where the processor cannot round.
unsafe extern "C" {
    fn thence_hand_over();
    fn thence_fail();
    fn thence_box_flonum_aligned();
    fn thence_slow_path_aligned();
    fn floor(x: f64) -> f64;
    fn ceil(x: f64) -> f64;
    fn trunc(x: f64) -> f64;
    fn rint(x: f64) -> f64;
}

aligning!(thence_box_flonum, thence_box_flonum_aligned);
aligning!(thence_slow_path, thence_slow_path_aligned);

macro_rules! symbols {
    ($($declared:ident)*; $($name:ident $method:ident($($other:ident)?);)*) => {
        // Under names of our own, so that LLVM leaves the calls alone and both tiers agree.
        $(
            #[unsafe(no_mangle)]
            extern "C" fn $name(x: f64 $(, $other: f64)?) -> f64 {
                x.$method($($other)?)
            }
        )*

        pub fn host_symbols() -> Vec<(&'static str, usize)> {
            vec![
                $((stringify!($declared), $declared as *const () as usize),)*
                $((stringify!($name), $name as *const () as usize),)*
            ]
        }
    };
}

symbols! {
    thence_host_call thence_hand_over thence_fail thence_box_flonum thence_slow_path
    floor ceil trunc rint;
    thence_sin sin();
    thence_cos cos();
    thence_exp exp();
    thence_log ln();
    thence_atan atan();
    thence_atan2 atan2(y);
}

#[unsafe(no_mangle)]
extern "C" fn thence_flonum(vm: &Vm, x: f64) -> Value {
    vm.heap.flonum(x)
}
