//! From lifted code to native code: C, then clang and LLVM.

pub mod c;
pub mod foreign;
pub mod jit;
