//! Reaching closures that were made earlier. While a detour lasts, a call of one goes to a copy that
//! is made from its source, shares its variables, and has all that the debugger wants now.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use thence_runtime::code::{Loaded, Unit};
use thence_runtime::{Handle, Value};

use crate::session::server::Server;
use crate::tools::debug::closures::{self, lambda_of};

#[derive(Default)]
pub struct Detours {
    /// By the address of the closure, which is old and held. None if it can have no copy.
    copies: RefCell<FxHashMap<Value, (Handle, Option<Handle>)>>,
    /// Whether a unit's closures need copies. A weak pointer keeps its address from being used again.
    needs: RefCell<FxHashMap<*const Unit, (Weak<Unit>, bool)>>,
    /// Those of copies and stand-ins, which take no detour.
    own_units: RefCell<FxHashMap<*const Unit, Weak<Unit>>>,
}

fn unit_of(procedure: &Handle) -> Option<Rc<Unit>> {
    Some(procedure.get().as_closure()?.descriptor().procedure()?.unit())
}

impl Detours {
    pub fn exempt(&self, procedure: &Handle) {
        let entry = unit_of(procedure).map(|unit| (Rc::as_ptr(&unit), Rc::downgrade(&unit)));
        self.own_units.borrow_mut().extend(entry);
    }
}

fn is_instrumented(unit: &Unit, procedure: &Loaded) -> bool {
    let origins = &unit.code.origins;
    let lambda = origins.layouts.get(procedure.id.index()).and_then(|it| origins.lambda(it.entry));
    lambda.is_some_and(|(_, lambda)| lambda.is_instrumented)
}

impl Server {
    /// For when the debugger's wishes have changed. Each unit is looked at when it is next called.
    pub(super) fn renew_detours(&self) {
        let (engine, Detours { copies, needs, own_units }) = (&self.engine, &self.debugger.detours);
        let is_wanted = engine.expander.instruments_all.get()
            || !engine.probes.borrow().is_empty()
            || !self.debugger.watches.borrow().is_empty();
        _ = (copies.take(), needs.take());
        own_units.borrow_mut().retain(|_, unit| unit.strong_count() > 0);
        engine
            .vm
            .detour_units(|unit| is_wanted && !own_units.borrow().contains_key(&Rc::as_ptr(unit)));
    }

    pub(super) fn detour(&self, closure: &Handle) -> Option<Handle> {
        let (vm, unit) = (&self.engine.vm, unit_of(closure)?);
        if let Some(stand_in) = self.stand_in_for(closure.get().as_closure()?) {
            return Some(stand_in);
        }
        if !self.needs_copies(&unit) {
            if !self.has_watched_procedure(&unit) {
                unit.end_detour();
            }
            return None;
        }
        if vm.heap.is_young(closure.get()) {
            vm.collect(false);
        }
        let copies = &self.debugger.detours.copies;
        let known = copies.borrow().get(&closure.get()).map(|(_, copy)| copy.clone());
        known.unwrap_or_else(|| {
            let copy = self.copy(closure, false);
            // Ctrl-C may have stopped the compiler.
            if vm.heap.poll().is_ok() {
                copies.borrow_mut().insert(closure.get(), (closure.clone(), copy.clone()));
            }
            copy
        })
    }

    /// None if the source is no longer known. This is a safepoint.
    pub(super) fn copy(&self, closure: &Handle, is_global: bool) -> Option<Handle> {
        let forms = self.debugger.forms.borrow().clone();
        let copy = closures::copy(&self.engine, &forms, closure.get().as_closure()?, is_global)?;
        self.debugger.detours.exempt(&copy);
        Some(copy)
    }

    /// If one procedure does, all do, since they may call it directly.
    fn needs_copies(&self, unit: &Rc<Unit>) -> bool {
        let engine = &self.engine;
        let is_lacking = |procedure: &Loaded| {
            let source = || lambda_of(engine, &self.debugger.forms.borrow(), procedure);
            engine.expander.instruments_all.get() && !is_instrumented(unit, procedure)
                || !engine.probes.borrow().is_empty()
                    && source().is_some_and(|lambda| engine.with_probes(&lambda, false).is_some())
        };
        let mut written = unit.procedures().iter().skip(1).filter(|it| !it.code().span.is_none());
        let mut needs = self.debugger.detours.needs.borrow_mut();
        needs
            .entry(Rc::as_ptr(unit))
            .or_insert_with(|| (Rc::downgrade(unit), written.any(is_lacking)))
            .1
    }
}
