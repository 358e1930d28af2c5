//! Links object code into this process.

use std::fs::OpenOptions;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::{env, mem, process, ptr, slice};

use inkwell::OptimizationLevel;
use inkwell::context::Context;
use inkwell::execution_engine::ExecutionEngine;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::targets::CodeModel;

use super::memory::Memory;
use super::{ENTRIES, TABLE, shim};

const RESERVED_BYTES: usize = 512 << 20;
const WORD: usize = size_of::<u64>();

/// The code that it loads stays mapped for good.
pub struct Loader {
    is_packed: bool,
    reserved_bytes: usize,
    started: Option<(Context, Memory)>,
}

impl Default for Loader {
    fn default() -> Loader {
        Loader::reserving(RESERVED_BYTES)
    }
}

impl Loader {
    /// For code that no other thread and no signal handler runs, whose objects can share pages.
    pub fn packing() -> Loader {
        Loader { is_packed: true, ..Loader::default() }
    }

    pub(super) fn reserving(reserved_bytes: usize) -> Loader {
        Loader { is_packed: false, reserved_bytes, started: None }
    }

    /// Links an object made by a `Backend`, copies `table` into its own `K`, and returns the first
    /// `entries` addresses in its `thence_entries`.
    pub fn load(
        &mut self,
        object: &[u8],
        table: &[u64],
        entries: usize,
    ) -> Result<Vec<usize>, String> {
        let (context, memory) = match &mut self.started {
            Some(started) => started,
            empty => {
                shim::start_llvm();
                let memory = Memory::reserve(self.reserved_bytes, self.is_packed)?;
                empty.insert((Context::create(), memory))
            }
        };
        let contents = Contents::of(object)?;
        contents.expect_words(TABLE, table.len())?;
        contents.expect_words(ENTRIES, entries)?;

        // With an engine to itself, an object cannot see the symbols of another, and leaves
        // nothing behind but its sections.
        let engine = context
            .create_module("")
            .create_mcjit_execution_engine_with_memory_manager(
                memory.clone(),
                OptimizationLevel::None,
                CodeModel::Small,
                false,
                false,
            )
            .map_err(|error| error.to_string())?;
        let link = || shim::link_object(&engine, object, ENTRIES);
        if let Err(message) = memory.with_room(contents.most_bytes, link) {
            mem::forget(engine);
            return Err(message);
        }
        if env::var_os("THENCE_PERF_MAP").is_some() {
            append_to_perf_map(&engine, &contents);
        }

        let address = |name| engine.get_function_address(name).map_err(|error| error.to_string());
        let (table_at, entries_at) = (address(TABLE)?, address(ENTRIES)?);
        // SAFETY: both symbols are arrays of words in writable data, and their sizes were checked.
        unsafe {
            ptr::copy_nonoverlapping(table.as_ptr(), table_at as *mut u64, table.len());
            Ok(slice::from_raw_parts(entries_at as *const usize, entries).to_vec())
        }
    }
}

/// What must be known of an object before it is linked.
struct Contents {
    /// The name and size of each thing that it defines.
    symbols: Vec<(String, usize)>,
    /// A bound on the memory that it needs.
    most_bytes: usize,
}

impl Contents {
    fn of(object: &[u8]) -> Result<Contents, String> {
        let buffer = MemoryBuffer::create_from_memory_range_copy(object, "unit.o");
        let file = buffer.create_binary_file(None).map_err(|error| error.to_string())?;
        let (mut sections, mut symbols) =
            file.get_sections().zip(file.get_symbols()).ok_or("the object file is empty")?;

        // Relocations and section headers, which are not loaded, outweigh the stubs and padding
        // that the linker adds for them.
        let mut contents = Contents { symbols: Vec::new(), most_bytes: object.len() };
        let mut zeros = 0;
        while let Some(section) = sections.next_section() {
            if section.get_name() == Some(c".bss") {
                zeros += section.get_size() as usize;
            }
        }
        while let Some(symbol) = symbols.next_symbol() {
            if let (Some(name), size @ 1..) = (symbol.get_name(), symbol.get_size()) {
                contents.symbols.push((name.to_string_lossy().into_owned(), size as usize));
            }
        }
        // A common variable, or one in a section of its own, takes no room in the file either.
        contents.most_bytes +=
            contents.symbols.iter().map(|(_, size)| size).sum::<usize>().max(zeros);
        Ok(contents)
    }

    fn expect_words(&self, symbol: &str, words: usize) -> Result<(), String> {
        match self.symbols.iter().find(|(name, _)| name == symbol) {
            Some((_, size)) if size / WORD >= words => Ok(()),
            Some((_, size)) => {
                Err(format!("expected {words} words in {symbol}, found {}", size / WORD))
            }
            None => Err(format!("the object does not define {symbol}")),
        }
    }
}

/// Names the code for `perf`, which looks for this file. A failure costs only the names.
fn append_to_perf_map(engine: &ExecutionEngine, contents: &Contents) {
    let mut lines = String::new();
    for (name, size) in contents.symbols.iter().filter(|(name, _)| name != TABLE && name != ENTRIES)
    {
        if let Ok(address) = engine.get_function_address(name) {
            lines += &format!("{address:x} {size:x} {name}\n");
        }
    }
    let path = format!("/tmp/perf-{}.map", process::id());
    let mut options = OpenOptions::new();
    options.create(true).append(true).mode(0o600).custom_flags(libc::O_NOFOLLOW);
    let _ = options.open(path).and_then(|mut file| file.write_all(lines.as_bytes()));
}
