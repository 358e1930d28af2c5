//! Scheme values that Rust holds.

use std::any::Any;
use std::fmt;
use std::rc::{Rc, Weak};

use thence_runtime::print::{Opaque, Style, print};
use thence_runtime::value::ListEnd;
use thence_runtime::{Handle, number};

use super::opaque::Hosted;
use super::{Engine, Error, Result, datum};
use crate::engine;

/// Enough for the deepest nesting of callbacks. The compiler finds a larger stack by itself.
const CALL_STACK_BYTES: usize = 6 << 20;

/// A Scheme value, which stays alive and valid across collections for as long as this is held.
///
/// Once its engine has been dropped, every method gives `None` or an error. `Display` shows it as
/// `display` does, and `Debug` as `write` does.
#[derive(Clone)]
pub struct Value {
    pub(super) handle: Handle,
    pub(super) engine: Weak<engine::Engine>,
}

impl Value {
    fn get(&self) -> Option<thence_runtime::Value> {
        (self.engine.strong_count() > 0).then(|| self.handle.get())
    }

    /// Calls the value as a procedure.
    pub fn call(&self, arguments: &[Value]) -> Result<Value> {
        let engine = Engine::of(&self.engine)?;
        let arguments = arguments.iter().map(|it| engine.handle(it)).collect::<Result<Vec<_>>>()?;
        let call = || engine.inner().vm.call_unhandled(&self.handle, &arguments);
        let outcome = stacker::maybe_grow(CALL_STACK_BYTES, 4 * CALL_STACK_BYTES, call);
        engine.finish(outcome.map_err(Into::into))
    }

    /// An exact integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        number::to_i64(self.get()?)
    }

    /// The nearest double to any real number.
    pub fn to_f64(&self) -> Option<f64> {
        number::to_f64(self.get()?)
    }

    /// `#t` or `#f`.
    pub fn to_bool(&self) -> Option<bool> {
        self.get()?.as_boolean()
    }

    /// The characters of a string.
    pub fn to_text(&self) -> Option<String> {
        Some(self.get()?.as_string()?.text())
    }

    /// The items of a proper list or a vector, however many.
    pub fn to_items(&self) -> Option<Vec<Value>> {
        let (engine, value) = (Engine::of(&self.engine).ok()?, self.get()?);
        if let Some(vector) = value.as_vector() {
            return Some(vector.iter().map(|item| engine.hold(item)).collect());
        }
        let mut pairs = value.pairs();
        let items = pairs.by_ref().map(|pair| engine.hold(pair.car())).collect();
        matches!(pairs.end(), ListEnd::Proper).then_some(items)
    }

    /// The Rust value that [`Engine::wrap`] made this of, if it has that type.
    pub fn downcast<T: Any>(&self) -> Option<Rc<T>> {
        Some(self.get()?.as_resource::<Opaque>()?.content.downcast_ref::<Hosted<T>>()?.0.clone())
    }

    /// A copy as a `lexpr` tree. It fails on what that cannot hold, such as a procedure, a
    /// fraction or a cycle.
    ///
    /// `lexpr` drops a list by recursion, so this also fails on one that is too long for what is
    /// left of the caller's stack: some 13,000 items for each megabyte, or 7,000 in a debug build.
    /// A vector may have any length, and [`Value::to_items`] takes any list.
    pub fn to_datum(&self) -> Result<lexpr::Value> {
        let engine = self.engine.upgrade().ok_or_else(Error::orphaned)?;
        datum::from_scheme(self.handle.get(), engine.vm.heap.max_bytes())
    }

    fn print(&self, f: &mut fmt::Formatter<'_>, style: Style) -> fmt::Result {
        f.pad(&self.get().map_or("#<dead object>".to_owned(), |value| print(value, style)))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, Style::Display)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, Style::Write)
    }
}
