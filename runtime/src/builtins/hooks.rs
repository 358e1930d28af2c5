//! The way to the procedures that the engine supplies.

use crate::machine::primitive::primitives;
use crate::memory::value::Symbol;
use crate::{Error, ErrorKind, Result, Value, Vm};

primitives! {
    /// Returns the procedure that the engine has supplied under this name.
    "%hook" (name) => hook;
}

fn hook(vm: &Vm, name: Symbol) -> Result<Value> {
    vm.hooks.get(name.name()).map(|hook| hook.get()).ok_or_else(|| {
        Error::new(ErrorKind::General, "needs the compiler, which this program lacks", &[])
            .within(name.name())
    })
}
