//! All that depends on the processor, for the runtime and for the compiler.
//!
//! A port is a file like `x86_64.rs`, its line here, and LLVM's name for the target in the
//! `Cargo.toml` and the `build.rs` at the top. Words must have 64 bits, with the low byte first.

#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
mod processor;

pub use processor::*;
