//! `define-record-type`.

use rustc_hash::FxHashMap;
use thence_runtime::Value;
use thence_runtime::source::Span;

use super::definitions::{Deferred, Sequence};
use super::forms::Form;
use super::{Context, Expr};
use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::Syntax;
use crate::ir::tree::{LambdaInfo, Local};

/// The procedures have no place, so that their errors point at their callers.
const NOWHERE: Span = Span::NONE;

fn procedure(parameters: &[Local], primitive: &str, arguments: Vec<Expr>) -> Deferred {
    let body = Expr::primitive_call(primitive, arguments, NOWHERE);
    Deferred::Expanded(Expr::lambda(LambdaInfo::default(), parameters.to_vec(), body))
}

pub(super) fn define_record_type(
    cx: &mut Context,
    form: &Form,
    sequence: &mut Sequence,
) -> Result<()> {
    let ([name, constructor, predicate], specs) = form.at_least()?;
    let specs: Vec<&[Syntax]> =
        specs.iter().map(|spec| field_spec(cx, spec)).collect::<Result<_>>()?;
    let fields: Vec<Syntax> = specs.iter().map(|spec| spec[0].clone()).collect();
    cx.check_distinct(&fields)?;
    let name = match name.as_list() {
        Some([name]) => name,
        _ => name,
    };
    let names: Vec<&str> = [name]
        .into_iter()
        .chain(&fields)
        .map(|name| Ok(&**cx.identifier(name)?.name()))
        .collect::<Result<_>>()?;

    // A definition at top level runs once, so its type can be a constant.
    let made = form
        .scope
        .is_top_level()
        .then(|| cx.expander.record_types.define(cx.vm, &form.scope.top, &names));
    let (vm, hidden) = (cx.vm, sequence.hidden("record-type"));
    if made.is_none() {
        let make = Expr::primitive_call(
            "%record-type",
            names.iter().map(|name| cx.symbol(name)).collect(),
            form.span,
        );
        sequence.push(Some(hidden.clone()), Deferred::Expanded(make));
    }
    let record_type = || {
        made.as_ref()
            .map_or_else(|| hidden.read(NOWHERE), |made| Expr::constant(vm, made.get(), NOWHERE))
    };
    let mut define = |cx: &mut Context, name: &Syntax, value: Deferred| -> Result<()> {
        if name.as_constant() != Some(Value::FALSE) {
            let target = cx.declare(name, sequence)?;
            sequence.push(Some(target), value);
        }
        Ok(())
    };

    let (maker, given) = match constructor.as_list() {
        Some([maker, given @ ..]) => (maker, given),
        _ => (constructor, &fields[..]),
    };
    // The constructor may have the type's name, as it often does in SRFI 9 code.
    if maker.as_identifier() != name.as_identifier() {
        define(cx, name, Deferred::Expanded(record_type()))?;
    }
    cx.check_distinct(given)?;
    let mut values: Vec<Expr> =
        fields.iter().map(|_| Expr::immediate(Value::FALSE, NOWHERE)).collect();
    let mut parameters = Vec::new();
    let positions: FxHashMap<_, usize> =
        fields.iter().filter_map(Syntax::as_identifier).zip(0..).collect();
    for field in given {
        let identifier = cx.identifier(field)?;
        let index = *positions.get(identifier).ok_or_else(|| {
            let error = syntax_error(
                field.span,
                format!("`{}` is no field of `{}`", identifier.name(), names[0]),
            );
            error.hint(format!("its fields are: {}", names[1..].join(" ")))
        })?;
        parameters.push(Local::named(identifier.name().clone()));
        values[index] = Expr::local(&parameters[parameters.len() - 1], NOWHERE);
    }
    define(
        cx,
        maker,
        procedure(&parameters, "%record", [record_type()].into_iter().chain(values).collect()),
    )?;

    let object = Local::named("object".into());
    define(
        cx,
        predicate,
        procedure(
            std::slice::from_ref(&object),
            "%record?",
            vec![Expr::local(&object, NOWHERE), record_type()],
        ),
    )?;
    for (index, spec) in specs.iter().enumerate() {
        for (name, (primitive, arity)) in
            spec[1..].iter().zip([("%record-ref", 1), ("%record-set!", 2)])
        {
            let parameters = [Local::named("record".into()), Local::named("value".into())];
            let (index, who) = (
                Expr::immediate(Value::index(index), NOWHERE),
                cx.symbol(cx.identifier(name)?.name()),
            );
            let mut arguments =
                vec![Expr::local(&parameters[0], NOWHERE), record_type(), index, who];
            arguments.extend(parameters[1..arity].iter().map(|value| Expr::local(value, NOWHERE)));
            define(cx, name, procedure(&parameters[..arity], primitive, arguments))?;
        }
    }
    Ok(())
}

fn field_spec<'a>(cx: &Context, spec: &'a Syntax) -> Result<&'a [Syntax]> {
    match spec.as_list() {
        Some(parts) if (1..=3).contains(&parts.len()) => Ok(parts),
        None if spec.as_identifier().is_some() => Ok(std::slice::from_ref(spec)),
        _ => Err(cx.expected("a field: (name accessor) or (name accessor modifier)", spec).into()),
    }
}
