//! What must be known of a user's C, or done to it, before it is joined with our stubs.

use std::collections::{HashMap, HashSet};
use std::iter::successors;
use std::slice;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::module::{Linkage, Module};
use inkwell::values::{AsValueRef, FunctionValue, GlobalValue};
use inkwell::{AddressSpace, GlobalVisibility};

/// The user's C calls this, and `run_constructors` defines it.
const CONSTRUCT: &str = "thence_construct";

fn globals<'context>(module: &Module<'context>) -> impl Iterator<Item = GlobalValue<'context>> {
    module.get_functions().map(|function| function.as_global_value()).chain(module.get_globals())
}

pub fn name(global: GlobalValue) -> String {
    // LLVM marks a name that came from an `asm` label.
    global.get_name().to_string_lossy().trim_start_matches('\u{1}').to_owned()
}

/// Each form is on its own, in an executable too. A body that C has only for inlining becomes a
/// private one, as there may be no other.
pub fn make_private(module: &Module, keep: impl Fn(&str) -> bool) {
    for global in globals(module).filter(|global| !global.is_declaration()) {
        let is_special = matches!(global.get_linkage(), Linkage::Appending | Linkage::Private);
        if !is_special && !keep(&name(global)) {
            global.set_visibility(GlobalVisibility::Default);
            global.set_linkage(Linkage::Internal);
        }
    }
}

/// What each call in a function calls: a function, inline assembly or a pointer.
fn callees(function: FunctionValue) -> impl Iterator<Item = LLVMValueRef> {
    let blocks = function.get_basic_block_iter();
    let instructions = blocks.flat_map(|block| {
        successors(block.get_first_instruction(), |it| it.get_next_instruction())
    });
    // SAFETY: each is an instruction, and only a call is asked what it calls.
    instructions.map(|it| it.as_value_ref()).filter_map(|it| unsafe {
        let is_call = !LLVMIsACallInst(it).is_null() || !LLVMIsACallBrInst(it).is_null();
        is_call.then(|| LLVMGetCalledValue(it))
    })
}

/// The words in the module's assembly. LLVM cannot see that they use a definition.
pub fn named_in_assembly(module: &Module) -> HashSet<String> {
    let (mut words, mut size) = (HashSet::new(), 0);
    let mut add = |start: *const _, size: usize| {
        // SAFETY: LLVM has given the parts of a string.
        let text = String::from_utf8_lossy(unsafe { slice::from_raw_parts(start as _, size) });
        words.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_').map(str::to_owned));
    };
    // SAFETY: the module is alive, and only assembly is asked for its text.
    unsafe {
        add(LLVMGetModuleInlineAsm(module.as_mut_ptr(), &mut size), size);
        for callee in module.get_functions().flat_map(callees) {
            if !LLVMIsAInlineAsm(callee).is_null() {
                add(LLVMGetInlineAsmAsmString(callee, &mut size), size);
            }
        }
    }
    words
}

/// The names of the functions that cannot print, nor end the process: all that they can reach is
/// here, or is sure to return, as LLVM's `inferattrs` knows of `cbrt` and `strlen`.
pub fn quiet_functions(module: &Module) -> HashSet<String> {
    let will_return = Attribute::get_named_enum_kind_id("willreturn");
    let mut quiet: HashMap<LLVMValueRef, FunctionValue> = (module.get_functions())
        .filter(|function| {
            !function.as_global_value().is_declaration()
                || function.get_enum_attribute(AttributeLoc::Function, will_return).is_some()
        })
        .map(|function| (function.as_value_ref(), function))
        .collect();
    let mut callers: HashMap<LLVMValueRef, Vec<LLVMValueRef>> = HashMap::new();
    for (caller, function) in &quiet {
        callees(*function).for_each(|callee| callers.entry(callee).or_default().push(*caller));
    }
    let mut loud: Vec<_> = callers.keys().copied().filter(|it| !quiet.contains_key(it)).collect();
    while let Some(callee) = loud.pop() {
        let callers = callers.remove(&callee).unwrap_or_default();
        loud.extend(callers.into_iter().filter(|caller| quiet.remove(caller).is_some()));
    }
    quiet.values().map(|function| name(function.as_global_value())).collect()
}

/// Removes a list such as `llvm.global_ctors`, and gives its functions in order of priority.
fn take_list<'context>(module: &Module<'context>, name: &str) -> Vec<FunctionValue<'context>> {
    let Some(list) = module.get_global(name) else { return Vec::new() };
    // SAFETY: each item of such a list starts with a number and a function. Nothing refers to it.
    unsafe {
        let items = LLVMGetInitializer(list.as_value_ref());
        let item = |index| {
            let item = LLVMGetOperand(items, index as u32);
            let function = FunctionValue::new(LLVMGetOperand(item, 1))?;
            Some((LLVMConstIntGetZExtValue(LLVMGetOperand(item, 0)), function))
        };
        let mut all: Vec<_> = (0..LLVMGetNumOperands(items)).filter_map(item).collect();
        list.delete();
        all.sort_by_key(|(priority, _)| *priority);
        all.into_iter().map(|(_, function)| function).collect()
    }
}

/// Makes the constructors run with the form, and the destructors at exit, wherever it is linked.
pub fn run_constructors(module: &Module) -> Option<()> {
    let context = module.get_context();
    let (builder, pointer) = (context.create_builder(), context.ptr_type(AddressSpace::default()));
    builder.position_at_end(context.append_basic_block(module.get_function(CONSTRUCT)?, ""));
    for destructor in take_list(module, "llvm.global_dtors") {
        let kind = context.i32_type().fn_type(&[pointer.into(); 3], false);
        let at_exit = (module.get_function("__cxa_atexit"))
            .unwrap_or_else(|| module.add_function("__cxa_atexit", kind, None));
        let [at_exit, destructor] =
            [at_exit, destructor].map(|function| function.as_global_value().as_pointer_value());
        let arguments = [destructor, pointer.const_null(), pointer.const_null()].map(Into::into);
        builder.build_indirect_call(kind, at_exit, &arguments, "").ok()?;
    }
    for constructor in take_list(module, "llvm.global_ctors") {
        // Any parameters are for `argc` and its like, which a form has none of.
        let zeros = constructor.get_param_iter().map(|it| it.get_type().const_zero().into());
        builder.build_call(constructor, &zeros.collect::<Vec<_>>(), "").ok()?;
    }
    builder.build_return(None).ok().map(drop)
}
