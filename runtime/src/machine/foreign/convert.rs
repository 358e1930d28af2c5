//! Between Scheme values and the words that C takes and gives.
//!
//! A word is an integer widened to 64 bits, the bits of a double, or an address. A structure or
//! an array travels as its address.

use super::pointer::Place;
use super::{Pointer, Type, callback};
use crate::data::number::{self, Integer};
use crate::machine::primitive::Argument;
use crate::{Error, ErrorKind, Handle, Value, Vm};

/// Makes words, and holds the copies that they point to.
pub(crate) struct ToC<'a> {
    vm: &'a Vm,
    pub copies: Vec<Handle>,
}

fn is_byte(target: &str) -> bool {
    matches!(target, "char" | "signed char" | "unsigned char")
}

impl Type {
    /// The least and the greatest value of an integer type.
    pub fn range(bits: usize, signed: bool) -> (i128, i128) {
        if signed { (-1 << (bits - 1), (1 << (bits - 1)) - 1) } else { (0, (1 << bits) - 1) }
    }

    fn expectation(&self) -> String {
        match self {
            Type::Bool => "a boolean".to_owned(),
            Type::Integer { bits, signed } => {
                let (least, most) = Type::range(*bits, *signed);
                format!("an exact integer from {least} to {most}")
            }
            Type::Real { .. } => "a real number".to_owned(),
            Type::Pointer { target, .. } if is_byte(target) => {
                format!("a string, a bytevector, a pointer to {target} or #f")
            }
            Type::Pointer { target, size: 0, .. } if &**target != "void" => {
                format!("a pointer to {target} or #f")
            }
            Type::Pointer { target, size: 0, .. } => {
                format!("a pointer to {target}, a bytevector or #f")
            }
            Type::Pointer { target, size, .. } => {
                format!("a pointer to {target}, a bytevector of at least {size} bytes or #f")
            }
            Type::Callback { target, signature } if callback::is_possible(signature) => {
                format!("a procedure for {target}, a pointer or #f")
            }
            Type::Callback { target, .. } => format!("a pointer to {target} or #f"),
            Type::Array { element, size } if is_byte(element) => {
                format!("a string or a bytevector that fits in {size} bytes")
            }
            Type::Array { size, .. } => format!("a bytevector of at most {size} bytes"),
            Type::Struct { name, .. } | Type::Other(name) => format!("a {name}"),
            Type::Void => "nothing".to_owned(),
        }
    }

    /// `role` is empty, or such as " as argument 2".
    pub(crate) fn refusal(&self, value: Value, role: &str) -> Error {
        let is_range = matches!(self, Type::Integer { .. }) && Integer::of(value).is_some();
        let kind = if is_range { ErrorKind::Range } else { ErrorKind::Type };
        let has_null = value.as_string().is_some_and(|text| text.iter().any(|c| c == '\0'));
        let expected = match self {
            Type::Pointer { target, .. } if has_null && &**target == "char" => {
                "a string with no null character".to_owned()
            }
            _ => self.expectation(),
        };
        Error::new(kind, format!("expected {expected}{role}, found"), &[value])
    }

    /// The value of a word. A pointer into one of `sources` keeps that alive.
    pub(crate) fn value(&self, vm: &Vm, word: u64, sources: &[Handle]) -> Value {
        let address = word as usize;
        let pointer = |target| Pointer::make(vm, address, target, sources.iter().map(Handle::get));
        let text = |room| Place { value: Value::FALSE, address, room }.text(vm);
        match self {
            Type::Void | Type::Other(_) => Value::UNSPECIFIED,
            Type::Bool => Value::boolean(word as u8 != 0),
            Type::Integer { bits, signed: true } => {
                number::from_i64(&vm.heap, (word as i64) << (64 - bits) >> (64 - bits))
            }
            Type::Integer { bits, .. } => {
                number::from_u64(&vm.heap, word << (64 - bits) >> (64 - bits))
            }
            Type::Real { .. } => vm.heap.flonum(f64::from_bits(word)),
            Type::Pointer { target, .. } if &**target == "char" && address != 0 => {
                let mut places = sources.iter().filter_map(|it| Place::from_value(it.get()));
                text(places.find_map(|at| at.room?.checked_sub(address.checked_sub(at.address)?)))
            }
            Type::Array { element, size: size @ 1.. } if &**element == "char" => text(Some(*size)),
            Type::Pointer { target, .. }
            | Type::Callback { target, .. }
            | Type::Array { element: target, .. }
            | Type::Struct { name: target, .. } => pointer(target.clone()),
        }
    }
}

impl ToC<'_> {
    pub fn new(vm: &Vm) -> ToC<'_> {
        ToC { vm, copies: Vec::new() }
    }

    /// None if the value does not suit the type. A procedure must be old to become a callback.
    pub fn word(&mut self, kind: &Type, value: Value) -> Option<u64> {
        match kind {
            Type::Bool => value.as_boolean().map(u64::from),
            Type::Integer { bits, signed } => {
                let (least, most) = Type::range(*bits, *signed);
                let n = match value.as_char() {
                    Some(c) if *bits == 8 && c.is_ascii() => c as i128,
                    _ => Integer::of(value)?.to_i128()?,
                };
                (least..=most).contains(&n).then_some(n as u64)
            }
            Type::Real { .. } => number::to_f64(value).map(f64::to_bits),
            Type::Pointer { .. } | Type::Callback { .. } if value == Value::FALSE => Some(0),
            Type::Pointer { target, size, is_const } => match value.as_string() {
                Some(text) if &**target == "char" && text.iter().any(|c| c == '\0') => None,
                Some(text) if is_byte(target) || (*is_const && &**target == "void") => {
                    let text = text.text();
                    Some(self.copy(text.as_bytes(), text.len() + 1))
                }
                _ => address(value, target, if is_byte(target) { 0 } else { *size }),
            },
            Type::Callback { target, signature } => match value.as_closure() {
                Some(procedure) => callback::address(self.vm, procedure, signature),
                None => address(value, target, 0),
            },
            Type::Array { element, size } => {
                let bytes = match value.as_string() {
                    Some(text) if is_byte(element) => (text.text() + "\0").into_bytes(),
                    _ => value.as_bytevector()?.to_vec(),
                };
                (bytes.len() <= *size).then(|| self.copy(&bytes, *size))
            }
            // Only vector instructions mind, and a packed structure misaligns its fields.
            Type::Struct { name, size, alignment } => address(value, name, *size)
                .filter(|at| *alignment <= 8 || at.is_multiple_of(*alignment as u64)),
            Type::Void | Type::Other(_) => None,
        }
    }

    /// An extra argument of a variadic function, and whether it is a double.
    pub fn promoted(&mut self, value: Value) -> Option<(u64, bool)> {
        if let Some(x) = value.as_flonum() {
            return Some((x.to_bits(), true));
        }
        let target = if value.as_string().is_some() { "char" } else { "void" };
        let word = (value.as_char().map(u64::from))
            .or_else(|| number::to_i64(value).map(|n| n as u64))
            .or_else(|| number::to_u64(value))
            .or((value == Value::TRUE).then_some(1))
            .or_else(|| {
                self.word(&Type::Pointer { target: target.into(), size: 0, is_const: true }, value)
            });
        Some((word?, false))
    }

    fn copy(&mut self, bytes: &[u8], size: usize) -> u64 {
        let copy = self.vm.heap.make_bytevector(size, 0);
        copy.bytes().iter().zip(bytes).for_each(|(slot, byte)| slot.set(*byte));
        self.copies.push(self.vm.heap.handle(copy));
        copy.bytes().as_ptr() as u64
    }
}

/// As in C, a pointer to `void` matches any other. A bytevector stands for any complete type.
fn address(value: Value, target: &str, size: usize) -> Option<u64> {
    let place = Place::from_value(value)?;
    let is_any = target == "void";
    let matches = match value.as_resource::<Pointer>().map(Pointer::target) {
        Some(own) => is_any || own == "void" || own == target || (is_byte(own) && is_byte(target)),
        None => is_any || is_byte(target) || size > 0,
    };
    (matches && place.room.is_none_or(|room| size <= room)).then_some(place.address as u64)
}
