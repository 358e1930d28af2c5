//! A disk cache of bytes by key.
//!
//! It holds code that will be run, so it is used only in a folder that nobody else can write.
//! Many processes may share it without locks: an entry appears by a rename, and carries a checksum
//! in case the disk did not keep it whole. Whatever goes wrong is just a miss.

mod folder;
#[cfg(test)]
mod tests;

use std::env;
use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::SystemTime;

use rustix::process::{Resource, getrlimit};
use xxhash_rust::xxh3::Xxh3;

use folder::{footprint, is_private};

const LIMIT_BYTES: u64 = 64 << 20;
const CHECKSUM_BYTES: usize = 16;

#[derive(Clone)]
pub struct Cache {
    folder: PathBuf,
    limit: u64,
    /// How much more may be stored before the folder has to be measured again.
    allowance: Arc<AtomicU64>,
}

impl Cache {
    /// The cache in `THENCE_CACHE_DIR`, or else in the user's cache directory. Creates nothing.
    pub fn open() -> Option<Cache> {
        let chosen = env::var_os("THENCE_CACHE_DIR").filter(|path| !path.is_empty());
        let folder = chosen.map(PathBuf::from).or_else(crate::base::folders::cache)?;
        // The program may change its directory later.
        Some(Cache::at(std::path::absolute(folder).ok()?, LIMIT_BYTES))
    }

    fn at(folder: PathBuf, limit: u64) -> Cache {
        Cache { folder, limit, allowance: Arc::default() }
    }

    pub fn load(&self, key: u128) -> Option<Vec<u8>> {
        fs::metadata(&self.folder).ok().filter(is_private)?;
        let mut file = OpenOptions::new()
            .read(true)
            .custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK)
            .open(folder::entry(&self.folder, key))
            .ok()?;
        file.metadata()
            .ok()
            .filter(|it| it.is_file() && is_private(it) && it.len() <= self.limit)?;
        let (mut stored, mut bytes) = ([0; CHECKSUM_BYTES], Vec::new());
        file.read_exact(&mut stored).and_then(|()| file.read_to_end(&mut bytes)).ok()?;
        if stored != checksum(key, &bytes) {
            return None;
        }
        // Eviction goes by this time, as many file systems keep no time of access.
        let _ = file.set_modified(SystemTime::now());
        Some(bytes)
    }

    pub fn store(&self, key: u128, bytes: &[u8]) {
        let _ = self.try_store(key, bytes);
    }

    /// Removes the cache's own files and no others, and tells how many there were.
    pub fn clear(&self) -> io::Result<usize> {
        folder::clear(&self.folder)
    }

    fn try_store(&self, key: u128, bytes: &[u8]) -> io::Result<()> {
        let size = (CHECKSUM_BYTES + bytes.len()) as u64;
        // Writing past `ulimit -f` would not fail but kill the process.
        if size > self.limit / 2 || size > getrlimit(Resource::Fsize).current.unwrap_or(u64::MAX) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        if !is_private(&fs::metadata(&self.folder)?) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let draft = folder::draft(&self.folder);
        let result = write_new(&draft, &[&checksum(key, bytes), bytes])
            .and_then(|()| fs::rename(&draft, folder::entry(&self.folder, key)));
        if result.is_err() {
            let _ = fs::remove_file(&draft);
        }
        self.keep_within_limit(footprint(size))?;
        result
    }

    /// Measures the folder at the first store, and then after each eighth of the limit.
    fn keep_within_limit(&self, stored: u64) -> io::Result<()> {
        if self.allowance.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(stored)).is_err() {
            let slack = self.limit / 8;
            self.allowance.store(slack, Relaxed);
            folder::shrink(&self.folder, self.limit - slack)?;
        }
        Ok(())
    }
}

/// Covers the key too, so that an entry under the wrong name is a miss.
fn checksum(key: u128, bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let mut hasher = Xxh3::new();
    hasher.update(&key.to_le_bytes());
    hasher.update(bytes);
    hasher.digest128().to_le_bytes()
}

fn write_new(path: &Path, parts: &[&[u8]]) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)?;
    parts.iter().try_for_each(|part| file.write_all(part))?;
    // The kernel's own stamp is coarser than the one that `load` sets.
    let _ = file.set_modified(SystemTime::now());
    Ok(())
}
