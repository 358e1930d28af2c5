//! What can be known about the globals of a script or a library, once all of it is expanded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expr, Step, TopLevel};
use crate::ir::global::{Global, Knowledge, KnownProcedure, Stable};
use crate::ir::tree::Kind;

pub fn analyse(unit: &Expr, top: &TopLevel) {
    let forms: Vec<&Expr> = match &unit.kind {
        Kind::Block(steps, last) => steps
            .iter()
            .filter_map(|step| if let Step::Do(form) = step { Some(form) } else { None })
            .chain([&**last])
            .collect(),
        _ => vec![unit],
    };
    let mut stores: FxHashMap<&Global, usize> = FxHashMap::default();
    unit.walk(&mut |expr| {
        if let Kind::Define(global, _) | Kind::SetGlobal(global, _) = &expr.kind {
            *stores.entry(global).or_default() += 1;
        }
    });
    for global in stores.keys().filter(|global| global.owner == top.owner) {
        global.knowledge.replace(Knowledge::Nothing);
    }

    let early = used_early(&forms);
    for form in forms {
        let Kind::Define(global, value) = &form.kind else { continue };
        let is_early = early.contains(global);
        if !is_early {
            global.always_bound.set(true);
            global.pending.take();
        }
        // Until its definition runs, a name that hides an import still has the imported value.
        if stores[global] > 1 || global.pending.borrow().is_some() {
            continue;
        }
        if let Some(procedure) = KnownProcedure::of(value) {
            global.knowledge.replace(Knowledge::Procedure(procedure));
        } else if let Some(stable) = Stable::of(value).map(Stable::resolve)
            && !is_early
            && !top.mentioned_by_macros.borrow().contains(&global.name)
            && !matches!(&stable, Stable::Global(other) if other.known_procedure().is_none())
        {
            global.knowledge.replace(Knowledge::Same(stable));
        }
    }
}

/// The globals that some code may use before their first definition has run. Defining a procedure
/// runs nothing; any other form may run every procedure that it can reach.
fn used_early(forms: &[&Expr]) -> FxHashSet<Global> {
    let (mut reached, mut defined, mut early) =
        (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
    let mut dormant: FxHashMap<&Global, Vec<&Expr>> = FxHashMap::default();
    for &form in forms {
        let (global, code) = match &form.kind {
            Kind::Define(global, value) => (Some(global), &**value),
            _ => (None, form),
        };
        let mut pending = Vec::new();
        match global
            .filter(|global| !reached.contains(*global) && KnownProcedure::of(code).is_some())
        {
            Some(global) => dormant.entry(global).or_default().push(code),
            None => pending.push(code),
        }
        while let Some(code) = pending.pop() {
            code.each_global(|used| {
                if reached.insert(used.clone()) {
                    pending.extend(dormant.remove(used).unwrap_or_default());
                }
            });
        }
        if let Some(global) =
            global.filter(|global| defined.insert(*global) && reached.contains(*global))
        {
            early.insert(global.clone());
        }
    }
    early
}
