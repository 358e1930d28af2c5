//! The history's file. The prompt works as well without one, so no failure is worth a message.

use std::borrow::Cow;
use std::fs::{DirBuilder, File};
use std::io::{self, Read};
use std::os::unix::fs::{DirBuilderExt, FileExt};
use std::path::{Path, PathBuf};

use rustyline::history::{FileHistory, History};

use crate::base::folders;

pub struct HistoryFile(PathBuf);

impl HistoryFile {
    pub fn open(history: &mut FileHistory) -> Option<HistoryFile> {
        let folder = folders::state()?;
        _ = DirBuilder::new().recursive(true).mode(0o700).create(&folder);
        let path = folder.join("history");
        _ = mend(&path);
        _ = history.load(&path);
        Some(HistoryFile(path))
    }

    /// Another process may have damaged the file since it was opened.
    pub fn append(&self, history: &mut FileHistory) {
        if history.append(&self.0).is_err() && mend(&self.0).is_ok() {
            _ = history.append(&self.0);
        }
    }
}

/// Replaces bytes that are not UTF-8, at which rustyline would stop reading and refuse to write.
/// It is done in place, under the lock that rustyline takes.
fn mend(path: &Path) -> io::Result<()> {
    let (mut file, mut bytes) = (File::options().read(true).write(true).open(path)?, Vec::new());
    if !file.metadata()?.is_file() {
        return Ok(());
    }
    file.lock()?;
    file.read_to_end(&mut bytes)?;
    match String::from_utf8_lossy(&bytes) {
        // It is never shorter.
        Cow::Owned(mended) => file.write_all_at(mended.as_bytes(), 0),
        Cow::Borrowed(_) => Ok(()),
    }
}
