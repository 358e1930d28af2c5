//! Renaming: each variable gets a dense index, in the order of the text. With its source name in
//! front, as in `n.2`, that is a unique name which stays the same through the later passes.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use thence_runtime::code::origins::Addition;

use super::translate::{Held, Translated};
use crate::ir::cps::{Atom, Program, ScopeId, Var};
use crate::ir::global::Stable;
use crate::ir::rewrite::Rewrite;
use crate::ir::tree::{Core, Expr, Kind, Lambda, Local, Renamed, Step};

/// Adds the variables to `program`, which CPS conversion goes on to fill.
pub fn rename(translated: &Translated, program: &mut Program) -> Expr<Renamed> {
    let earlier = program.origins.scopes.len() as u32;
    let mut renamer = Renamer { program, vars: FxHashMap::default(), earlier, scope: ScopeId::TOP };
    let renamed = renamer.expr(translated);
    renamer.add_scopes(translated);
    renamed
}

struct Renamer<'a> {
    program: &'a mut Program,
    vars: FxHashMap<Local, Var>,
    /// How many links of scopes the program had before.
    earlier: u32,
    /// For what `translate` has added, and so has none of its own.
    scope: ScopeId,
}

impl Renamer<'_> {
    fn link(&self, id: ScopeId) -> ScopeId {
        if id == ScopeId::TOP { id } else { ScopeId(self.earlier + id.0) }
    }

    fn add_scopes(&mut self, Translated { scopes, .. }: &Translated) {
        for link in &scopes.origins.scopes {
            let outer = self.link(link.outer);
            self.program.origins.extend(outer, link.adds.clone());
        }
        for (link, held) in &scopes.holders {
            let (link, atom) = (
                self.link(*link),
                match held {
                    Held::Local(local) => self.vars.get(local).copied().map(Atom::Var),
                    Held::Constant(Stable::Constant(constant)) => {
                        Some(self.program.constant(constant))
                    }
                    Held::Constant(Stable::Primitive(primitive)) => {
                        Some(Atom::Primitive(primitive))
                    }
                    Held::Constant(Stable::Global(_)) => None,
                },
            );
            if let (Some(Addition::Variable(variable)), Some(atom)) =
                (self.program.origins.addition_mut(link), atom)
            {
                variable.holder = atom.into();
            }
        }
    }

    fn bind(&mut self, local: &Local) -> Var {
        let var = self.program.var(local.name().cloned());
        self.vars.insert(local.clone(), var);
        var
    }

    fn step(&mut self, step: &Step<Core>) -> Step<Renamed> {
        match step {
            Step::Do(expr) => Step::Do(self.expr(expr)),
            Step::Let(local, value) => Step::Let(self.bind(local), self.expr(value)),
            Step::Fix((), group) => {
                let vars: Vec<Var> = group.iter().map(|(local, _)| self.bind(local)).collect();
                let lambdas = group.iter().map(|(_, lambda)| Rc::new(self.lambda(lambda)));
                Step::Fix((), vars.into_iter().zip(lambdas).collect())
            }
        }
    }
}

impl Rewrite<Core, Renamed> for Renamer<'_> {
    fn expr(&mut self, expr: &Expr<Core>) -> Expr<Renamed> {
        let outer = self.scope;
        self.scope = if expr.scope == ScopeId::TOP { outer } else { self.link(expr.scope) };
        let renamed = match &expr.kind {
            Kind::Local(local) => Expr::local(&self.vars[local], expr.span),
            Kind::Cell((), global) => Kind::Cell((), global.clone()).at(expr.span),
            Kind::Block(steps, result) => {
                let steps = steps.iter().map(|step| self.step(step)).collect();
                Expr::block(steps, self.expr(result), expr.span)
            }
            _ => self.common(expr),
        };
        renamed.within(std::mem::replace(&mut self.scope, outer))
    }

    fn lambda(&mut self, lambda: &Lambda<Core>) -> Lambda<Renamed> {
        let parameters = lambda.parameters.iter().map(|local| self.bind(local)).collect();
        Lambda { info: lambda.info.clone(), parameters, body: self.expr(&lambda.body) }
    }
}
