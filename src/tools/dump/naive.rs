//! The textbook CPS conversion (Plotkin, "Call-by-name, call-by-value and the λ-calculus", 1975):
//! what the rules make if nothing is static.
//!
//! It is printed as Scheme that runs. A cell is a pair there, as in the paper. The procedures that
//! the term does not make take no continuation, so they reach it through an adapter.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use lexpr::Value;
use rustc_hash::FxHashSet;

use super::notation::{self, form, list, spell, word};
use super::term::{Named, Printer, Runnable};
use super::{Subject, Unit, lay_out, print, refusal};
use crate::base::failure::Result;
use crate::engine::Engine;
use crate::engine::pipeline::Stage;
use crate::ir::cps::{Atom, MAIN, Program};
use crate::ir::global::{Global, Knowledge, Stable};
use crate::ir::tree::Kind;
use crate::passes::cps::Conversion;

/// The result nests as deep as the program is long.
const MOST_NODES: usize = 20_000;

const ADAPTERS: &str = "\
(define (direct->cps f)
  (if (procedure? f)
      (lambda (k . xs) (k (direct->cps (apply f (map cps->direct xs)))))
      f))
(define (cps->direct f)
  (if (procedure? f)
      (lambda xs (cps->direct (apply f values (map direct->cps xs))))
      f))
";

/// The textbook CPS conversion above the one by partial evaluation, with the size of each.
pub fn naive(engine: &Engine, subject: Subject) -> Result<String> {
    let (unit, rules) = (Unit::of(engine, subject)?, engine.rules()?);
    let (expr, mut partial) = unit.unguarded()?;
    if expr.size() > MOST_NODES {
        let message = format!("the textbook conversion takes up to {MOST_NODES} nodes, found more");
        return Err(refusal(message).hint("try one procedure at a time").into());
    }
    let (mut naive, mut named) = (partial.clone(), Named::default());
    let conversion = |is_naive| Conversion { rules: &rules, is_naive };
    conversion(true).form(
        &expr,
        &mut naive,
        Some(&mut |event, _, open| named.note(&event, open)),
    )?;
    conversion(false).form(&expr, &mut partial, None)?;

    let (defined, called, is_adapted, private) = Default::default();
    let mut world = World { program: &naive, defined, called, is_adapted, private };
    let mut declarations = Vec::new();
    expr.walk(&mut |expr| match &expr.kind {
        Kind::Define(global, _) if world.defined.insert(global.clone()) => {
            declarations.push(form("define", [spell(&global.name, ""), word("#f")]))
        }
        Kind::Call(callee, _) if let Kind::Global(global) = &callee.kind => {
            world.called.insert(global.clone());
        }
        _ => {}
    });
    let term = Printer::new(&naive, &named, None, Some(&world)).function(MAIN);
    let ours = print(&unit, Stage::Cps(&partial));
    Ok(format!(
        ";; The textbook conversion: {} nodes\n{}{}{}\n;; By partial evaluation: {} nodes\n{}",
        notation::size(&term),
        world.preamble(),
        lay_out(&declarations),
        lay_out(&[list([term, word("values")])]),
        ours.iter().map(notation::size).sum::<usize>(),
        lay_out(&ours)
    ))
}

/// What lies outside the term.
struct World<'a> {
    program: &'a Program,
    /// The globals that the term defines, and those that it calls.
    defined: FxHashSet<Global>,
    called: FxHashSet<Global>,
    is_adapted: Cell<bool>,
    /// The primitives in it that a program cannot name.
    private: RefCell<BTreeSet<&'static str>>,
}

impl World<'_> {
    fn adapt(&self, adapter: &str, atom: Atom, value: Value) -> Value {
        let Atom::Cell(id) = atom else {
            self.is_adapted.set(true);
            return form(adapter, [value]);
        };
        let global = &self.program.globals[id];
        let may_be_procedure = match (global.value(), global.knowledge()) {
            (Some(value), _) => value.as_closure().is_some(),
            (_, Knowledge::Same(Stable::Constant(_))) => false,
            (_, Knowledge::Nothing) => self.called.contains(global),
            _ => true,
        };
        if !may_be_procedure || self.defined.contains(global) {
            return value;
        }
        self.is_adapted.set(true);
        form(adapter, [value])
    }

    fn preamble(&self) -> String {
        let private = Vec::from_iter(self.private.take()).join(", ");
        match (private.is_empty(), self.is_adapted.get()) {
            (false, _) => {
                format!(";; It cannot be run, since only the compiler may use {private}.\n")
            }
            (true, true) => ADAPTERS.to_owned(),
            (true, false) => String::new(),
        }
    }
}

impl Runnable for World<'_> {
    fn import(&self, atom: Atom, name: Value) -> Value {
        self.adapt("direct->cps", atom, name)
    }

    fn export(&self, global: Atom, value: Value) -> Value {
        self.adapt("cps->direct", global, value)
    }

    fn operator(&self, name: &'static str) -> &'static str {
        match name {
            "%cell" => "list",
            "%cell-ref" => "car",
            "%cell-set!" => "set-car!",
            "%both" => "and",
            _ if name.starts_with('%') => {
                self.private.borrow_mut().insert(name);
                name
            }
            _ => name,
        }
    }
}
