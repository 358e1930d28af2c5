//! Keeps calls on rare paths from costing anything on the common one.
//!
//! A function that holds a call aligns the C stack on entry and restores it at every exit, and
//! LLVM cannot shrink-wrap that once there are two calls or a loop. The runtime's `preserve_all`
//! stubs align the stack themselves, so each call of one becomes inline assembly, which leaves
//! its function a leaf.

use std::iter::successors;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::LLVMCallConv::LLVMCCallConv;
use inkwell::module::Module;
use inkwell::values::{BasicValue, BasicValueEnum, CallSiteValue, FunctionValue, InstructionValue};
use thence_runtime::target;

const STUBS: [&str; 2] = ["thence_slow_path", "thence_box_flonum"];

pub fn hide(module: &Module) {
    let context = module.get_context();
    let cold = context.create_enum_attribute(Attribute::get_named_enum_kind_id("cold"), 0);
    for (name, stub) in
        STUBS.into_iter().filter_map(|name| Some((name, module.get_function(name)?)))
    {
        let count = stub.count_params();
        let Some((text, constraints)) = target::rare_call(name, count as usize) else { continue };
        let assembly =
            context.create_inline_asm(stub.get_type(), text, constraints, true, false, None, false);
        for (instruction, call) in calls_of(stub) {
            instruction.set_operand(count, assembly);
            call.set_call_convention(LLVMCCallConv as u32);
            call.add_attribute(AttributeLoc::Function, cold);
        }
    }
}

fn calls_of(function: FunctionValue<'_>) -> Vec<(InstructionValue<'_>, CallSiteValue<'_>)> {
    let first = function.as_global_value().as_pointer_value().get_first_use();
    successors(first, |this| this.get_next_use())
        .filter_map(|this| {
            let instruction =
                BasicValueEnum::try_from(this.get_user()).ok()?.as_instruction_value()?;
            let call = CallSiteValue::try_from(instruction).ok()?;
            (call.get_called_fn_value() == Some(function)).then_some((instruction, call))
        })
        .collect()
}
