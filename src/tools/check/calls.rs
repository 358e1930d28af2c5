//! Calls whose procedure is known, and does not take that many arguments.

use rustc_hash::FxHashMap;
use thence_runtime::ErrorKind;
use thence_runtime::diagnostic::{Callee, Diagnostic};
use thence_runtime::source::Span;

use crate::ir::global::{KnownProcedure, Stable};
use crate::ir::tree::{Expr, Kernel, Kind, Local, Step};

pub(super) fn wrong_counts(unit: &Expr<Kernel>, faults: &mut Vec<Diagnostic>) {
    let values = fixed_locals(unit);
    unit.walk(&mut |expr| {
        if let Kind::Call(callee, arguments) = &expr.kind
            && let Some(callee) = describe(callee, &values)
            && !callee.arities.iter().any(|arity| arity.admits(arguments.len()))
        {
            let message = callee.complaint(arguments.len());
            faults.push(callee.explain(Diagnostic::new(ErrorKind::Arity, expr.span, message)));
        }
    });
}

/// The expression that gives each local its value, unless it is assigned.
fn fixed_locals(unit: &Expr<Kernel>) -> FxHashMap<&Local, &Expr<Kernel>> {
    let (mut values, mut assigned) = (FxHashMap::default(), Vec::new());
    unit.walk(&mut |expr| match &expr.kind {
        Kind::Block(steps, _) | Kind::Letrec((), steps, _) => {
            for step in steps {
                if let Step::Let(local, value) = step {
                    values.insert(local, value);
                }
            }
        }
        Kind::Call(callee, arguments) => {
            if let Kind::Lambda(lambda) = &callee.kind {
                values.extend(lambda.parameters[..lambda.arity().min].iter().zip(arguments));
            }
        }
        Kind::SetLocal((), local, _) => assigned.push(local),
        _ => {}
    });
    assigned.into_iter().for_each(|local| _ = values.remove(local));
    values
}

fn describe(callee: &Expr<Kernel>, values: &FxHashMap<&Local, &Expr<Kernel>>) -> Option<Callee> {
    let value = if let Kind::Local(local) = &callee.kind { values.get(local)? } else { callee };
    let procedure = match Stable::of(value).map(Stable::resolve) {
        Some(Stable::Primitive(primitive)) => return Some(Callee::primitive(primitive)),
        Some(Stable::Global(global)) => global.known_procedure()?,
        _ => KnownProcedure::of(value)?,
    };
    let first = procedure.clauses.first().map(|clause| &clause.info);
    let mut callee = Callee::named(first.and_then(|info| info.name.as_deref()));
    callee.span = first.map_or(Span::NONE, |info| info.span);
    for clause in &procedure.clauses {
        let names = clause.parameters.iter().map(|local| local.name().map(|name| &**name));
        callee.add_clause(clause.arity(), names);
    }
    Some(callee)
}
