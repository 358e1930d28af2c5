//! Detours: a debugger sees each call of a unit's closures, and may have another procedure take it.
//! So it reaches closures that were made before it was asked to look.

use std::rc::Rc;

use super::{Loaded, Unit};
use crate::Vm;
use crate::machine::control::NativeCode;

impl Loaded {
    #[inline]
    pub(crate) fn is_detoured(&self) -> bool {
        self.own_entry.get().is_some()
    }
}

impl Unit {
    /// Its calls of its own procedures may be direct, and those take no detour.
    fn start_detour(&self) {
        let has_source = |it: &&Loaded| !it.is_detoured() && !it.code().span.is_none();
        for procedure in self.procedures.iter().skip(1).filter(has_source) {
            procedure.own_entry.set(Some(procedure.descriptor().entry()));
            procedure.descriptor().set_entry(NativeCode::HOST_CALL);
        }
    }

    /// The unit must be alive in the heap's eyes.
    pub fn end_detour(&self) {
        for procedure in &self.procedures {
            procedure.own_entry.take().inspect(|entry| procedure.descriptor().set_entry(*entry));
        }
    }
}

impl Vm {
    /// Starts a detour for each unit there is that is wanted, and ends that of every other.
    pub fn detour_units(&self, is_wanted: impl Fn(&Rc<Unit>) -> bool) {
        for unit in self.living_units() {
            if is_wanted(&unit) { unit.start_detour() } else { unit.end_detour() }
        }
    }
}
