//! From expanded code to a procedure that is ready to call: its libraries have run, and the
//! built-ins that it uses have their values.

use std::rc::Rc;

use thence_runtime::Handle;
use thence_runtime::source::Span;

use super::{Engine, Purpose};
use crate::base::failure::Result;
use crate::engine::guards;
use crate::front::expand::library::Library;
use crate::ir::global::{Global, KnownProcedure, Stable};
use crate::ir::tree::{Expr, Kernel, Kind};
use crate::passes::lift::Lifted;

/// What gives a pending global its value.
enum Supply {
    Unit(Handle),
    Copy(Stable),
}

/// The pending globals that a unit needs.
#[derive(Default)]
struct Needs {
    /// Defining a procedure runs no code, so these can go first, in any order.
    procedures: Vec<(Global, Supply)>,
    /// Each after those that it uses.
    values: Vec<(Global, Supply)>,
    /// To put back if the work is not finished.
    taken: Vec<(Global, Rc<Expr<Kernel>>)>,
}

impl Engine {
    /// A procedure of no arguments that runs `expr`. This is a safepoint.
    pub fn thunk(&self, expr: &Expr<Kernel>, purpose: Purpose) -> Result<Handle> {
        let lifted = self.compile(expr, purpose, &|_, _| {})?;
        self.supply(&lifted.globals)?;
        self.load(&lifted, purpose)
    }

    /// Like `thunk`, but nothing runs now: the procedures that give pending globals their values
    /// come first, for the caller to run in order.
    pub fn deferred_thunks(&self, expr: &Expr<Kernel>, purpose: Purpose) -> Result<Vec<Handle>> {
        let (lifted, mut needs) = (self.compile(expr, purpose, &|_, _| {})?, Needs::default());
        lifted.globals.iter().try_for_each(|global| self.find_needs(global, &mut needs))?;
        let mut thunks = Vec::new();
        for (global, supply) in needs.procedures.into_iter().chain(needs.values) {
            match supply {
                Supply::Unit(main) => thunks.push(main),
                Supply::Copy(other @ Stable::Global(_)) => {
                    let copy = Kind::Define(global, Rc::new(Expr::stable(other, Span::NONE)));
                    let lifted = self.compile(&copy.at(Span::NONE), Purpose::Form, &|_, _| {})?;
                    thunks.push(self.vm.load(&lifted.program).1);
                }
                Supply::Copy(_) => self.give_value(&global, &supply)?,
            }
        }
        thunks.push(self.vm.load(&lifted.program).1);
        Ok(thunks)
    }

    fn load(&self, lifted: &Lifted, purpose: Purpose) -> Result<Handle> {
        let (unit, main) = self.stats.time("load", || self.vm.load(&lifted.program));
        self.on_load(&unit, purpose)?;
        Ok(main)
    }

    /// Runs the libraries that have not run yet, each after those that it imports.
    pub fn instantiate(&self, libraries: &[Rc<Library>]) -> Result<()> {
        for library in libraries {
            let Some(body) = library.body.borrow().clone() else { continue };
            self.instantiate(&library.imports)?;
            let body = self.with_probes(&body, false).map_or(body, Rc::new);
            let body = if self.has_prompt.get() { guards::guard(&body).into() } else { body };
            self.vm.call(&self.thunk(&body, Purpose::Library)?, &[])?;
            library.body.take();
        }
        Ok(())
    }

    /// Gives a value to each of the globals that is pending, and to all that those need.
    pub fn supply(&self, globals: &[Global]) -> Result<()> {
        let mut needs = Needs::default();
        let outcome = globals
            .iter()
            .try_for_each(|global| self.find_needs(global, &mut needs))
            .and_then(|()| {
                needs
                    .procedures
                    .iter()
                    .chain(&needs.values)
                    .try_for_each(|(global, supply)| self.give_value(global, supply))
            });
        if outcome.is_err() {
            needs
                .taken
                .into_iter()
                .filter(|(global, _)| global.value().is_none())
                .for_each(|(global, value)| _ = global.pending.replace(Some(value)));
        }
        outcome
    }

    fn find_needs(&self, global: &Global, needs: &mut Needs) -> Result<()> {
        let Some(value) = global.pending.take() else { return Ok(()) };
        needs.taken.push((global.clone(), value.clone()));
        let is_procedure = KnownProcedure::of(&value).is_some();
        let (supply, used) = match Stable::of(&value).map(Stable::resolve) {
            Some(Stable::Global(other)) => {
                (Supply::Copy(Stable::Global(other.clone())), vec![other])
            }
            Some(stable) => (Supply::Copy(stable), Vec::new()),
            None => {
                let lifted = self.compile(
                    &Kind::Define(global.clone(), value).at(Default::default()),
                    Purpose::Form,
                    &|_, _| {},
                )?;
                (Supply::Unit(self.load(&lifted, Purpose::Form)?), lifted.globals)
            }
        };
        used.iter().try_for_each(|global| self.find_needs(global, needs))?;
        if is_procedure { &mut needs.procedures } else { &mut needs.values }
            .push((global.clone(), supply));
        Ok(())
    }

    fn give_value(&self, global: &Global, supply: &Supply) -> Result<()> {
        let value = match supply {
            Supply::Unit(main) => return Ok(self.vm.call_unhandled(main, &[]).map(drop)?),
            Supply::Copy(Stable::Constant(constant)) => Some(constant.get()),
            Supply::Copy(Stable::Primitive(primitive)) => {
                Some(self.vm.primitive_closure(primitive).get())
            }
            Supply::Copy(Stable::Global(other)) => other.value(),
        };
        value.inspect(|value| global.set_value(&self.vm, *value));
        Ok(())
    }
}
