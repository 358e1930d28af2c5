//! Procedures that the debugger puts into globals in place of the user's own. One fails the guards
//! of its callers, and putting the first one back gives them their speed again.

use thence_runtime::Handle;

use super::{Engine, guards};
use crate::ir::global::Global;

#[derive(Clone)]
pub struct StandIn {
    pub global: Global,
    pub own: Handle,
    pub procedure: Handle,
}

impl Engine {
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
