//! Prints CPS, before and after closure conversion, in the grammar of `ir::cps`.

use lexpr::Value;
use thence_runtime::source::Span;

use super::notation::{Redefinable, at, constant, form, formals, indexed, list, word};
use super::{Unit, guards};
use crate::ir::cps::*;

/// With `captured`, each function starts with its free variables.
pub fn program(unit: &Unit, program: &Program, captured: Option<&[Vec<Var>]>) -> Value {
    let (program, names) = match unit.folds {
        true => (&guards::folded(program), Redefinable::default()),
        false => (program, Redefinable::among(&program.globals)),
    };
    Printer { unit, program, captured, names }.function(MAIN).0
}

struct Printer<'a> {
    unit: &'a Unit<'a>,
    program: &'a Program,
    captured: Option<&'a [Vec<Var>]>,
    names: Redefinable,
}

pub fn label(label: Label) -> Value {
    word(format!("k{}", label.0))
}

impl Printer<'_> {
    /// Also tells whether any of it is the user's code.
    fn function(&self, id: FunId) -> (Value, bool) {
        let Function { info, blocks, .. } = &self.program.functions[id];
        let mut is_shown = self.unit.shows(info.span);
        let parameters = [word("return")].into_iter().chain(self.vars(&blocks[ENTRY].parameters));
        let mut items = vec![formals(parameters.collect(), info.rest)];
        let free = self.captured.filter(|_| id != MAIN);
        items.extend(free.map(|captured| form("free", self.vars(&captured[id]))));
        for next in reverse_postorder(blocks.len(), |label| blocks[label].exit.successors()) {
            let body = self.block(&blocks[next], &mut is_shown);
            if next == ENTRY {
                items.extend(body);
            } else {
                let header = [label(next), list(self.vars(&blocks[next].parameters))];
                items.push(form("cont", header.into_iter().chain(body)));
            }
        }
        (at(info.span, form("lambda", items)), is_shown)
    }

    fn block(&self, block: &Block, is_shown: &mut bool) -> Vec<Value> {
        let sites = block.lets().map(|binding| binding.site);
        let mut sites = sites.chain(block.call().map(|call| call.site));
        *is_shown |= sites.any(|site| self.unit.shows(self.span(site)));
        let statement = |statement: &Statement| match statement {
            Statement::Let(Let { var, primitive, arguments, site }) => {
                let head = [self.names.fixed(primitive.name)];
                let value = list(head.into_iter().chain(self.atoms(arguments)));
                at(self.span(*site), form("let", [self.var(*var), value]))
            }
            Statement::Fix(group) => form(
                "fix",
                group.iter().map(|id| {
                    let (function, is_users) = self.function(*id);
                    *is_shown |= is_users;
                    let name = self.var(self.program.functions[*id].var);
                    list([name, if is_users { function } else { word("#<built-in>") }])
                }),
            ),
        };
        block.statements.iter().map(statement).chain([self.exit(&block.exit)]).collect()
    }

    fn exit(&self, exit: &Exit) -> Value {
        match exit {
            Exit::Jump { target, arguments } => {
                list([label(*target)].into_iter().chain(self.atoms(arguments)))
            }
            Exit::If { test, yes, no } => form("if", [self.atom(*test), label(*yes), label(*no)]),
            Exit::Return(value) => form("return", [self.atom(*value)]),
            Exit::Call(Call { callee, arguments, continuation, site }) => {
                let continuation = match continuation {
                    Continuation::Return => word("return"),
                    Continuation::Block(next) => label(*next),
                };
                let items = [self.atom(*callee), continuation].into_iter();
                at(self.span(*site), list(items.chain(self.atoms(arguments))))
            }
        }
    }

    fn span(&self, site: SiteId) -> Span {
        self.unit.place(&self.program.sites, site)
    }

    fn var(&self, var: Var) -> Value {
        indexed(&self.program.names[var], var.index())
    }

    fn vars(&self, vars: &[Var]) -> impl Iterator<Item = Value> {
        vars.iter().map(|var| self.var(*var))
    }

    fn atom(&self, atom: Atom) -> Value {
        match atom {
            Atom::Var(var) => self.var(var),
            Atom::Immediate(value) => constant(value),
            Atom::Constant(id) => constant(self.program.constants[id].get()),
            Atom::Primitive(primitive) => self.names.fixed(primitive.name),
            Atom::Cell(id) => self.names.global(&self.program.globals[id]),
        }
    }

    fn atoms(&self, atoms: &[Atom]) -> impl Iterator<Item = Value> {
        atoms.iter().map(|atom| self.atom(*atom))
    }
}
