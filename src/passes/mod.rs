//! The passes from the kernel language to lifted code. `engine::pipeline` runs them in order:
//! `assign`, `translate`, `rename`, `cps`, `optimize`, `close`, `lift`.

pub mod assign;
#[cfg(test)]
mod checker_tests;
pub mod close;
pub mod cps;
pub mod lift;
mod lower;
pub mod optimize;
pub mod rename;
pub mod translate;
