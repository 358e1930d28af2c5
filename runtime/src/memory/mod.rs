//! Values, the heap that holds them, and how an operation on them fails.

pub mod error;
pub mod heap;
pub mod value;
