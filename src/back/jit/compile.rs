//! C to object code: clang's front end, a short list of LLVM's passes, and its code generator.

use std::time::{Duration, Instant};

use inkwell::OptimizationLevel;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{CodeModel, FileType, RelocMode, Target, TargetMachine, TargetTriple};
use inkwell::types::ArrayType;
use thence_runtime::target::TRIPLE;

use super::listing::{self, Line};
use super::{Cpu, ENTRIES, TABLE, numbered_symbols, rare_calls, shim};

/// For `clang -cc1`, which by default makes no unwind tables, stack protector or `errno` stores.
/// No pass runs in clang: `-O1` only keeps `__builtin_expect` and leaves out `optnone`.
const CLANG_ARGUMENTS: &str = "-O1 -mrelocation-model pic -pic-level 2 -mframe-pointer=none \
    -tune-cpu generic -mprefer-vector-width=128 -ffp-contract=off -relaxed-aliasing \
    -no-enable-noundef-analysis -disable-lifetime-markers -fbracket-depth 2048 \
    -undef -nostdsysteminc -nobuiltininc -fno-ident -w -ferror-limit 5 -x c unit.c";

const QUICK_PASSES: &str = "function(mem2reg)";

/// Our own passes have already inlined and removed checks, so this takes about half the time of
/// `default<O2>`. `simplifycfg` may not speculate: it would merge guards into arithmetic on flags.
const FULL_PASSES: &str = "function(lower-expect,mem2reg,sroa,\
    simplifycfg<no-speculate-blocks;bonus-inst-threshold=0>,early-cse<memssa>,\
    instcombine<no-verify-fixpoint>,jump-threading,loop-mssa(loop-rotate,licm),gvn,\
    simplifycfg<no-speculate-blocks;bonus-inst-threshold=0>,sink)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The least latency, for code that runs once.
    Quick,
    Full,
}

pub struct Object {
    /// A relocatable ELF file.
    pub bytes: Vec<u8>,
    pub clang_time: Duration,
    pub llvm_time: Duration,
}

/// Stays on the thread that made it, whose stack must have the 8 MB that clang counts on.
/// Each compilation gets its own `Context`, because a context never frees types and constants.
pub struct Backend {
    quick: TargetMachine,
    full: TargetMachine,
}

impl Backend {
    pub fn new(cpu: Cpu) -> Result<Backend, String> {
        shim::start_llvm();
        let triple = TargetTriple::create(TRIPLE);
        let target = Target::from_triple(&triple).map_err(|error| error.to_string())?;
        let machine = |level| {
            let (relocation, model) = (RelocMode::PIC, CodeModel::Small);
            target
                .create_target_machine(&triple, cpu.level(), "", level, relocation, model)
                .ok_or_else(|| format!("LLVM has no code generator for {TRIPLE}"))
        };
        Ok(Backend {
            quick: machine(OptimizationLevel::None)?,
            full: machine(OptimizationLevel::Default)?,
        })
    }

    pub fn object(&self, c: &str, effort: Effort) -> Result<Object, String> {
        let start = Instant::now();
        let context = Context::create();
        let module = parse(&context, c, "-discard-value-names")?;
        let clang_time = start.elapsed();
        self.optimise(&module, effort)?;
        let bytes = self.generate(&module, effort, FileType::Object)?;
        Ok(Object { bytes, clang_time, llvm_time: start.elapsed() - clang_time })
    }

    /// An object that can be linked with others: see [`numbered_symbols`].
    pub fn numbered_object(&self, c: &str, number: usize) -> Result<Vec<u8>, String> {
        let context = Context::create();
        let module = parse(&context, c, "-discard-value-names")?;
        for (old, new) in [TABLE, ENTRIES].into_iter().zip(numbered_symbols(number)) {
            module.get_global(old).ok_or_else(|| format!("expected {old}"))?.set_name(&new);
        }
        self.optimise(&module, Effort::Full)?;
        self.generate(&module, Effort::Full, FileType::Object)
    }

    /// The optimised LLVM IR, for people to read.
    pub fn ir(&self, c: &str) -> Result<String, String> {
        self.ir_lines(c, "").map(listing::join)
    }

    /// The machine code, for people to read.
    pub fn assembly(&self, c: &str) -> Result<String, String> {
        self.assembly_lines(c, "").map(listing::join)
    }

    /// The IR and the assembly, with the origin of each line.
    pub fn traced(&self, c: &str) -> Result<[Vec<Line>; 2], String> {
        const LINE_TABLES: &str = "-debug-info-kind=line-tables-only";
        Ok([self.ir_lines(c, LINE_TABLES)?, self.assembly_lines(c, LINE_TABLES)?])
    }

    /// The optimised LLVM IR, with its attributes and metadata. The options are for clang.
    pub fn whole_ir(&self, c: &str, options: &str) -> Result<String, String> {
        let context = Context::create();
        let module = parse(&context, c, options)?;
        self.optimise(&module, Effort::Full)?;
        Ok(module.print_to_string().to_string_lossy().into_owned())
    }

    fn ir_lines(&self, c: &str, options: &str) -> Result<Vec<Line>, String> {
        Ok(listing::tidy_ir(&self.whole_ir(c, options)?))
    }

    fn assembly_lines(&self, c: &str, options: &str) -> Result<Vec<Line>, String> {
        let context = Context::create();
        let module = parse(&context, c, &format!("-discard-value-names {options}"))?;
        self.optimise(&module, Effort::Full)?;
        let text = self.generate(&module, Effort::Full, FileType::Assembly)?;
        Ok(listing::tidy_assembly(&String::from_utf8_lossy(&text)))
    }

    pub(super) fn machine(&self, effort: Effort) -> &TargetMachine {
        match effort {
            Effort::Quick => &self.quick,
            Effort::Full => &self.full,
        }
    }

    fn optimise(&self, module: &Module, effort: Effort) -> Result<(), String> {
        let passes = match effort {
            Effort::Quick => QUICK_PASSES,
            Effort::Full => FULL_PASSES,
        };
        module
            .run_passes(passes, self.machine(effort), PassBuilderOptions::create())
            .map_err(|error| error.to_string())
    }

    fn generate(&self, module: &Module, effort: Effort, kind: FileType) -> Result<Vec<u8>, String> {
        rare_calls::hide(module);
        let buffer = self.machine(effort).write_to_memory_buffer(module, kind);
        Ok(buffer.map_err(|error| error.to_string())?.as_slice().to_vec())
    }
}

pub(super) fn parse<'context>(
    context: &'context Context,
    c: &str,
    options: &str,
) -> Result<Module<'context>, String> {
    // Clang drops a declaration that nothing uses, and every object must have its table.
    let source = format!("{c}\nconst void *thence_keep_table = {TABLE};\n");
    let arguments = ["-triple", TRIPLE, options, CLANG_ARGUMENTS];
    let arguments = arguments.into_iter().flat_map(str::split_whitespace);
    let module = shim::compile_c(context, arguments, &source)?;
    if let Some(keeper) = module.get_global("thence_keep_table") {
        // SAFETY: it comes last in the source, so nothing refers to it.
        unsafe { keeper.delete() };
    }
    define_table(&module).ok_or_else(|| format!("expected {TABLE} to be an array"))?;
    Ok(module)
}

/// Gives the table writable space. To LLVM it stays a constant, of unknown contents, so a load
/// from it can be merged, hoisted, or repeated instead of spilled.
fn define_table(module: &Module) -> Option<()> {
    let table = module.get_global(TABLE)?;
    let array = ArrayType::try_from(table.get_value_type()).ok()?;
    table.set_initializer(&array.const_zero());
    table.set_externally_initialized(true);
    table.set_section(Some(".bss"));
    Some(())
}
