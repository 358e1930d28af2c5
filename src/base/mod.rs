//! What every layer may use: failures, and the user's folders.

pub mod cache;
pub mod failure;
pub mod folders;
