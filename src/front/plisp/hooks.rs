//! What pLisp's library needs from the compiler: `eval`, `load-file`, and globals by name.

use std::rc::Rc;

use thence_runtime::source::{Source, Span};
use thence_runtime::{Handle, Value, Vm};

use super::packages::Found;
use super::{Expander, Expr, declare};
use crate::base::failure::Result;
use crate::front::expand::{Evaluator, Expansion};
use crate::front::syntax::read_file;

const FALSE: Value = Value::FALSE;

pub fn expand_datum(host: &dyn Evaluator, form: &Handle) -> Result<Expansion> {
    let cx = Expander::new(host, host.prompt())?;
    let form = cx.syntax(form.get(), Span::NONE);
    cx.finish(&form)
}

/// The form with its outermost macros expanded.
pub fn expand(host: &dyn Evaluator, form: &Handle) -> Result<Handle> {
    let mut cx = Expander::new(host, host.prompt())?;
    let expansion = cx.expand_outermost(&cx.syntax(form.get(), Span::NONE))?;
    Ok(cx.vm.heap.handle(expansion.to_value(cx.vm)))
}

/// The file that a string of either kind names, which is in pLisp whatever its name.
pub fn read_named(vm: &Vm, file: &Handle) -> Result<Rc<Source>> {
    let path = thence_runtime::print::plisp::text(file.get()).unwrap_or_default();
    read_file(vm, &thence_runtime::os::text::path(&path), Span::NONE)
        .inspect(|source| declare(vm, source, true))
}

/// A list of the global's value, or `#f`.
pub fn find(host: &dyn Evaluator, symbol: &Handle) -> Result<Handle> {
    let cx = Expander::new(host, host.prompt())?;
    let Some(name) = name(symbol) else { return Ok(Handle::immediate(FALSE)) };
    let value = match cx.find(&name)? {
        Some(Found::Global(global)) => global.value(),
        Some(Found::Scheme(_)) => Some(cx.evaluate(cx.variable(&name, Span::NONE)?)?),
        None => cx.core_value(&name)?.map(|value| cx.evaluate(value)).transpose()?,
    };
    Ok(cx.vm.heap.handle(value.map_or(FALSE, |value| cx.vm.heap.list([value]))))
}

/// Tells whether the global was defined.
pub fn unbind(host: &dyn Evaluator, symbol: &Handle) -> Result<Handle> {
    let cx = Expander::new(host, host.prompt())?;
    let Some(global) = name(symbol).and_then(|name| cx.defined(&cx.key(&name))) else {
        return Ok(Handle::immediate(FALSE));
    };
    let marker = cx.library_global("unbound")?;
    host.supply(std::slice::from_ref(&marker))?;
    marker.value().inspect(|marker| global.set_value(cx.vm, *marker));
    Ok(Handle::immediate(Value::TRUE))
}

fn name(symbol: &Handle) -> Option<String> {
    symbol.get().as_symbol().map(|symbol| symbol.name().to_owned())
}

impl Expander<'_> {
    pub(super) fn evaluate(&self, expr: Expr) -> Result<Value> {
        Ok(self.host.run(&expr)?.get())
    }
}
