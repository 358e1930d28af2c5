//! What the debugger puts into code and into globals.
//!
//! A procedure that stands in for the user's own fails the guards of its callers, and putting the
//! first one back gives them their speed again.

use thence_runtime::Handle;

use super::{Engine, guards};
use crate::front::instrument::{self, probes};
use crate::ir::global::Global;
use crate::ir::tree::{Expr, Kernel};

#[derive(Clone)]
pub struct StandIn {
    pub global: Global,
    pub own: Handle,
    pub procedure: Handle,
}

impl Engine {
    /// The code with the probes that aim at it. A breakpoint makes its top-level form instrumented.
    pub fn with_probes(&self, expr: &Expr<Kernel>, is_global: bool) -> Option<Expr<Kernel>> {
        let probes = self.probes.borrow();
        let plain = (!probes.is_empty()).then(|| instrument::plain(expr))?;
        let probed = probes::insert(&self.vm, &plain, &probes, is_global)?;
        Some(instrument::unit(&self.vm, probed, self.expander.instruments_all.get()))
    }

    /// Plain code that the debugger has put together, as it would be in a form that is typed now.
    pub fn for_debugger(&self, expr: &Expr<Kernel>, is_global: bool) -> Expr<Kernel> {
        let all = self.expander.instruments_all.get();
        self.with_probes(expr, is_global)
            .unwrap_or_else(|| instrument::unit(&self.vm, expr.copy(), all))
    }

    fn put(&self, global: &Global, procedure: &Handle) {
        global.set_value(&self.vm, procedure.get());
        if guards::is_guarded(global) {
            guards::refresh_copies(self);
        }
    }

    pub fn place_stand_in(&self, stand_in: StandIn) {
        self.put(&stand_in.global, &stand_in.procedure);
        self.stand_ins.borrow_mut().push(stand_in);
    }

    /// Puts the user's own procedures back, and gives what stood in for them.
    pub fn lift_stand_ins(&self) -> Vec<StandIn> {
        let mut lifted = self.stand_ins.take();
        lifted.retain(|it| it.global.value() == Some(it.procedure.get()));
        lifted.iter().for_each(|it| self.put(&it.global, &it.own));
        lifted
    }

    /// Runs `work`, which must call no Scheme, with the user's own procedures in their globals.
    pub fn without_stand_ins<T>(&self, work: impl FnOnce() -> T) -> T {
        let lifted = self.lift_stand_ins();
        let result = work();
        lifted.into_iter().for_each(|stand_in| self.place_stand_in(stand_in));
        result
    }
}
