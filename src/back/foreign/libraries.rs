//! The libraries of an import, for this process and for an executable. What `dlopen` and `dlsym`
//! cannot do, the system's linker is asked to: it makes a shared library that they can use.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::{fs, io, slice};

use thence_runtime::foreign::{Library, Part, Recipe, Search};
use thence_runtime::os::signals;
use thence_runtime::port::reason;
use xxhash_rust::xxh3::xxh3_128;

use crate::base::cache::Cache;
use crate::base::files::{self, Role};

/// RuntimeDyld leaves the references to this address as they are, which is null.
const ABSENT: usize = usize::MAX;

/// By their flags. Forms that name the same archive share its variables, as in an executable.
static LINKED: Mutex<BTreeMap<Vec<OsString>, Library>> = Mutex::new(BTreeMap::new());

pub struct Libraries<'a> {
    search: Search,
    /// Each with the name that led to it.
    parts: Vec<(&'a str, Part)>,
}

fn flag(start: &str, path: &Path) -> OsString {
    [start.as_ref(), path.as_os_str()].into_iter().collect()
}

fn cannot_load(name: &str, reason: &str) -> String {
    format!("cannot load the C library `{name}`: {reason}")
}

impl Libraries<'_> {
    /// None if the recipe names none.
    pub fn of(recipe: &Recipe) -> Result<Option<Libraries<'_>>, String> {
        if recipe.libraries.is_empty() {
            return Ok(None);
        }
        let (search, mut parts) = (Search::new(&recipe.folders), Vec::new());
        for name in &recipe.libraries {
            let own = search.parts(name).map_err(|reason| cannot_load(name, reason))?;
            parts.extend(own.into_iter().map(|part| (name.as_str(), part)));
        }
        search.files_read.borrow().iter().for_each(|file| files::note(file, Role::Source));
        Ok(Some(Libraries { search, parts }))
    }

    /// For `cc`. A library that is not the system's is sought beside the executable, and where it
    /// is now.
    pub fn link_flags(&self) -> Vec<OsString> {
        // A library may be there only for another's sake.
        let mut flags = vec!["-Wl,--push-state,--no-as-needed,--start-group".into()];
        let mut folders = Vec::new();
        for (_, part) in &self.parts {
            match part {
                Part::Static(path) => flags.push(path.into()),
                Part::Shared(path) => {
                    let folder = path.parent().filter(|folder| folder.is_absolute());
                    let file = folder.and(path.file_name()).map_or(path.as_path(), Path::new);
                    flags.extend(folder.map(|folder| flag("-L", folder)));
                    flags.push(flag("-l:", file));
                    folders.extend(folder.filter(|folder| !self.search.is_system(folder)));
                }
            }
        }
        flags.push("-Wl,--end-group,--pop-state".into());
        if !folders.is_empty() {
            for folder in [Path::new("$ORIGIN")].into_iter().chain(folders) {
                flags.extend(["-Xlinker".into(), flag("-rpath=", folder)]);
            }
        }
        flags
    }

    pub fn open(&self) -> Result<Library, String> {
        let files = self.parts.iter().map(|(_, part)| match part {
            Part::Shared(path) => Ok(path.as_path()),
            Part::Static(_) => Err(()),
        });
        let failure = match files.collect::<Result<Vec<_>, _>>().map(|it| Library::open_all(&it)) {
            Ok(Ok(library)) => return Ok(library),
            Ok(Err(failure)) => Some(failure),
            Err(()) => None,
        };
        // There is an archive, or the files find one another only when they are loaded together.
        self.link().map_err(|reason| {
            let archive = self.parts.iter().position(|(_, part)| matches!(part, Part::Static(_)));
            let (index, reason) = failure.unwrap_or((archive.unwrap_or(0), reason));
            cannot_load(self.parts[index].0, &reason)
        })
    }

    fn link(&self) -> Result<Library, String> {
        let mut flags = self.link_flags();
        flags.insert(0, "-Wl,-Bsymbolic,--whole-archive".into());
        flags.push("-Wl,--no-whole-archive".into());
        let mut linked = LINKED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(library) = linked.get(&flags) {
            return Ok(library.clone());
        }
        let library = load(&shared_library("", &flags)?)?;
        linked.insert(flags, library.clone());
        Ok(library)
    }
}

/// The address of each of an object's `needs`.
pub fn resolve<'a>(
    cache: Option<&Cache>,
    library: &Library,
    needs: &'a [String],
) -> Result<Vec<(&'a str, usize)>, String> {
    let (mut found, mut unseen, process) = (Vec::new(), Vec::new(), Library::process());
    for need in needs {
        let name = need.trim_start_matches('?');
        match library.symbol(name).or_else(|| process.symbol(name)) {
            Some(address) => found.push((name, address)),
            None if name != need => found.push((name, ABSENT)),
            None => unseen.push(name),
        }
    }
    if let Some(first) = unseen.first() {
        let addresses = linked_into_programs(cache, &unseen).map_err(|reason| {
            format!(
                "no library defines the C symbol `{}`; name the one that does, as in (library \"z\")",
                Library::undefined_symbol(&reason).unwrap_or(first)
            )
        })?;
        found.extend(unseen.into_iter().zip(addresses));
    }
    Ok(found)
}

/// What `cc` gives every program from archives, such as `atexit` and the helpers in libgcc.
fn linked_into_programs(cache: Option<&Cache>, names: &[&str]) -> Result<Vec<usize>, String> {
    const TABLE: &str = "thence_addresses";
    let rows: String = names.iter().map(|name| format!(".quad {name:?}\n")).collect();
    let assembly = format!(".data\n.balign 8\n.globl {TABLE}\n{TABLE}:\n{rows}");
    let key = xxh3_128(format!("{}{assembly}", env!("THENCE_BUILD_ID")).as_bytes());
    let bytes = match cache.and_then(|cache| cache.load(key)) {
        Some(bytes) => bytes,
        None => shared_library(&assembly, &[])
            .inspect(|bytes| _ = cache.inspect(|cache| cache.store(key, bytes)))?,
    };
    let table = load(&bytes)?.symbol(TABLE).ok_or("the linker dropped the table")?;
    // SAFETY: it has a word for each name, and stays loaded.
    Ok(unsafe { slice::from_raw_parts(table as *const usize, names.len()) }.to_vec())
}

fn shared_library(assembly: &str, flags: &[OsString]) -> Result<Vec<u8>, String> {
    let run = || -> io::Result<_> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("input.s"), assembly)?;
        let mut cc = Command::new("cc");
        cc.args(["-shared", "-Wl,-z,noexecstack", "-Wa,--noexecstack", "-o", "output", "input.s"]);
        let answer = signals::awaiting_child(|| cc.args(flags).current_dir(&folder).output())?;
        Ok(match answer.status.success() {
            true => Ok(fs::read(folder.path().join("output"))?),
            false => Err(String::from_utf8_lossy(&answer.stderr).trim_end().to_owned()),
        })
    };
    run().map_err(|error| format!("cannot run the linker, cc: {}", reason(&error)))?
}

fn load(bytes: &[u8]) -> Result<Library, String> {
    let write = || -> io::Result<_> {
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, bytes).map(|()| file)
    };
    let file = write().map_err(|error| format!("cannot write a library: {}", reason(&error)))?;
    let own_name = format!("{}: ", file.path().display());
    Library::open(file.path()).map_err(|reason| reason.replace(&own_name, ""))
}
