//! Records the source's scopes for the debugger, before translation moves and removes bindings.

use rustc_hash::FxHashMap;
use thence_runtime::code::origins::{self, *};
use thence_runtime::source::Span;

use super::Known;
use crate::front::instrument::SCOPE;
use crate::ir::Name;
use crate::ir::global::Stable;
use crate::ir::tree::{Boxed, Expr, Kind, Lambda, Local, Step};

/// What `assign` has made the value of a variable that changes.
fn is_cell(value: &Expr<Boxed>) -> bool {
    value.as_primitive_call().is_some_and(|(primitive, _)| primitive.name == "%cell")
}

/// The parameters that change, each with the variable that gets its argument.
fn assigned_parameters(lambda: &Lambda<Boxed>) -> impl Iterator<Item = (&Local, &Local)> {
    let steps = if let Kind::Block(steps, _) = &lambda.body.kind { &steps[..] } else { &[] };
    steps.iter().map_while(|step| {
        let Step::Let(local, value) = step else { return None };
        match value.as_primitive_call().filter(|_| is_cell(value))? {
            (_, [Expr { kind: Kind::Local(argument), .. }]) if argument.name().is_none() => {
                Some((local, argument))
            }
            _ => None,
        }
    })
}

/// The scopes of one expression. Its variables get their holders from `rename`.
#[derive(Default)]
pub struct Scopes {
    pub origins: Origins,
    pub holders: Vec<(ScopeId, Held)>,
}

pub enum Held {
    Local(Local),
    Constant(Stable),
}

#[derive(Default)]
pub(super) struct Recorder {
    scopes: Scopes,
    /// Of the expression being translated.
    pub scope: ScopeId,
    /// The global whose value is being translated, and the clauses if that is a procedure.
    defining: Option<Name>,
    clauses: Vec<*const Lambda<Boxed>>,
    /// Built-in code has no source to show, so its variables are left out.
    pub has_source: bool,
}

impl Recorder {
    /// Goes into the value of a global, or with no name into a whole expression.
    pub fn define(&mut self, name: Option<&Name>, value: &Expr<Boxed>) {
        (self.defining, self.clauses) = (name.cloned(), clauses(value))
    }

    pub fn end_definition(&mut self) {
        self.defining = None
    }

    /// Brings the variable of a step into scope.
    pub fn declare_step(&mut self, step: &Step<Boxed>, is_recursive: bool) {
        if let Step::Let(local, value) = step {
            let definition = if is_recursive { value.span } else { Span::NONE };
            self.declare(
                local,
                Variable { cells: is_cell(value).into(), definition, ..variable(local) },
            )
        }
    }

    pub fn declare_all(&mut self, locals: &[Local]) {
        locals.iter().for_each(|local| self.declare(local, variable(local)))
    }

    fn declare(&mut self, local: &Local, variable: Variable) {
        let origins = &mut self.scopes.origins;
        match local.name() {
            Some(name) if &**name == SCOPE => {
                let lambda = origins.lambda(self.scope).map_or(ScopeId::TOP, |(id, _)| id);
                if let Some(Addition::Lambda(lambda)) = origins.addition_mut(lambda) {
                    lambda.is_instrumented = true;
                }
            }
            Some(_) if self.has_source => self.add(local, variable),
            _ => {}
        }
    }

    fn add(&mut self, holder: &Local, variable: Variable) {
        self.scope = self.scopes.origins.extend(self.scope, Addition::Variable(variable));
        self.scopes.holders.push((self.scope, Held::Local(holder.clone())));
    }

    pub fn enter(&mut self, lambda: &Lambda<Boxed>) {
        let (info, origins) = (&lambda.info, &mut self.scopes.origins);
        let outer = origins.lambda(self.scope).map(|(_, outer)| outer);
        // A macro may wrap a procedure's whole body in another.
        let is_part = info.is_loop
            || !info.span.is_none() && outer.is_some_and(|outer| outer.span == info.span);
        let is_global = info.name.is_some() && self.clauses.contains(&std::ptr::from_ref(lambda));
        let around = outer.and_then(|outer| outer.shown_as.clone());
        let (kind, shown_as) = match (is_part, is_global) {
            (true, _) => (LambdaKind::Part, around),
            (false, true) => (LambdaKind::Global, info.name.clone()),
            _ => (LambdaKind::Local, info.name.clone().or(around).or(self.defining.clone())),
        };
        let link = origins::Lambda {
            shown_as,
            span: info.span,
            kind,
            parameters: lambda.parameters.len() as u32,
            rest: info.rest,
            is_instrumented: false,
            closure: Holder::Lost,
        };
        self.scope = origins.extend(self.scope, Addition::Lambda(link));
        self.has_source |= !info.span.is_none();
        let mut assigned = assigned_parameters(lambda).peekable();
        for parameter in &lambda.parameters {
            match assigned.next_if(|(_, argument)| *argument == parameter) {
                Some((own, _)) => {
                    self.add(parameter, Variable { is_argument: true, ..variable(own) })
                }
                None => self.add(parameter, variable(parameter)),
            }
        }
    }

    pub fn finish(mut self, known: &FxHashMap<Local, Known>) -> Scopes {
        for (link, held) in &mut self.scopes.holders {
            let Held::Local(local) = held else { continue };
            match (known.get(local), self.scopes.origins.addition_mut(*link)) {
                (Some(Known::Constant(constant)), _) => *held = Held::Constant(constant.clone()),
                (Some(Known::Copy(original)), _) => *held = Held::Local(original.clone()),
                (Some(Known::Checked), Some(Addition::Variable(variable))) => variable.cells += 1,
                _ => {}
            }
        }
        self.scopes
    }
}

fn variable(local: &Local) -> Variable {
    Variable {
        name: local.name().cloned(),
        is_written: local.is_written(),
        is_argument: false,
        cells: 0,
        definition: Span::NONE,
        holder: Holder::Lost,
    }
}

/// The clauses, if this is a procedure.
fn clauses(value: &Expr<Boxed>) -> Vec<*const Lambda<Boxed>> {
    let clauses = match value.as_primitive_call() {
        Some((primitive, clauses)) if primitive.name == "%case-lambda" => clauses,
        _ => std::slice::from_ref(value),
    };
    let address = |clause: &Expr<Boxed>| match &clause.kind {
        Kind::Lambda(lambda) => Some(std::rc::Rc::as_ptr(lambda)),
        _ => None,
    };
    clauses.iter().filter_map(address).collect()
}
