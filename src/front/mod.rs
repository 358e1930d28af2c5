//! From text to the kernel language: reading, and expanding either dialect.

pub mod dialect;
pub mod expand;
pub mod instrument;
pub mod outline;
pub mod plisp;
pub mod syntax;
