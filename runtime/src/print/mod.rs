//! From values and errors to the text that people read.

mod abbreviate;
mod labels;
mod opaque;
pub mod plisp;
mod printer;
mod raised;
mod report;
mod standard_error;

pub use abbreviate::{abbreviate, describe_raised};
pub use labels::labelled_nodes;
pub use opaque::Opaque;
pub use printer::{Printer, Style, print, type_name};
