//! What `define-record-type` expands into.

use crate::machine::primitive::{Rest, primitives};
use crate::memory::value::{Record, RecordType, Symbol};
use crate::print::type_name;
use crate::{Error, Result, Value, Vm};

primitives! {
    /// Returns a new record type.
    "%record-type" (name field) [pure] => record_type;
    /// Returns a new record, given a value for each field.
    "%record" (record_type field) [pure inline] => |vm: &Vm, of: RecordType, fields: Rest| vm.heap.record(of, fields.values());
    /// Tells whether the object is a record of that type.
    "%record?" (object record_type) [pure inline] => |_: &Vm, object: Value, of: RecordType| instance(object, of).is_some();
    /// Returns a field, on behalf of the accessor `who`.
    "%record-ref" (record record_type index who) [inline] => record_ref;
    /// Stores into a field, on behalf of the modifier `who`.
    "%record-set!" (record record_type index who value) [inline] => record_set;
}

fn record_type(vm: &Vm, name: Symbol, fields: Rest<Symbol>) -> RecordType {
    let fields: Vec<Symbol> = fields.iter().collect();
    vm.heap.record_type(name.name(), &fields.iter().map(Symbol::name).collect::<Vec<_>>())
}

#[inline]
fn instance(object: Value, of: RecordType) -> Option<Record> {
    object.as_record().filter(|record| record.record_type() == of)
}

#[inline]
fn expect(object: Value, of: RecordType, who: Symbol) -> Result<Record> {
    instance(object, of).ok_or_else(|| {
        let expected = format!("a record of type {}", type_name(of));
        Error::wrong_type(&expected, object).within(who.name())
    })
}

fn record_ref(_: &Vm, object: Value, of: RecordType, index: usize, who: Symbol) -> Result<Value> {
    Ok(expect(object, of, who)?.get(index))
}

fn record_set(
    vm: &Vm,
    object: Value,
    of: RecordType,
    index: usize,
    who: Symbol,
    value: Value,
) -> Result<()> {
    expect(object, of, who)?.set(&vm.heap, index, value);
    Ok(())
}
