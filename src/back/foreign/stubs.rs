//! A function with simple types gets a stub as its procedure's entry, which calls its thunk at once.

use std::collections::HashSet;

use thence_runtime::foreign::{Action, Function, Recipe, Type};
use thence_runtime::value::layout::ARGUMENT_REGISTERS;
use thence_runtime::{C_FOREIGN_HEADER, Value};

/// Lists the addresses that the runtime's `Linker` gives. The `quiet` thunks cannot print.
pub fn stubs(recipe: &Recipe, quiet: &HashSet<String>) -> String {
    let mut text = format!("#include \"thence.h\"\n{C_FOREIGN_HEADER}\nextern const Value K[1];\n");
    let mut entries = String::new();
    for (index, function) in recipe.functions.iter().enumerate() {
        text += &format!("void thence_thunk_{index}(Word *);\n");
        entries += &match stub_body(index, function, quiet) {
            Some(body) => {
                text += &format!("static CODE stub_{index}(REGS) {{\n{body}}}\n");
                format!("thence_thunk_{index}, stub_{index}, ")
            }
            None => format!("thence_thunk_{index}, 0, "),
        };
    }
    text += "void thence_thunk_start(Word *);\n";
    text + &format!("void *const thence_entries[] = {{{entries}thence_thunk_start}};\n")
}

fn stub_body(index: usize, function: &Function, quiet: &HashSet<String>) -> Option<String> {
    let count = function.parameters.len();
    if !matches!(function.action, Action::Call(_)) || count > ARGUMENT_REGISTERS as usize {
        return None;
    }
    let (mut tests, mut words, mut held) =
        (format!("(int)argc == {count}"), String::new(), String::new());
    for (position, kind) in function.parameters.iter().enumerate() {
        let a = format!("a{position}");
        let (test, word) = match kind {
            Type::Bool => (format!("IS_BOOLEAN({a})"), format!("{a} == TRUE")),
            Type::Integer { .. } | Type::Flags { .. } => {
                let (least, most) = kind.range()?;
                let (least, most) =
                    (least.max(Value::FIXNUM_MIN.into()), most.min(Value::FIXNUM_MAX as u128));
                (format!("IN_RANGE({a}, {least}L, {most}L)"), format!("{a} >> TAG_BITS"))
            }
            Type::Real { .. } => (format!("IS_REAL({a})"), format!("REAL({a})")),
            Type::Pointer { target, size, .. } if *size > 0 || &**target == "void" => {
                held += &format!("{a}, ");
                (format!("IS_BUFFER({a}, {size})"), format!("BUFFER({a})"))
            }
            _ => return None,
        };
        tests += &format!(" && {test}");
        words += &format!(", {word}");
    }
    let result = match function.result {
        Type::Void => "result = UNSPECIFIED".to_owned(),
        Type::Bool => "result = BOOLEAN(slots[0])".to_owned(),
        Type::Integer { signed, .. } => format!("result = INTEGER(slots[0], {})", signed as u8),
        Type::Real { .. } => "BOX(result, DOUBLE(slots[0]))".to_owned(),
        _ => return None,
    };
    // The runtime's own call writes out what Scheme has printed.
    let may_print = u8::from(!quiet.contains(&format!("thence_thunk_{index}")));
    Some(format!(
        "    BEGIN;
    UNLESS({tests} && HEAP_OK && !({may_print} && SCHEME_HAS_WRITTEN)) FORWARD(thence_host_call);
    Word slots[] = {{0{words}}};
    CALL_C({may_print}, thence_thunk_{index}(slots), {held}0)
    Value result;
    {result};
    RETURN(result);
"
    ))
}
