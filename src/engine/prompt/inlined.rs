//! Redefining a primitive that is inlined with no guard. The procedures that use it are compiled
//! again, and each stays the same object, so that tables and lists which hold it still find it.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use thence_runtime::Value;
use thence_runtime::code::Unit;

use super::{current_source, hidden_global};
use crate::base::failure::Result;
use crate::engine::{Engine, Purpose};
use crate::front::expand::{Binding, TopLevel};
use crate::ir::global::{Global, Knowledge, KnownProcedure, Owner, Stable};
use crate::ir::tree::{Expr, Kernel, Kind};

impl Engine {
    /// Forgets what is known of the globals that `expr` stores into.
    pub(super) fn release_inlined(
        &self,
        expr: &Expr<Kernel>,
        top: &TopLevel,
        purpose: Purpose,
    ) -> Result<()> {
        let mut unguarded = FxHashSet::default();
        expr.walk(&mut |expr| {
            if let Kind::Define(global, _) | Kind::SetGlobal(global, _) = &expr.kind
                && global.owner == Owner::Prompt
                && let Knowledge::Same(_) = global.knowledge.take()
            {
                unguarded.insert(global.clone());
            }
        });
        if unguarded.is_empty() {
            return Ok(());
        }
        let mut procedures = procedures(top);
        // Within a unit a guard compares identities, so it would go on leading to the old code.
        let mut stale = FxHashSet::default();
        for (global, source) in &procedures {
            source.each_global(|used| {
                if unguarded.contains(used) {
                    stale.insert(unit_of(global));
                }
            });
        }
        procedures.retain(|(global, _)| stale.contains(&unit_of(global)));
        procedures.iter().try_for_each(|(global, source)| self.recompile(global, source, purpose))
    }

    fn recompile(
        &self,
        global: &Global,
        source: &Rc<Expr<Kernel>>,
        purpose: Purpose,
    ) -> Result<()> {
        let (Knowledge::Likely(Stable::Global(old)), Some(procedure)) =
            (global.knowledge(), KnownProcedure::of(source))
        else {
            return Ok(());
        };
        // Opaque, so that the new code too finds the procedure in the hidden global.
        let value = Expr::primitive_call("%opaque", vec![source.copy()], source.span);
        let hidden = hidden_global(global, source, procedure);
        let define = Kind::Define(hidden.clone(), Rc::new(value)).at(source.span);
        self.vm.call(&self.thunk(&define, purpose)?, &[])?;
        let (Some(kept), Some(made)) = (global.value(), hidden.value()) else { return Ok(()) };
        if self.take_code(kept, made) {
            hidden.set_value(&self.vm, kept);
            // This fails the guards of the callers that have a copy of the old code.
            old.set_value(&self.vm, made);
        } else {
            global.set_value(&self.vm, made);
        }
        Ok(())
    }

    fn take_code(&self, kept: Value, made: Value) -> bool {
        let (Some(kept), Some(made)) = (kept.as_closure(), made.as_closure()) else { return false };
        match kept.clauses().and(made.clauses()) {
            Some(clauses) => {
                kept.set(&self.vm.heap, 0, clauses.value());
                true
            }
            None => kept.take_code_of(made),
        }
    }
}

/// The globals that hold the procedures which they were defined as, in order of their names.
fn procedures(top: &TopLevel) -> Vec<(Global, Rc<Expr<Kernel>>)> {
    let with_source = |(_, binding)| match binding {
        Binding::Global(global) => current_source(&global).map(|source| (global, source)),
        _ => None,
    };
    let mut all: Vec<_> = top.definitions().into_iter().filter_map(with_source).collect();
    all.sort_by(|a, b| a.0.name.cmp(&b.0.name));
    all
}

fn unit_of(global: &Global) -> Option<*const Unit> {
    let closure = global.value()?.as_closure()?;
    let first = closure.clauses().map_or(Some(closure), |all| all.iter().next()?.as_closure())?;
    Some(Rc::as_ptr(&first.descriptor().procedure()?.unit()))
}
