//! `eq`, which compares conses, strings and numbers by content, and symbols by name.

use super::{symbol, text};
use crate::data::number;
use crate::{Primitive, Result, Value, Vm};

pub(super) fn equal(vm: &Vm, a: Value, b: Value) -> Result<bool> {
    let (mut next, mut pending) = (Some((a, b)), Vec::new());
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        match (a.as_pair(), b.as_pair()) {
            _ if a == b => {}
            (Some(a), Some(b)) => {
                // Circular lists must stop at Ctrl-C or at the heap's limit.
                vm.heap.poll()?;
                vm.heap.reserve(pending.len(), 2 * size_of::<(Value, Value)>())?;
                pending.push((a.cdr(), b.cdr()));
                next = Some((a.car(), b.car()));
            }
            _ if same_atom(vm, a, b)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn same_atom(vm: &Vm, a: Value, b: Value) -> Result<bool> {
    if number::is_number(a) && number::is_number(b) {
        return Ok(Primitive::named("=").call(vm, &[a, b])?.is_true());
    }
    Ok(match (a.as_symbol(), b.as_symbol()) {
        (Some(a), Some(b)) => symbol::split(a.name()).1 == symbol::split(b.name()).1,
        _ => text(a).is_some_and(|a| Some(a) == text(b)),
    })
}
