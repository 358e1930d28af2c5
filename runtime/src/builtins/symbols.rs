//! Symbols.

use super::strings::from_text;
use crate::machine::primitive::{Argument, Rest, chain, primitives};
use crate::memory::value::{Str, Symbol};
use crate::{Result, Value, Vm};

primitives! {
    /// Tells whether the argument is a symbol.
    "symbol?" (object) [pure folds inline] => |_: &Vm, object: Value| object.as_symbol().is_some();
    /// Tells whether the symbols are all the same.
    "symbol=?" (first next) [folds] => |_: &Vm, s: Symbol, rest: Rest<Symbol>| chain(s, rest, |a, b| a == b);
    /// Tells whether the symbols' names increase, as by `string<?`.
    "symbol<?" (first next) [folds] => |_: &Vm, s: Symbol, rest: Rest<Symbol>| chain(s, rest, |a, b| a.name() < b.name());
    /// Returns the name of a symbol as a new string.
    "symbol->string" (symbol) => |vm: &Vm, symbol: Symbol| from_text(vm, symbol.name());
    /// Returns the symbol that has this name.
    "string->symbol" (string) => from_string;
    /// Returns the symbol whose name is the symbols' names, one after another.
    "symbol-append" (symbol) => append;
    /// Returns a symbol that differs from every symbol in use.
    "gensym" (prefix) => |vm: &Vm, prefix: Option<Prefix>| vm.gensym(prefix.as_ref().map_or("g", |p| &p.0));
}

struct Prefix(String);

impl Argument for Prefix {
    const EXPECTED: &'static str = "a string or a symbol";

    fn from_value(value: Value) -> Option<Self> {
        let name = value.as_symbol().map(|symbol| symbol.name().to_owned());
        name.or_else(|| value.as_string().map(Str::text)).map(Prefix)
    }
}

/// A short ASCII name needs no `String` on the way.
fn from_string(vm: &Vm, name: Str) -> Symbol {
    let mut room = [0; 32];
    let short = room.get_mut(..name.len()).filter(|_| name.iter().all(|c| c.is_ascii()));
    let Some(bytes) = short else { return vm.heap.symbol(&name.text()) };
    bytes.iter_mut().zip(name.iter()).for_each(|(byte, c)| *byte = c as u8);
    vm.heap.symbol(str::from_utf8(bytes).expect("ASCII is UTF-8"))
}

fn append(vm: &Vm, symbols: Rest<Symbol>) -> Result<Symbol> {
    vm.heap.reserve(symbols.iter().map(|symbol| symbol.name().len()).sum(), 1)?;
    Ok(vm.heap.symbol(&symbols.iter().fold(String::new(), |name, symbol| name + symbol.name())))
}
