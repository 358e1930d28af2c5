//! The files of the cache: their names, and which of them to remove.
//!
//! The folder may hold other things, so only names of our own shape are ever touched.

use std::fs::{self, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

const ENTRY: &str = "thence";
const DRAFT: &str = "thence-draft";
/// A draft that is older than this has lost its writer.
const ABANDONED_AFTER: Duration = Duration::from_secs(60);

pub fn entry(folder: &Path, key: u128) -> PathBuf {
    folder.join(format!("{key:032x}.{ENTRY}"))
}

/// A fresh name, under which to write an entry until it is whole.
pub fn draft(folder: &Path) -> PathBuf {
    folder.join(format!("{:032x}.{DRAFT}", RandomState::new().hash_one(std::process::id())))
}

/// Whether this user owns the file and is alone in being able to write it.
pub fn is_private(file: &Metadata) -> bool {
    file.uid() == rustix::process::geteuid().as_raw() && file.mode() & 0o022 == 0
}

/// The disk space that a file takes.
pub fn footprint(bytes: u64) -> u64 {
    bytes.max(1).next_multiple_of(4096)
}

/// Removes abandoned drafts, and the least recently used entries beyond `limit` bytes.
pub fn shrink(folder: &Path, limit: u64) -> io::Result<()> {
    let mut entries = Vec::new();
    for (path, file) in own_files(folder)? {
        let used = file.modified()?;
        if path.extension().is_some_and(|extension| extension == ENTRY) {
            entries.push((used, footprint(file.len()), path));
        } else if used.elapsed().is_ok_and(|age| age > ABANDONED_AFTER) {
            remove(&path)?;
        }
    }
    entries.sort_unstable();
    let mut total = 0;
    for (_, bytes, path) in entries.iter().rev() {
        total += bytes;
        if total > limit {
            remove(path)?;
        }
    }
    Ok(())
}

pub fn clear(folder: &Path) -> io::Result<usize> {
    let files = match own_files(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(0),
        files => files?,
    };
    files.iter().try_for_each(|(path, _)| remove(path))?;
    Ok(files.len())
}

fn own_files(folder: &Path) -> io::Result<Vec<(PathBuf, Metadata)>> {
    let own = fs::read_dir(folder)?.flatten().filter_map(|item| {
        let name = item.file_name();
        let (stem, extension) = name.to_str()?.split_once('.')?;
        let is_key = stem.len() == 32 && stem.bytes().all(|digit| digit.is_ascii_hexdigit());
        if !is_key || ![ENTRY, DRAFT].contains(&extension) {
            return None;
        }
        Some((item.path(), item.metadata().ok().filter(|file| !file.is_dir())?))
    });
    Ok(own.collect())
}

/// Another process may have been quicker.
fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result,
    }
}
