//! Building one tree from another.

use std::rc::Rc;

use super::global::Global;
use super::tree::{Expr, Kernel, Kind, Lambda, Language, Step};

/// A pass from one tree language to another. It spells out the forms that it changes, and leaves
/// the rest to [`Rewrite::common`].
pub trait Rewrite<A: Language, B: Language> {
    fn expr(&mut self, expr: &Expr<A>) -> Expr<B>;

    fn lambda(&mut self, lambda: &Lambda<A>) -> Lambda<B>;

    fn global(&mut self, global: &Global) -> Global {
        global.clone()
    }

    fn all(&mut self, exprs: &[Expr<A>]) -> Vec<Expr<B>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// Rebuilds a form that every language has and that mentions no local.
    fn common(&mut self, expr: &Expr<A>) -> Expr<B> {
        match &expr.kind {
            Kind::Constant(constant) => Kind::Constant(constant.clone()),
            Kind::Primitive(primitive) => Kind::Primitive(primitive),
            Kind::Global(global) => Kind::Global(self.global(global)),
            Kind::Define(global, value) => {
                Kind::Define(self.global(global), Rc::new(self.expr(value)))
            }
            Kind::SetGlobal(global, value) => {
                Kind::SetGlobal(self.global(global), Box::new(self.expr(value)))
            }
            Kind::If(parts) => Kind::If(Box::new(parts.each_ref().map(|part| self.expr(part)))),
            Kind::Lambda(lambda) => Kind::Lambda(Rc::new(self.lambda(lambda))),
            Kind::Call(callee, arguments) => {
                Kind::Call(Box::new(self.expr(callee)), self.all(arguments))
            }
            Kind::Construct(name, operands) => Kind::Construct(name.clone(), self.all(operands)),
            _ => unreachable!("each pass handles the other forms itself"),
        }
        .at(expr.span)
    }
}

/// The kernel language can be rewritten into itself with no pass of its own.
impl Expr<Kernel> {
    /// The copy has the same variables.
    pub fn copy(&self) -> Expr<Kernel> {
        self.map_children(&mut Expr::copy)
    }

    /// A copy with `rewrite` applied to each direct subexpression.
    pub fn map_children(&self, rewrite: &mut dyn FnMut(&Self) -> Self) -> Expr<Kernel> {
        match &self.kind {
            Kind::Constant(constant) => Kind::Constant(constant.clone()),
            Kind::Primitive(primitive) => Kind::Primitive(primitive),
            Kind::Local(local) => Kind::Local(local.clone()),
            Kind::Global(global) => Kind::Global(global.clone()),
            Kind::Cell(never, _) => match *never {},
            Kind::Define(global, value) => Kind::Define(global.clone(), Rc::new(rewrite(value))),
            Kind::SetGlobal(global, value) => {
                Kind::SetGlobal(global.clone(), Box::new(rewrite(value)))
            }
            Kind::SetLocal((), local, value) => {
                Kind::SetLocal((), local.clone(), Box::new(rewrite(value)))
            }
            Kind::If(parts) => Kind::If(Box::new(parts.each_ref().map(rewrite))),
            Kind::Lambda(lambda) => Kind::Lambda(Rc::new(lambda.with_body(rewrite(&lambda.body)))),
            Kind::Call(callee, arguments) => {
                Kind::Call(Box::new(rewrite(callee)), arguments.iter().map(rewrite).collect())
            }
            Kind::Construct(name, operands) => {
                Kind::Construct(name.clone(), operands.iter().map(rewrite).collect())
            }
            Kind::Block(steps, result) => {
                let steps = steps.iter().map(|step| step.map(&mut *rewrite)).collect();
                Kind::Block(steps, Box::new(rewrite(result)))
            }
            Kind::Letrec((), steps, result) => {
                let steps = steps.iter().map(|step| step.map(&mut *rewrite)).collect();
                Kind::Letrec((), steps, Box::new(rewrite(result)))
            }
        }
        .at(self.span)
    }
}

impl Step<Kernel> {
    pub fn map(&self, rewrite: impl FnOnce(&Expr<Kernel>) -> Expr<Kernel>) -> Step<Kernel> {
        match self {
            Step::Do(expr) => Step::Do(rewrite(expr)),
            Step::Let(local, value) => Step::Let(local.clone(), rewrite(value)),
            Step::Fix(never, _) => match *never {},
        }
    }
}

impl<A: Language> Lambda<A> {
    pub fn with_body<B: Language<Var = A::Var>>(&self, body: Expr<B>) -> Lambda<B> {
        Lambda { info: self.info.clone(), parameters: self.parameters.clone(), body }
    }
}
