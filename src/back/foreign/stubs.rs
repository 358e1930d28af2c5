//! The C of an import. Each function gets a thunk, which takes and gives words and leaves their
//! conversion to C's own rules. One with simple types also gets a stub, as its procedure's entry.

use thence_runtime::foreign::{Action, Function, Recipe, SPREAD_STACK_WORDS, Type};
use thence_runtime::value::layout::ARGUMENT_REGISTERS;
use thence_runtime::{C_FOREIGN_HEADER, Value};

/// Follows the user's C, so it uses no name that they might have.
pub fn thunks(recipe: &Recipe) -> String {
    let mut text = recipe.source.clone() + "\n";
    for (index, function) in recipe.functions.iter().enumerate() {
        for kind in function.parameters.iter().chain([&function.result]) {
            if let Type::Struct { name, size, .. } = kind
                && !name.contains('(')
            {
                text +=
                    &format!("_Static_assert(sizeof({name}) == {size}, \"{name} has changed\");\n");
            }
        }
        let body = thunk_body(function);
        text += &format!("void thence_thunk_{index}(unsigned long *thence_slots) {{ {body} }}\n");
    }
    text
}

fn slot(index: usize) -> String {
    format!("thence_slots[{index}]")
}

fn argument(kind: &Type, word: &str) -> String {
    match kind {
        Type::Integer { signed: true, .. } => format!("(long){word}"),
        Type::Real { .. } => format!("__builtin_bit_cast(double, {word})"),
        Type::Pointer { .. } | Type::Callback { .. } | Type::Array { .. } => {
            format!("(void *){word}")
        }
        Type::Struct { name, .. } => format!("(*({name} *){word})"),
        _ => word.to_owned(),
    }
}

fn give(kind: &Type, value: &str) -> String {
    let result = slot(0);
    match kind {
        Type::Void => format!("{value};"),
        Type::Real { .. } => {
            format!("{result} = __builtin_bit_cast(unsigned long, (double){value});")
        }
        Type::Struct { size, .. } => format!(
            "__auto_type thence_result = {value}; __builtin_memcpy((void *){result}, &thence_result, {size});"
        ),
        _ => format!("{result} = (unsigned long){value};"),
    }
}

fn thunk_body(function: &Function) -> String {
    let Function { action, result, parameters, .. } = function;
    let mut arguments: Vec<String> =
        parameters.iter().zip(1..).map(|(kind, index)| argument(kind, &slot(index))).collect();
    if let Action::CallVariadic(_) = action {
        let (integers, reals) = function.spare_registers();
        for index in 0..integers + reals + SPREAD_STACK_WORDS {
            let word = slot(1 + parameters.len() + index);
            let is_real = (integers..integers + reals).contains(&index);
            arguments.push(if is_real { argument(&Type::Real { bits: 64 }, &word) } else { word });
        }
    }
    match (action, &arguments[..]) {
        (Action::Call(name) | Action::CallVariadic(name), _) => {
            give(result, &format!("({name})({})", arguments.join(", ")))
        }
        (Action::Read(expression), _) => give(result, &format!("({expression})")),
        (Action::Get(field), [structure]) => with_field(
            field,
            match result {
                Type::Struct { .. } => {
                    format!("{} = (unsigned long)&{structure}.{field};", slot(0))
                }
                _ => give(result, &format!("{structure}.{field}")),
            },
        ),
        (Action::Set(field), [structure, value]) => with_field(
            field,
            match parameters[1] {
                Type::Struct { size, .. } | Type::Array { size, .. } => {
                    format!("__builtin_memmove(&{structure}.{field}, (void *){}, {size});", slot(2))
                }
                _ => format!("{structure}.{field} = {value};"),
            },
        ),
        _ => String::new(),
    }
}

/// A header may define a macro with the name of a field.
fn with_field(field: &str, code: String) -> String {
    format!(
        "\n#pragma push_macro(\"{field}\")\n#undef {field}\n{code}\n#pragma pop_macro(\"{field}\")\n"
    )
}

/// Lists the addresses that the runtime's `Linker` gives.
pub fn stubs(recipe: &Recipe) -> String {
    let mut text = format!("#include \"thence.h\"\n{C_FOREIGN_HEADER}\nextern const Value K[1];\n");
    let mut entries = String::new();
    for (index, function) in recipe.functions.iter().enumerate() {
        text += &format!("void thence_thunk_{index}(Word *);\n");
        entries += &match stub_body(index, function) {
            Some(body) => {
                text += &format!("static CODE stub_{index}(REGS) {{\n{body}}}\n");
                format!("thence_thunk_{index}, stub_{index}, ")
            }
            None => format!("thence_thunk_{index}, 0, "),
        };
    }
    text + &format!("void *const thence_entries[] = {{{entries}0}};\n")
}

fn stub_body(index: usize, function: &Function) -> Option<String> {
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
            Type::Integer { bits, signed } => {
                let (least, most) = Type::range(*bits, *signed);
                let (least, most) =
                    (least.max(Value::FIXNUM_MIN.into()), most.min(Value::FIXNUM_MAX.into()));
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
    Some(format!(
        "    BEGIN;
    UNLESS({tests} && HEAP_OK) FORWARD(thence_host_call);
    Word slots[] = {{0{words}}};
    CALL_C(thence_thunk_{index}(slots), {held}0)
    Value result;
    {result};
    RETURN(result);
"
    ))
}
