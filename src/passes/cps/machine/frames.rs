//! What the names of a rule stand for. Each holds the sort that `read` has found for it.
//!
//! One use of a rule has one frame of slots, and its static lambdas close over that. They may write
//! their parameters into it, because one application has built all of its code before the next.

use super::Machine;
use crate::ir::cps::{Atom, Continuation, Var};
use crate::ir::global::Global;
use crate::ir::tree::{self, Kind, Renamed};
use crate::passes::cps::pattern::{Expr, Part, Source};
use crate::passes::cps::rule::{self, Lambda, List, Procedure, Rule};

/// The rest of the computation. `height` is how many slots it needs to be kept.
#[derive(Clone, Copy)]
pub(super) enum Rest<'a> {
    /// Known only by its name in the program.
    Dynamic(Continuation),
    /// Known now: a closure that builds it.
    Static { lambda: &'a Lambda, frame: u32, height: u32 },
    /// Within `cps*`: it keeps value number `index`, and goes on.
    Operand { each: &'a (List, Lambda), frame: u32, index: u32 },
}

#[derive(Clone, Copy)]
pub(super) enum Slot<'a> {
    /// The first of a frame.
    Use {
        rule: &'a Rule,
        expr: &'a Expr,
        is_plumbing: bool,
    },
    Part(Part<'a>),
    Rest(Rest<'a>),
    Atom(Atom),
    /// In slots of their own.
    Atoms {
        start: usize,
        length: usize,
    },
}

pub(super) const EMPTY: Slot = Slot::Atom(Atom::UNSPECIFIED);

impl<'a> Machine<'a, '_> {
    pub(super) fn expr(&self, frame: usize) -> &'a Expr {
        let Slot::Use { expr, .. } = self.slots[frame] else { unreachable!() };
        expr
    }

    pub(super) fn part(&self, slot: usize) -> Part<'a> {
        let Slot::Part(part) = self.slots[slot] else { unreachable!() };
        part
    }

    pub(super) fn expressions(&self, list: List, frame: usize) -> &'a [Expr] {
        let Part::Expressions(all) = self.part(frame + list.slot) else { unreachable!() };
        all
    }

    pub(super) fn variables(&self, slot: usize) -> &'a [Var] {
        match self.part(slot) {
            Part::Variables(all) => all,
            Part::Parameters(lambda) => &lambda.parameters,
            _ => unreachable!(),
        }
    }

    /// The `lambda` whose parameters a procedure inherits.
    pub(super) fn lambda(
        &self,
        procedure: &Procedure,
        frame: usize,
    ) -> Option<&'a tree::Lambda<Renamed>> {
        match self.part(frame + procedure.inherited?) {
            Part::Parameters(lambda) => Some(lambda),
            _ => None,
        }
    }

    pub(super) fn global(&self, slot: usize) -> (&'a Global, &'a Expr) {
        let (Part::Leaf(expr) | Part::Expression(Source { expr, .. })) = self.part(slot) else {
            unreachable!()
        };
        let (Kind::Global(global) | Kind::Define(global, _) | Kind::SetGlobal(global, _)) =
            &expr.kind
        else {
            unreachable!()
        };
        (global, expr)
    }

    pub(super) fn atom(&mut self, slot: usize) -> Atom {
        match self.slots[slot] {
            Slot::Atom(atom) => atom,
            Slot::Part(Part::Leaf(expr) | Part::Expression(Source { expr, .. })) => {
                match &expr.kind {
                    Kind::Local(var) => {
                        self.atoms[var.index() - self.first].unwrap_or(Atom::Var(*var))
                    }
                    Kind::Constant(constant) => self.program.constant(constant),
                    Kind::Primitive(primitive) => Atom::Primitive(primitive),
                    Kind::Cell((), global) => self.program.cell(global),
                    _ => unreachable!(),
                }
            }
            _ => unreachable!(),
        }
    }

    /// Where the values start, and how many they are.
    pub(super) fn list(&self, slot: usize) -> (usize, usize) {
        let Slot::Atoms { start, length } = self.slots[slot] else { unreachable!() };
        (start, length)
    }

    pub(super) fn item(&mut self, list: List, frame: usize, index: usize) -> Atom {
        let (start, length) = self.list(frame + list.slot);
        self.atom(start + list.place(index, length))
    }

    pub(super) fn rest(&self, rest: &'a rule::Rest, frame: usize) -> Rest<'a> {
        match rest {
            rule::Rest::Lambda(lambda) => self.closure(lambda, frame),
            rule::Rest::Named(name) => {
                let Slot::Rest(rest) = self.slots[frame + name] else { unreachable!() };
                rest
            }
        }
    }

    pub(super) fn closure(&self, lambda: &'a Lambda, frame: usize) -> Rest<'a> {
        Rest::Static { lambda, frame: frame as u32, height: self.slots.len() as u32 }
    }
}
