//! Finds the files that a linker would take for `-lNAME`.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::Read;
use std::path::{self, Path, PathBuf};
use std::{cmp, env};

use super::elf;
use crate::os::text;
use crate::target::MULTIARCH;

/// How many linker scripts one library may lead through. A linker would follow a ring for ever.
const MOST_SCRIPTS: usize = 100;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Part {
    /// A bare name if it was not found, which leaves it to the system.
    Shared(PathBuf),
    /// An archive or an object file, which only a linker can use.
    Static(PathBuf),
}

pub struct Search {
    folders: Vec<PathBuf>,
    /// How many of the last folders are the system's.
    system: usize,
    /// The files that have been looked into, linker scripts included.
    pub files_read: RefCell<Vec<PathBuf>>,
}

impl Search {
    /// Looks in `folders`, in those that the environment names, and in the system's.
    pub fn new(folders: &[String]) -> Search {
        let mut all: Vec<PathBuf> = folders.iter().map(|folder| text::path(folder)).collect();
        for list in ["LD_LIBRARY_PATH", "LIBRARY_PATH"].into_iter().filter_map(env::var_os) {
            all.extend(env::split_paths(&list).filter_map(|folder| path::absolute(folder).ok()));
        }
        let system = system_folders();
        all.extend_from_slice(&system);
        Search { folders: all, system: system.len(), files_read: RefCell::default() }
    }

    /// Whether the system looks in this folder unasked.
    pub fn is_system(&self, folder: &Path) -> bool {
        self.folders.iter().rev().take(self.system).any(|known| known == folder)
    }

    /// A name with `/` or `.so` in it, or that ends in `.a`, is a file's.
    pub fn parts(&self, name: &str) -> Result<Vec<Part>, &'static str> {
        let mut scripts = MOST_SCRIPTS;
        let (mut parts, mut next) = (self.library(name, &mut scripts), 0);
        while let Some(part) = parts.get(next) {
            let mut more = self.needed_by(part);
            more.retain(|part| !parts.contains(part));
            parts.extend(more);
            next += 1;
        }
        if scripts > 0 { Ok(parts) } else { Err("its linker scripts name one another in a ring") }
    }

    /// The libraries that one names, if they are where the system's loader will not look.
    fn needed_by(&self, part: &Part) -> Vec<Part> {
        let Part::Shared(path) = part else { return Vec::new() };
        let Some(folder) = path.parent().filter(|it| it.is_absolute() && !self.is_system(it))
        else {
            return Vec::new();
        };
        let (own, system) = self.folders.split_at(self.folders.len() - self.system);
        let find = |name: String| {
            let own = [folder].into_iter().chain(own.iter().map(PathBuf::as_path));
            let mut own = own.filter(|_| !system.iter().any(|it| it.join(&name).exists()));
            own.find_map(|folder| self.read(&folder.join(&name), &mut 0)?.pop())
        };
        elf::needed(path).unwrap_or_default().into_iter().filter_map(find).collect()
    }

    fn library(&self, name: &str, scripts: &mut usize) -> Vec<Part> {
        let is_file = name.contains('/') || name.contains(".so") || name.ends_with(".a");
        let file = if is_file { name.to_owned() } else { format!("lib{name}.so") };
        // The plain name may come only with the headers.
        (self.file(&file, scripts))
            .or_else(|| self.folders.iter().find_map(|at| self.read(&latest(at, &file)?, scripts)))
            .or_else(|| self.file(&format!("lib{name}.a"), scripts))
            .or_else(|| {
                self.read(
                    &path::absolute(text::path(name)).ok().filter(|_| name.contains('/'))?,
                    scripts,
                )
            })
            .unwrap_or_else(|| vec![Part::Shared(file.into())])
    }

    fn file(&self, name: &str, scripts: &mut usize) -> Option<Vec<Part>> {
        self.folders.iter().find_map(|folder| self.read(&folder.join(text::path(name)), scripts))
    }

    /// None if there is no such file, or if it is for another processor.
    fn read(&self, path: &Path, scripts: &mut usize) -> Option<Vec<Part>> {
        let mut start = Vec::new();
        path.is_file()
            .then(|| File::open(path).ok()?.take(1 << 14).read_to_end(&mut start).ok())??;
        self.files_read.borrow_mut().push(path.into());
        let (shared, fixed) = (Part::Shared(path.into()), Part::Static(path.into()));
        if let Some(header) = elf::Header::of(&start) {
            return header.is_ours().then(|| vec![if header.is_object() { fixed } else { shared }]);
        }
        if start.starts_with(b"!<arch>") || start.starts_with(b"!<thin>") {
            return Some(vec![fixed]);
        }
        let mut parts = Vec::new();
        if *scripts > 0 {
            *scripts -= 1;
            for input in inputs(&String::from_utf8_lossy(&start)) {
                parts.extend(match input.strip_prefix("-l") {
                    Some(name) => self.library(name.trim_start_matches(':'), scripts),
                    None => (self.read(&path.with_file_name(&input), scripts))
                        .or_else(|| self.file(&input, scripts))
                        .unwrap_or_else(|| vec![Part::Shared(input.into())]),
                });
            }
        }
        // If it is no script either, whatever opens it will say what is wrong.
        Some(if parts.is_empty() { vec![shared] } else { parts })
    }
}

fn system_folders() -> Vec<PathBuf> {
    let mut folders = vec![PathBuf::from("/usr/local/lib")];
    folders.extend(["/usr/local/lib", "/usr/lib", "/lib"].map(|at| Path::new(at).join(MULTIARCH)));
    let mut lists = files_in(Path::new("/etc/ld.so.conf.d"));
    lists.sort();
    lists.push("/etc/ld.so.conf".into());
    for list in lists.iter().filter_map(|list| fs::read_to_string(list).ok()) {
        folders
            .extend(list.lines().map(str::trim).filter(|it| it.starts_with('/')).map(Into::into));
    }
    folders.extend(["/usr/lib64", "/lib64", "/usr/lib", "/lib"].map(Into::into));
    folders
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

/// The file with the highest version after this name, as `libz.so.1` has after `libz.so`.
fn latest(folder: &Path, name: &str) -> Option<PathBuf> {
    let rank = |path: &Path| {
        let version = path.file_name()?.to_str()?.strip_prefix(name)?.strip_prefix('.')?;
        let numbers: Vec<u32> =
            version.split('.').map(str::parse).collect::<Result<_, _>>().ok()?;
        Some((numbers[0], cmp::Reverse(numbers.len()), numbers))
    };
    let ranked = files_in(folder).into_iter().filter_map(|path| Some((rank(&path)?, path)));
    ranked.max().map(|(_, path)| path)
}

/// What the `INPUT` and `GROUP` commands of a linker script name.
fn inputs(script: &str) -> Vec<String> {
    let mut pieces = script.split("/*");
    let first = pieces.next();
    let text: Vec<_> =
        first.into_iter().chain(pieces.filter_map(|it| Some(it.split_once("*/")?.1))).collect();
    let text = text.join(" ").replace('(', " ( ").replace(')', " ) ").replace([',', ';'], " ");
    let (mut found, mut command, mut depth) = (Vec::new(), "", 0);
    let quoted_or_not = text.split('"').enumerate();
    let words = quoted_or_not.flat_map(|(index, piece)| match index % 2 {
        0 => piece.split_whitespace().collect(),
        _ => vec![piece],
    });
    for word in words {
        match word {
            "(" => depth += 1,
            ")" => depth -= 1,
            _ if depth == 0 => command = word,
            // Every program is linked with the C library's static part.
            _ if word == "AS_NEEDED" || word.ends_with("/libc_nonshared.a") => {}
            _ if matches!(command, "INPUT" | "GROUP") => found.push(word.to_owned()),
            _ => {}
        }
    }
    found
}
