//! Prints the tree languages, in the grammar of `ir::tree`.

use lexpr::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{self, Redefinable, at, form, formals, indexed, is_hidden, list, spell};
use crate::ir::cps::{Program, Var};
use crate::ir::tree::{Expr, Kind, Lambda, Language, Local, Renamed, Step};

/// Before `rename`. A local whose name is taken gets a number, as in `x~2`.
pub fn with_locals<L: Language<Var = Local>>(expr: &Expr<L>) -> Vec<Value> {
    let mut taken: FxHashSet<String> = FxHashSet::default();
    expr.walk(&mut |expr| match &expr.kind {
        Kind::Global(global) | Kind::SetGlobal(global, _) => {
            _ = taken.insert(global.name.to_string())
        }
        Kind::Primitive(primitive) => _ = taken.insert(primitive.name.to_owned()),
        _ => {}
    });
    let (mut spellings, mut counts) = (FxHashMap::default(), FxHashMap::default());
    print(expr, &mut |local: &Local| {
        let name = local.name().map_or("t", |name| name);
        let fresh = || {
            let (count, mut suffix) = (counts.entry(name.to_owned()).or_insert(1), String::new());
            while !taken.insert(format!("{name}{suffix}")) {
                *count += 1;
                suffix = format!("~{count}");
            }
            spell(name, &suffix)
        };
        spellings.entry(local.clone()).or_insert_with(fresh).clone()
    })
}

pub fn renamed(expr: &Expr<Renamed>, program: &Program) -> Vec<Value> {
    print(expr, &mut |var| indexed(&program.names[*var], var.index()))
}

/// An expression, or a block from one of its steps on.
pub fn part(expr: &Expr<Renamed>, step: usize, program: &Program) -> Value {
    let var = &mut |var: &Var| indexed(&program.names[*var], var.index());
    let mut printer = Printer { var, names: Redefinable::default() };
    match step {
        0 => printer.expr(expr),
        _ => form("block", printer.body(expr).into_iter().skip(step)),
    }
}

/// The globals that are tested for redefinition, or defined.
fn redefinable<L: Language>(expr: &Expr<L>) -> Redefinable {
    let mut globals = Vec::new();
    expr.walk(&mut |expr| {
        if let Kind::Cell(_, global) | Kind::Define(global, _) = &expr.kind {
            globals.push(global)
        }
    });
    Redefinable::among(globals)
}

/// The forms of a file stand side by side, as they do in its text.
fn print<L: Language>(expr: &Expr<L>, var: &mut dyn FnMut(&L::Var) -> Value) -> Vec<Value> {
    let mut printer = Printer { var, names: redefinable(expr) };
    match &expr.kind {
        Kind::Block(steps, _) if steps.iter().all(|step| matches!(step, Step::Do(_))) => {
            printer.body(expr)
        }
        _ => vec![printer.expr(expr)],
    }
}

struct Printer<'a, L: Language> {
    var: &'a mut dyn FnMut(&L::Var) -> Value,
    names: Redefinable,
}

impl<L: Language> Printer<'_, L> {
    fn expr(&mut self, expr: &Expr<L>) -> Value {
        let value = match &expr.kind {
            Kind::Constant(constant) => notation::constant(constant.get()),
            Kind::Primitive(primitive) => self.names.fixed(primitive.name),
            Kind::Local(var) => (self.var)(var),
            Kind::Global(global) => self.names.global(global),
            Kind::Cell(_, global) => form("cell", [self.names.global(global)]),
            Kind::Define(global, value) => {
                form("define", [self.names.global(global), self.expr(value)])
            }
            Kind::SetGlobal(global, value) => {
                form("set!", [self.names.global(global), self.expr(value)])
            }
            Kind::SetLocal(_, var, value) => form("set!", [(self.var)(var), self.expr(value)]),
            Kind::If(parts) => form("if", parts.iter().map(|part| self.expr(part))),
            Kind::Lambda(lambda) => self.lambda(lambda),
            Kind::Call(callee, arguments) => {
                list([&**callee].into_iter().chain(arguments).map(|part| self.expr(part)))
            }
            Kind::Construct(name, operands) => {
                list([spell(name, "")].into_iter().chain(operands.iter().map(|it| self.expr(it))))
            }
            Kind::Block(..) => {
                self.definition(expr).unwrap_or_else(|| form("block", self.body(expr)))
            }
            Kind::Letrec(_, steps, result) => {
                let steps = list(steps.iter().map(|step| self.step(step)));
                form("letrec*", [steps].into_iter().chain(self.body(result)))
            }
        };
        at(expr.span, value)
    }

    /// The prompt's two steps for defining a procedure, as one, unless the code tells them apart.
    fn definition(&mut self, expr: &Expr<L>) -> Option<Value> {
        let Kind::Block(steps, result) = &expr.kind else { return None };
        let ([Step::Do(first)], Kind::Define(global, copy)) = (&steps[..], &result.kind) else {
            return None;
        };
        let (Kind::Define(hidden, value), Kind::Global(copied)) = (&first.kind, &copy.kind) else {
            return None;
        };
        let mut is_plumbing = is_hidden(hidden) && copied == hidden && global.name == hidden.name;
        value.each_global(|used| is_plumbing &= used != hidden);
        is_plumbing.then(|| form("define", [self.names.global(global), self.expr(value)]))
    }

    /// A body needs no `block` around it.
    fn body(&mut self, expr: &Expr<L>) -> Vec<Value> {
        let Kind::Block(steps, result) = &expr.kind else { return vec![self.expr(expr)] };
        if let Some(definition) = self.definition(expr) {
            return vec![at(expr.span, definition)];
        }
        let mut forms: Vec<Value> = steps.iter().map(|step| self.step(step)).collect();
        forms.push(self.expr(result));
        forms
    }

    fn step(&mut self, step: &Step<L>) -> Value {
        match step {
            Step::Do(expr) => self.expr(expr),
            Step::Let(var, value) => form("let", [(self.var)(var), self.expr(value)]),
            Step::Fix(_, group) => form(
                "fix",
                group.iter().map(|(var, lambda)| {
                    list([(self.var)(var), at(lambda.info.span, self.lambda(lambda))])
                }),
            ),
        }
    }

    fn lambda(&mut self, lambda: &Lambda<L>) -> Value {
        let parameters = lambda.parameters.iter().map(|var| (self.var)(var)).collect();
        let parameters = formals(parameters, lambda.info.rest);
        form("lambda", [parameters].into_iter().chain(self.body(&lambda.body)))
    }
}
