//! C imports, as far as they need the compiler: reading declarations, and making their code.
//! The forms are in `expand::foreign`, and the calls in the runtime's `foreign`.

mod libraries;
mod stubs;
mod thunks;

use std::collections::{BTreeSet, HashSet};
use std::ffi::OsString;
use std::fs;

use libraries::Libraries;
use thence_runtime::foreign::{Recipe, stub_symbols};
use thence_runtime::os;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use crate::back::jit::{self, Backend, Cpu, ImportObject, Loader};
use crate::base::cache::Cache;
use crate::base::failure::CError;
use crate::base::files::{self, Role};

/// Describes each probe in `source`; see `jit::probe`.
pub fn describe(
    cache: Option<&Cache>,
    source: &str,
    folders: &[String],
) -> Result<Vec<String>, CError> {
    let parts = cached(cache, source, folders, || {
        let reading = jit::probe(source, folders)?;
        Ok((reading.probes, Vec::new(), reading.paths))
    });
    parts.map(|(probes, _)| probes)
}

/// The object code of an import. See `Backend::import` for `number`.
pub fn compile(recipe: &Recipe, cpu: Cpu, number: Option<usize>) -> Result<ImportObject, String> {
    let stubs = |quiet: &HashSet<String>| stubs::stubs(recipe, quiet);
    Backend::new(cpu)?.import(&thunks::thunks(recipe), &recipe.folders, stubs, number)
}

/// The two translation units of an import, for people to read.
pub fn listing(recipe: &Recipe) -> String {
    let (thunks, stubs) = (thunks::thunks(recipe), stubs::stubs(recipe, &HashSet::new()));
    format!("// A C import\n{thunks}\n// Its stubs\n{stubs}")
}

/// What `cc` needs to link an import's libraries into an executable.
pub fn link_flags(recipe: &Recipe) -> Result<Vec<OsString>, String> {
    Ok(Libraries::of(recipe)?.map(|libraries| libraries.link_flags()).unwrap_or_default())
}

/// Loads an import and its libraries into this process, as the runtime's `Linker`.
pub fn link(
    cache: Option<&Cache>,
    loader: &mut Loader,
    recipe: &Recipe,
) -> Result<Vec<usize>, String> {
    let library = Libraries::of(recipe)?.map(|it| it.open()).transpose()?.unwrap_or_default();
    let (needs, object) = cached(cache, &recipe.to_string(), &recipe.folders, || {
        compile(recipe, Cpu::Host, None).map(|object| (object.needs, object.bytes, object.paths))
    })?;
    for (name, address) in libraries::resolve(cache, &library, &needs)? {
        jit::publish(name, address);
    }
    stub_symbols().into_iter().for_each(|(name, address)| jit::publish(name, address));
    loader.load(&object, &[], recipe.entry_count())
}

/// What `make` gives for `input`, which is lines and bytes, and the paths that those depend on.
/// An entry holds a digest of what was at the paths, then the paths, the lines and the bytes.
fn cached<E>(
    cache: Option<&Cache>,
    input: &str,
    folders: &[String],
    make: impl FnOnce() -> Result<(Vec<String>, Vec<u8>, BTreeSet<String>), E>,
) -> Result<(Vec<String>, Vec<u8>), E> {
    let build = (env!("THENCE_BUILD_ID"), jit::host_cpu(), jit::header_folders(folders));
    let key = xxh3_128(format!("{build:?}{input}").as_bytes());
    let note = |path: &str| files::note(os::text::path(path), Role::Source);
    let decode = |entry: Vec<u8>| {
        let (stored, rest) = entry.split_first_chunk()?;
        let mut parts = rest.splitn(3, |byte| *byte == 0);
        let mut lines = || Some(str::from_utf8(parts.next()?).ok()?.lines());
        let (paths, lines) = (lines()?, lines()?.map(str::to_owned).collect());
        paths.clone().for_each(note);
        (*stored == digest(paths)).then_some((lines, parts.next()?.to_vec()))
    };
    if let Some(found) = cache.and_then(|cache| decode(cache.load(key)?)) {
        return Ok(found);
    }
    let (lines, bytes, paths) = make()?;
    paths.iter().for_each(|path| note(path));
    if let Some(cache) = cache {
        let paths = Vec::from_iter(paths);
        let text = format!("{}\0{}\0", paths.join("\n"), lines.join("\n"));
        let digest = digest(paths.iter().map(String::as_str));
        cache.store(key, &[&digest, text.as_bytes(), &bytes].concat());
    }
    Ok((lines, bytes))
}

fn digest<'a>(paths: impl Iterator<Item = &'a str>) -> [u8; 16] {
    let mut hasher = Xxh3::new();
    for path in paths.map(os::text::path) {
        match fs::metadata(&path) {
            Ok(found) if found.is_file() => {
                hasher.update(&xxh3_128(&fs::read(path).unwrap_or_default()).to_le_bytes())
            }
            other => hasher.update(&[other.is_ok().into()]),
        }
    }
    hasher.digest128().to_le_bytes()
}
