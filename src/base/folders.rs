//! The user's folders, as the XDG Base Directory Specification places them.

use std::env;
use std::path::PathBuf;

fn folder(variable: &str, in_home: &str) -> Option<PathBuf> {
    let chosen = env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    Some(chosen.or_else(|| Some(env::home_dir()?.join(in_home)))?.join("thence"))
}

pub fn configuration() -> Option<PathBuf> {
    folder("XDG_CONFIG_HOME", ".config")
}

pub fn state() -> Option<PathBuf> {
    folder("XDG_STATE_HOME", ".local/state")
}

pub fn cache() -> Option<PathBuf> {
    folder("XDG_CACHE_HOME", ".cache")
}
