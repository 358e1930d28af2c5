//! `c-import` and `c-declare`. Clang reads the C as the form is expanded, since the names that a
//! structure defines come from its fields. Libraries are loaded only when the form runs.

use std::path::Path;

use thence_runtime::foreign::{Action, Function, Recipe, Type, convention};
use thence_runtime::os;
use thence_runtime::source::Span;
use thence_runtime::text::Reader;
use thence_runtime::{Value, Vm};

use super::definitions::{Deferred, Sequence};
use super::forms::Form;
use super::{Context, Expr};
use crate::base::failure::{CError, Failure, Result, internal_error, syntax_error};
use crate::front::syntax::{Datum, Identifier, Syntax};
use crate::ir::tree::Kind;

const EXTENSION_HINT: &str = "the header has this only if _GNU_SOURCE is defined first, as in \
    (c-declare \"#define _GNU_SOURCE\" \"#include <header.h>\" name)";

/// Something that the form lists.
struct Wanted<'a> {
    /// As C writes it: `cbrt`, or `struct tm`.
    c: String,
    /// The name to define, or the stem of a structure's names.
    name: &'a Syntax,
}

/// What a name is defined as.
enum Meaning {
    /// The recipe's function with this index.
    Procedure(usize),
    /// What that returns.
    Value(usize),
    Size(usize),
    Errno,
}

pub(super) fn c_import(cx: &mut Context, form: &Form, sequence: &mut Sequence) -> Result<()> {
    import(cx, form, sequence, |header| format!("#include <{header}>"))
}

pub(super) fn c_declare(cx: &mut Context, form: &Form, sequence: &mut Sequence) -> Result<()> {
    import(cx, form, sequence, str::to_owned)
}

fn import(
    cx: &mut Context,
    form: &Form,
    sequence: &mut Sequence,
    as_c: fn(&str) -> String,
) -> Result<()> {
    let ([first], _) = form.at_least()?;
    first.as_string().ok_or_else(|| cx.expected("a string", first))?;
    let folder = std::path::absolute(cx.folder_of(form.span).join(".")).unwrap_or_default();
    let spelled = |path: &Path| os::text::decode(path.as_os_str().as_encoded_bytes()).into_owned();
    let mut recipe = Recipe::default();
    let (mut wanted, mut probes) = (Vec::new(), String::new());
    // Each operand's C is a "file" named by its position, so that an error finds its way back.
    for (position, operand) in form.operands.iter().enumerate() {
        let marked = |c: String| format!("#line 1 \"{position}\"\n{c}\n");
        let strings = |all: &[Syntax]| -> Result<Vec<String>> {
            all.iter()
                .map(|one| Ok(one.as_string().ok_or_else(|| cx.expected("a string", one))?))
                .collect()
        };
        match (operand.as_string(), operand.as_form()) {
            (Some(text), _) => recipe.source += &marked(as_c(&text)),
            (_, Some(("library", names))) => recipe.libraries.extend(strings(names)?),
            (_, Some(("folder", names))) => recipe.folders.extend(
                strings(names)?.iter().map(|name| spelled(&folder.join(os::text::path(name)))),
            ),
            _ => {
                let one = parse_wanted(cx, operand, true)?;
                probes +=
                    &marked(format!("typedef __typeof__({}) thence_probe_{position};", one.c));
                wanted.push((one, operand.span));
            }
        }
    }
    recipe.folders.push(spelled(&folder));

    let describe = |source: &str| cx.evaluator.describe_c(source, &recipe.folders);
    let source = recipe.source.clone() + &probes;
    let with_extensions = || describe(&format!("#define _GNU_SOURCE 1\n{source}"));
    let descriptions = describe(&source).map_err(|error| {
        let is_extension =
            with_extensions().err().is_none_or(|other| position(&other) > position(&error));
        // Unfinished C would be blamed on the probe that follows it.
        c_error(cx.vm, form, describe(&recipe.source).err().unwrap_or(error), is_extension)
    })?;
    if descriptions.len() != wanted.len() {
        return Err(form.malformed("the C does not end at top level"));
    }
    let mut names = Vec::new();
    for (index, ((wanted, span), description)) in wanted.iter().zip(descriptions).enumerate() {
        let datum = Reader::new(&description).next(&cx.vm.heap).ok().flatten();
        let meanings = datum.and_then(|datum| meanings(wanted, datum.value, &mut recipe.functions));
        let meanings =
            meanings.ok_or_else(|| internal_error(format!("clang said {description}")))?;
        let meanings = meanings.map_err(|why| {
            let refusal = syntax_error(*span, format!("cannot import `{}`: {why}", wanted.c));
            let others = with_extensions().unwrap_or_default();
            match others.get(index).is_some_and(|other| other.starts_with("(record")) {
                true => refusal.hint(EXTENSION_HINT),
                false => refusal,
            }
        })?;
        let stem = cx.identifier(wanted.name)?;
        names.extend(meanings.into_iter().map(|(name, meaning)| {
            (Datum::Identifier(beside(stem, &name)).at(wanted.name.span), meaning)
        }));
    }

    let (all, span) = (sequence.hidden("c-import"), form.span);
    let recipe = Expr::constant(cx.vm, cx.vm.heap.string(&recipe.to_string()), Span::NONE);
    let link = Expr::primitive_call("%c-import", vec![recipe], span);
    sequence.push(Some(all.clone()), Deferred::Expanded(link));
    let procedure = |index| {
        let index = Expr::immediate(Value::index(index), span);
        Expr::primitive_call("vector-ref", vec![all.read(span), index], span)
    };
    for (name, meaning) in names {
        let value = match meaning {
            Meaning::Procedure(index) => procedure(index),
            Meaning::Value(index) => Expr::call(procedure(index), Vec::new(), span),
            Meaning::Size(bytes) => Expr::immediate(Value::index(bytes), span),
            Meaning::Errno => Kind::Primitive(thence_runtime::Primitive::named("c-errno")).at(span),
        };
        let target = cx.declare(&name, sequence)?;
        sequence.push(Some(target), Deferred::Expanded(value));
    }
    Ok(())
}

fn parse_wanted<'a>(cx: &Context, syntax: &'a Syntax, may_rename: bool) -> Result<Wanted<'a>> {
    let c_name = |syntax: &Syntax| -> Result<String> {
        let is_c = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
        Ok(syntax.name().filter(is_c).ok_or_else(|| cx.expected("a C name", syntax))?.to_owned())
    };
    match syntax.as_form() {
        Some((kind @ ("struct" | "union"), [name])) => {
            Ok(Wanted { c: format!("{kind} {}", c_name(name)?), name })
        }
        Some(("rename", [original, name])) if may_rename => {
            cx.identifier(name)?;
            Ok(Wanted { name, ..parse_wanted(cx, original, false)? })
        }
        None => Ok(Wanted { c: c_name(syntax)?, name: syntax }),
        _ => {
            let forms = "a C name, (struct name), (union name), (rename from to), \
                         (library \"name\") or (folder \"path\")";
            Err(cx.expected(forms, syntax).into())
        }
    }
}

/// A name that was written keeps its hygiene; one that is made from it is a plain symbol.
fn beside(stem: &Identifier, name: &str) -> Identifier {
    if &**stem.name() == name { stem.clone() } else { Identifier::Symbol(name.into()) }
}

type Meanings = std::result::Result<Vec<(String, Meaning)>, String>;

/// Adds the functions for what clang has described. None if the description is malformed.
fn meanings(
    wanted: &Wanted,
    description: Value,
    functions: &mut Vec<Function>,
) -> Option<Meanings> {
    let items: Vec<Value> = description.as_list()?.iter().collect();
    let (head, name) = (items.first()?.as_symbol()?, wanted.name.name()?);
    let mut add = |action, types: Vec<Type>, meaning: fn(usize) -> Meaning| {
        let is_variadic = matches!(action, Action::CallVariadic(..));
        for kind in &types {
            match kind {
                Type::Other(spelling) => return Err(format!("Scheme has no value for {spelling}")),
                Type::Struct { name, .. } if is_variadic => {
                    return Err(format!("it is variadic, and passes {name} by value"));
                }
                _ => {}
            }
        }
        let (result, parameters) = (types[0].clone(), types[1..].to_vec());
        functions.push(Function { name: name.to_owned(), action, result, parameters });
        Ok(vec![(name.to_owned(), meaning(functions.len() - 1))])
    };
    let c = wanted.c.clone();
    Some(match (head.name(), &items[1..]) {
        ("value", _) if c == "errno" => Ok(vec![(name.to_owned(), Meaning::Errno)]),
        ("value", [kind]) => add(Action::Read(c), vec![Type::of(*kind)?], Meaning::Value),
        ("function", [is_variadic, rest @ ..]) => {
            let (convention, types) = convention(rest);
            let types: Vec<Type> = types.iter().copied().map(Type::of).collect::<Option<_>>()?;
            types.first()?;
            let action = match is_variadic.is_true() {
                true => Action::CallVariadic(c, convention),
                false => Action::Call(c),
            };
            add(action, types, Meaning::Procedure)
        }
        ("record", [kind, fields @ ..]) => {
            Ok(structure(name, Type::of(*kind)?, fields, functions)?)
        }
        _ => Err("it is a type, but no structure or union whose fields are declared".to_owned()),
    })
}

fn structure(
    stem: &str,
    kind: Type,
    fields: &[Value],
    functions: &mut Vec<Function>,
) -> Option<Vec<(String, Meaning)>> {
    let Type::Struct { name: tag, size, .. } = &kind else { return None };
    let mut names = vec![(format!("sizeof-{stem}"), Meaning::Size(*size))];
    let mut add = |name: String, action, result, parameters| {
        names.push((name.clone(), Meaning::Procedure(functions.len())));
        functions.push(Function { name, action, result, parameters });
        functions.len() - 1
    };
    let (mut setters, mut initial) = (Vec::new(), Vec::new());
    for field in fields {
        let parts: Vec<Value> = field.as_list()?.iter().collect();
        let [field, is_mutable, content, ref path @ ..] = parts[..] else { return None };
        let (name, content) = (field.as_string()?.text(), Type::of(content)?);
        let has_place = path.is_empty() && !matches!(content, Type::Wide { .. });
        let path = path.first().unwrap_or(&field).as_string()?.text();
        if let Type::Other(_) = content {
            continue;
        }
        add(
            format!("{stem}-{name}"),
            Action::Get(path.clone()),
            content.clone(),
            vec![kind.clone()],
        );
        if is_mutable.is_true() {
            let (name, parameters) =
                (format!("set-{stem}-{name}!"), vec![kind.clone(), content.clone()]);
            let setter = add(name, Action::Set(path), Type::Void, parameters);
            if has_place {
                setters.push(setter);
                initial.push(content);
            }
        }
    }
    add(format!("make-{stem}"), Action::Make(setters), kind.clone(), initial);
    add(format!("{stem}?"), Action::Is(tag.to_string()), Type::Bool, vec![kind.clone()]);
    Some(names)
}

/// The operand, the line and the column that an error came from.
fn position(error: &CError) -> Option<(usize, usize, usize)> {
    let (file, line, column) = error.places.last()?;
    Some((file.parse().ok()?, *line, *column))
}

fn c_error(vm: &Vm, form: &Form, error: CError, is_extension: bool) -> Failure {
    let place = position(&error)
        .and_then(|(operand, line, column)| Some((form.operands.get(operand)?, line, column)));
    let span = place.map_or(form.span, |(operand, line, column)| {
        let is_code = form.special_name() == "c-declare";
        within_string(vm, operand, line, column).filter(|_| is_code).unwrap_or(operand.span)
    });
    let mut diagnostic = syntax_error(span.or(form.span), format!("in C: {}", error.message));
    if let [(file, line, column), _, ..] = &error.places[..] {
        diagnostic = diagnostic.note(format!("the error is at {file}:{line}:{column}"));
    }
    let hint = match error.message.as_str() {
        _ if is_extension => EXTENSION_HINT,
        message if message.ends_with("file not found") => {
            "install the package that has this header, or name its place with (folder \"path\")"
        }
        message
            if message.contains("undeclared")
                && place.is_some_and(|it| it.0.as_string().is_none()) =>
        {
            "a structure is listed as (struct name), and a macro with parameters needs a function \
             around it, in `c-declare`"
        }
        _ => return diagnostic.into(),
    };
    diagnostic.hint(hint).into()
}

/// The place in a string literal of a line and a column of its content.
fn within_string(vm: &Vm, literal: &Syntax, line: usize, column: usize) -> Option<Span> {
    let (content, source) = (literal.as_string()?, vm.sources.find(literal.span)?);
    let lines = content.split_inclusive('\n').take(line.saturating_sub(1));
    let offset = lines.map(str::len).sum::<usize>() + column.saturating_sub(1);
    let range = source.range(literal.span);
    let mut rest = source.text[range.clone()].strip_prefix('"')?;
    for _ in content.get(..offset)?.chars() {
        while let Some(after) = rest.strip_prefix('\\')
            && let Some(next) = after.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n')
        {
            rest = next.trim_start_matches([' ', '\t']);
        }
        rest = rest.get(
            match rest.as_bytes() {
                [b'\\', b'x' | b'X', ..] => rest.find(';')? + 1,
                [b'\\', ..] => 2,
                _ => rest.chars().next()?.len_utf8(),
            }..,
        )?;
    }
    let start = range.end - rest.len();
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_')?;
    Some(source.span(start..start + word.max(rest.chars().next()?.len_utf8())))
}
