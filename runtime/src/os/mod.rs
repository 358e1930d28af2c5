//! What the operating system asks of a process, apart from any Scheme value.

pub mod signals;
pub mod streams;
pub mod terminal;
pub mod text;
