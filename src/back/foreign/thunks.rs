//! The C that follows a user's own, and so uses no name that they might have. Each function gets a
//! thunk, which takes and gives words, and each type of callback an adapter, which does the reverse.
//! Conversions and calling conventions are thus left to clang.

use thence_runtime::foreign::{Action, Function, Recipe, SPREAD_STACK_WORDS, Type};

pub fn thunks(recipe: &Recipe) -> String {
    let mut text = recipe.source.clone() + "\n";
    for (index, function) in recipe.functions.iter().enumerate() {
        text += &size_checks(function.parameters.iter().chain([&function.result]));
        let body = thunk_body(function);
        text += &format!("void thence_thunk_{index}(unsigned long *thence_slots) {{ {body} }}\n");
    }
    text += "void thence_c_receive(unsigned long *, unsigned long), thence_construct(void);\n";
    let mut start = String::new();
    for (index, callback) in recipe.callbacks().into_iter().enumerate() {
        if let Type::Callback { convention, signature, .. } = callback {
            text += &(size_checks(signature) + &adapter(index, convention, signature));
            start += &format!("{} = (unsigned long)thence_adapter_{index}; ", slot(index));
        }
    }
    text + &format!(
        "void thence_thunk_start(unsigned long *thence_slots) {{ {start}thence_construct(); }}\n"
    )
}

/// A recipe may be older than its headers.
fn size_checks<'a>(types: impl IntoIterator<Item = &'a Type>) -> String {
    let check = |kind: &Type| match kind {
        Type::Struct { name, size, .. } if kind.has_spelling() => {
            format!("_Static_assert(sizeof({name}) == {size}, \"{name} has changed\");\n")
        }
        _ => String::new(),
    };
    types.into_iter().map(check).collect()
}

fn slot(index: usize) -> String {
    format!("thence_slots[{index}]")
}

/// A type that is passed as this one is.
fn spelling(kind: &Type) -> String {
    match kind {
        Type::Void => "void".to_owned(),
        Type::Bool => "_Bool".to_owned(),
        Type::Integer { bits, signed } | Type::Flags { bits, signed } => {
            let (sign, bits) = (if *signed { "" } else { "U" }, bits.next_power_of_two().max(8));
            format!("__{sign}INT{bits}_TYPE__")
        }
        Type::Real { bits: 32 } => "float".to_owned(),
        Type::Real { bits: 64 } => "double".to_owned(),
        Type::Real { .. } => "long double".to_owned(),
        // The name may be that of a `const` typedef.
        Type::Struct { name, .. } => format!("__typeof_unqual__({name})"),
        _ => "void *".to_owned(),
    }
}

fn from_word(kind: &Type, word: &str) -> String {
    match kind {
        Type::Integer { signed: true, .. } | Type::Flags { .. } => format!("(long){word}"),
        Type::Wide { .. } => format!(
            "((unsigned __int128)((unsigned long *){word})[1] << 64 | *(unsigned long *){word})"
        ),
        Type::Real { .. } => format!("__builtin_bit_cast(double, {word})"),
        Type::Pointer { .. } | Type::Callback { .. } | Type::Array { .. } => {
            format!("(void *){word}")
        }
        Type::Transparent { members, .. } => from_word(&members[0], word),
        Type::Struct { .. } => format!("(*({} *){word})", spelling(kind)),
        _ => word.to_owned(),
    }
}

fn to_word(kind: &Type, value: &str) -> String {
    match kind {
        Type::Real { .. } => format!("__builtin_bit_cast(unsigned long, (double){value})"),
        Type::Struct { .. } => format!("(unsigned long)&{value}"),
        _ => format!("(unsigned long){value}"),
    }
}

fn give(kind: &Type, value: &str) -> String {
    let result = slot(0);
    match kind {
        Type::Void => format!("{value};"),
        Type::Wide { .. } => format!(
            "__int128 thence_result = {value}; {result} = thence_result, {} = thence_result >> 64;",
            slot(1)
        ),
        Type::Struct { size, .. } => format!(
            "__auto_type thence_result = {value}; __builtin_memcpy((void *){result}, &thence_result, {size});"
        ),
        _ => format!("{result} = {};", to_word(kind, value)),
    }
}

fn thunk_body(function: &Function) -> String {
    let Function { action, result, parameters, .. } = function;
    let mut arguments: Vec<String> =
        parameters.iter().zip(1..).map(|(kind, index)| from_word(kind, &slot(index))).collect();
    if let Some((integers, reals)) = function.spare_registers() {
        for index in 0..integers + reals + SPREAD_STACK_WORDS {
            let word = slot(1 + parameters.len() + index);
            let is_real = (integers..integers + reals).contains(&index);
            arguments.push(if is_real { from_word(&Type::Real { bits: 64 }, &word) } else { word });
        }
    }
    match (action, &arguments[..]) {
        (Action::Call(name) | Action::CallVariadic(name, _), _) => {
            give(result, &format!("({name})({})", arguments.join(", ")))
        }
        (Action::Read(expression), _) => give(result, &format!("({expression})")),
        (Action::Get(path), [structure]) => with_fields(
            path,
            match result {
                Type::Struct { .. } => format!("{} = (unsigned long)&{structure}.{path};", slot(0)),
                _ => give(result, &format!("{structure}.{path}")),
            },
        ),
        (Action::Set(path), [structure, value]) => with_fields(
            path,
            match parameters[1] {
                Type::Array { is_open: true, .. } => {
                    give(&parameters[1], &format!("{structure}.{path}"))
                }
                Type::Struct { size, .. } | Type::Array { size, .. } => {
                    format!("__builtin_memmove(&{structure}.{path}, (void *){}, {size});", slot(2))
                }
                _ => format!("{structure}.{path} = {value};"),
            },
        ),
        _ => String::new(),
    }
}

/// A header may define a macro with the name of a field.
fn with_fields(path: &str, code: String) -> String {
    let fields = path.split('.').map(|step| step.split_once('[').map_or(step, |(field, _)| field));
    fields.fold(code, |code, field| {
        format!(
            "\n#pragma push_macro(\"{field}\")\n#undef {field}\n{code}\n#pragma pop_macro(\"{field}\")\n"
        )
    })
}

fn adapter(index: usize, convention: &str, signature: &[Type]) -> String {
    let (result, count) = (&signature[0], signature.len());
    let (mut parameters, mut words) = (Vec::new(), String::new());
    for (position, kind) in signature.iter().enumerate().skip(1) {
        parameters.push(format!("{} thence_{position}", spelling(kind)));
        words += &format!(", {}", to_word(kind, &format!("thence_{position}")));
    }
    let (room, first) = match result {
        Type::Struct { size, .. } => (
            format!("{} thence_0; __builtin_memset(&thence_0, 0, {size});", spelling(result)),
            to_word(result, "thence_0"),
        ),
        _ => (String::new(), "0".to_owned()),
    };
    let value = if *result == Type::Void { String::new() } else { from_word(result, &slot(0)) };
    format!(
        "static __attribute__(({convention})) {} thence_adapter_{index}({}) {{ {room}
    unsigned long thence_slots[] = {{{first}{words}}};
    thence_c_receive(thence_slots, {count});
    return {value};
}}\n",
        spelling(result),
        if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") },
    )
}
