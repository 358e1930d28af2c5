//! An object of the host's, which prints as the name of its type.

use std::any::Any;
use std::fmt;

pub struct Opaque {
    /// As `type_name` gives it.
    pub type_name: &'static str,
    pub content: Box<dyn Any>,
}

/// Leaves out the paths: `Vec<String>`.
impl fmt::Display for Opaque {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_in_path = |c: char| c.is_alphanumeric() || matches!(c, '_' | ':');
        let mut paths = self.type_name.split_inclusive(|c| !is_in_path(c));
        paths.try_for_each(|path| f.write_str(path.rsplit("::").next().unwrap_or(path)))
    }
}
