//! What every layer may use: failures, files, and the user's folders.

pub mod cache;
pub mod failure;
pub mod files;
pub mod folders;
