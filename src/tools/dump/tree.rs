//! Prints the tree languages, in the grammar of `ir::tree`.

use lexpr::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use super::guards::GUARD;
use super::notation::{self, Redefinable, at, form, formals, indexed, is_hidden, list, spell};
use crate::ir::cps::{Program, Var};
use crate::ir::tree::{Expr, Kind, Lambda, Language, Local, Renamed, Step};

/// Before `rename`. A local whose name is taken gets a number, as in `x~2`.
pub fn with_locals<L: Language<Var = Local>>(expr: &Expr<L>, folds: bool) -> Vec<Value> {
    let mut taken: FxHashSet<String> = FxHashSet::default();
    expr.walk(&mut |expr| match &expr.kind {
        Kind::Global(global) | Kind::SetGlobal(global, _) => {
            _ = taken.insert(global.name.to_string())
        }
        Kind::Primitive(primitive) => _ = taken.insert(primitive.name.to_owned()),
        _ => {}
    });
    let (mut spellings, mut counts) = (FxHashMap::default(), FxHashMap::default());
    print(expr, folds, &mut |local: &Local| {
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

pub fn renamed(expr: &Expr<Renamed>, program: &Program, folds: bool) -> Vec<Value> {
    print(expr, folds, &mut |var| indexed(&program.names[*var], var.index()))
}

/// An expression, or a block from one of its steps on.
pub fn part(expr: &Expr<Renamed>, step: usize, program: &Program) -> Value {
    let var = &mut |var: &Var| indexed(&program.names[*var], var.index());
    let mut printer = Printer { var, names: Redefinable::default(), folds: false };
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
fn print<L: Language>(
    expr: &Expr<L>,
    folds: bool,
    var: &mut dyn FnMut(&L::Var) -> Value,
) -> Vec<Value> {
    let names = if folds { Redefinable::default() } else { redefinable(expr) };
    let mut printer = Printer { var, names, folds };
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
    folds: bool,
}

impl<L: Language> Printer<'_, L> {
    fn expr(&mut self, expr: &Expr<L>) -> Value {
        let value = match &expr.kind {
            _ if let Some(folded) = self.definition(expr).or_else(|| self.guarded(expr)) => folded,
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
            Kind::Block(..) => form("block", self.body(expr)),
            Kind::Letrec(_, steps, result) => {
                let steps = list(steps.iter().map(|step| self.step(step)));
                form("letrec*", [steps].into_iter().chain(self.body(result)))
            }
        };
        at(expr.span, value)
    }

    /// The prompt's two steps for defining a procedure, as one.
    fn definition(&mut self, expr: &Expr<L>) -> Option<Value> {
        let Kind::Block(steps, result) = &expr.kind else { return None };
        let ([Step::Do(first)], Kind::Define(global, copy)) = (&steps[..], &result.kind) else {
            return None;
        };
        let (Kind::Define(hidden, value), Kind::Global(copied)) = (&first.kind, &copy.kind) else {
            return None;
        };
        let is_plumbing = self.folds && is_hidden(hidden) && copied == hidden;
        is_plumbing.then(|| form("define", [self.names.global(global), self.expr(value)]))
    }

    /// A guarded call, as the call that it was. Its own block names the operands.
    fn guarded(&mut self, expr: &Expr<L>) -> Option<Value> {
        let (mut steps, choice) = match &expr.kind {
            Kind::Block(steps, result) if result.span == expr.span => (&steps[..], &**result),
            _ => (&[][..], expr),
        };
        let Kind::If(parts) = &choice.kind else { return None };
        let ((test, _), Kind::Call(callee, arguments)) =
            (parts[0].as_primitive_call()?, &parts[2].kind)
        else {
            return None;
        };
        if !self.folds || test.name != GUARD {
            return None;
        }
        let mut bindings = Vec::new();
        for argument in arguments {
            let bound = match steps.first() {
                Some(Step::Let(var, _)) => Some(var),
                Some(Step::Fix(_, group)) if let [(var, _)] = &group[..] => Some(var),
                _ => None,
            };
            let is_named = matches!(&argument.kind, Kind::Local(var) if Some(var) == bound);
            bindings.push(if is_named { steps.split_off_first() } else { None });
        }
        if !steps.is_empty() {
            return None;
        }
        let mut items = vec![self.expr(callee)];
        for (argument, binding) in arguments.iter().zip(bindings) {
            items.push(match binding {
                Some(Step::Let(_, value)) => self.expr(value),
                Some(Step::Fix(_, group)) => at(group[0].1.info.span, self.lambda(&group[0].1)),
                _ => self.expr(argument),
            });
        }
        Some(list(items))
    }

    /// A body needs no `block` around it.
    fn body(&mut self, expr: &Expr<L>) -> Vec<Value> {
        let Kind::Block(steps, result) = &expr.kind else { return vec![self.expr(expr)] };
        if let Some(folded) = self.definition(expr).or_else(|| self.guarded(expr)) {
            return vec![at(expr.span, folded)];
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
