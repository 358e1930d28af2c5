//! From C to running code. Nothing outside this module knows clang or LLVM.
//!
//! A [`Backend`] turns the C of a unit into an object file, and a [`Loader`] puts that in memory.
//! An object holds no address of this process: it reads what it needs from its table `K`, which
//! the loader fills, and lists its code in `thence_entries`.

mod compile;
mod cpu;
mod headers;
mod import;
mod listing;
mod load;
mod memory;
mod rare_calls;
mod shim;
#[cfg(test)]
mod tests;
mod user_code;

pub use compile::{Backend, Effort};
pub use cpu::{Cpu, host_cpu};
pub use headers::{header_folders, probe};
pub use import::ImportObject;
pub use listing::Line;
pub use load::Loader;
pub use shim::publish;

const TABLE: &str = "K";
const ENTRIES: &str = "thence_entries";

/// The table and the entries of one of the objects in an executable.
pub fn numbered_symbols(number: usize) -> [String; 2] {
    [format!("thence_table_{number}"), format!("{ENTRIES}_{number}")]
}
