//! Between Scheme values and the words that C takes and gives.
//!
//! A word is an integer widened to 64 bits, the bits of a double, or an address. A structure, an
//! array or a wider integer travels as its address.

use std::rc::Rc;

use super::pointer::Place;
use super::{Import, Pointer, Type, callback};
use crate::data::number::{self, Integer};
use crate::machine::primitive::Argument;
use crate::os::text::encode;
use crate::{Error, ErrorKind, Handle, Result, Value, Vm};

/// Makes words, and holds the copies that they point to.
pub(crate) struct ToC<'a> {
    vm: &'a Vm,
    /// The one whose adapters serve callbacks.
    import: Option<&'a Rc<Import>>,
    pub copies: Vec<Handle>,
}

fn is_byte(target: &str) -> bool {
    matches!(target, "char" | "signed char" | "unsigned char")
}

/// What a type such as `char[4]` is an array of, or else the type itself.
fn innermost(name: &str) -> &str {
    name.split_once('[').filter(|_| !name.contains('(')).map_or(name, |(element, _)| element)
}

impl Type {
    /// The least and the greatest value that an integer type takes.
    pub fn range(&self) -> Option<(i128, u128)> {
        let (least, most) = (|bits| -1i128 << (bits - 1), |bits| u128::MAX >> (128 - bits));
        Some(match *self {
            Type::Integer { bits, signed } | Type::Wide { bits, signed } => match signed {
                true => (least(bits), most(bits) >> 1),
                false => (0, most(bits)),
            },
            Type::Flags { bits, .. } => (least(bits), most(bits)),
            _ => return None,
        })
    }

    /// The bits of an exact integer that is in the type's range.
    fn integer(&self, value: Value) -> Option<u128> {
        let ((least, most), n) = (self.range()?, Integer::of(value)?);
        let bits = match n.to_i128() {
            Some(n @ ..0) => return (least <= n).then_some(n as u128),
            Some(n) => n as u128,
            None => match *n.magnitude() {
                [low, high] if !n.is_negative() => u128::from(high) << 64 | u128::from(low),
                [0, high] if high == 1 << 63 && least == i128::MIN => return Some(1 << 127),
                _ => return None,
            },
        };
        (bits <= most).then_some(bits)
    }

    fn expectation(&self) -> String {
        match self {
            Type::Bool => "a boolean".to_owned(),
            Type::Integer { .. } | Type::Flags { .. } | Type::Wide { .. } => {
                let (least, most) = self.range().unwrap_or_default();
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
            Type::Callback { target, signature, .. }
                if signature.iter().all(Type::has_spelling) =>
            {
                format!("a procedure for {target}, a pointer or #f")
            }
            Type::Callback { target, .. } => format!("a pointer to {target} or #f"),
            Type::Array { element, is_open: true, .. } if is_byte(innermost(element)) => {
                "a string or a bytevector".to_owned()
            }
            Type::Array { is_open: true, .. } => "a bytevector".to_owned(),
            Type::Array { element, size, .. } if is_byte(innermost(element)) => {
                format!("a string or a bytevector that fits in {size} bytes")
            }
            Type::Array { size, .. } => format!("a bytevector of at most {size} bytes"),
            Type::Struct { name, .. } | Type::Other(name) => format!("a {name}"),
            Type::Transparent { members, .. } => members[0].expectation(),
            Type::Void | Type::CountedText => "nothing".to_owned(),
        }
    }

    /// `role` is empty, or such as " as argument 2".
    pub(crate) fn refusal(&self, value: Value, role: &str) -> Error {
        let is_range = self.range().is_some() && Integer::of(value).is_some();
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
        let text = |most: usize| {
            let mut places = sources.iter().filter_map(|it| Place::from_value(it.get()));
            let room = places.find_map(|at| at.room?.checked_sub(address.checked_sub(at.address)?));
            let room = Some(room.unwrap_or(most).min(most));
            Place { value: Value::FALSE, address, room }.text(vm)
        };
        match self {
            Type::Void | Type::Other(_) | Type::Wide { .. } | Type::Transparent { .. } => {
                Value::UNSPECIFIED
            }
            Type::Bool => Value::boolean(word as u8 != 0),
            Type::Integer { bits, signed: true } | Type::Flags { bits, signed: true } => {
                number::from_i64(&vm.heap, (word as i64) << (64 - bits) >> (64 - bits))
            }
            Type::Integer { bits, .. } | Type::Flags { bits, .. } => {
                number::from_u64(&vm.heap, word << (64 - bits) >> (64 - bits))
            }
            Type::Real { .. } => vm.heap.flonum(f64::from_bits(word)),
            _ if address == 0 => Value::FALSE,
            Type::CountedText => text(usize::MAX),
            Type::Pointer { target, .. } if &**target == "char" => text(usize::MAX),
            Type::Array { element, size: size @ 1.., is_open } if &**element == "char" => {
                text(if *is_open { usize::MAX } else { *size })
            }
            Type::Pointer { target, .. }
            | Type::Callback { target, .. }
            | Type::Array { element: target, .. }
            | Type::Struct { name: target, .. } => pointer(target.clone()),
        }
    }
}

pub(super) fn wide_value(vm: &Vm, low: u64, high: u64, signed: bool) -> Result<Value> {
    let (heap, bits) = (&vm.heap, u128::from(high) << 64 | u128::from(low));
    if signed {
        return Ok(Integer::from_i128(heap, bits as i128).value());
    }
    let half = Integer::from_i128(heap, (bits >> 1) as i128);
    Ok(half.add(heap, half)?.add(heap, Integer::small(low as i64 & 1))?.value())
}

pub(super) fn array_content(element: &str, value: Value) -> Option<Vec<u8>> {
    match value.as_string() {
        Some(text) if is_byte(innermost(element)) => {
            Some(encode(&(text.text() + "\0")).into_owned())
        }
        _ => Some(value.as_bytevector()?.to_vec()),
    }
}

impl<'a> ToC<'a> {
    pub fn new(vm: &'a Vm) -> ToC<'a> {
        ToC { vm, import: None, copies: Vec::new() }
    }

    pub(super) fn within(vm: &'a Vm, import: &'a Rc<Import>) -> ToC<'a> {
        ToC { import: Some(import), ..ToC::new(vm) }
    }

    /// None if the value does not suit the type. A procedure must be old to become a callback.
    pub fn word(&mut self, kind: &Type, value: Value) -> Option<u64> {
        match kind {
            Type::Bool => value.as_boolean().map(u64::from),
            Type::Integer { bits, .. } | Type::Flags { bits, .. } => match value.as_char() {
                Some(c) if *bits == 8 && c.is_ascii() => Some(c.into()),
                _ => kind.integer(value).map(|bits| bits as u64),
            },
            Type::Wide { .. } => kind.integer(value).map(|bits| self.copy(&bits.to_le_bytes(), 16)),
            Type::Real { .. } => number::to_f64(value).map(f64::to_bits),
            // Headers write null as 0, as zlib's does in `Z_NULL`.
            Type::Pointer { .. } | Type::Callback { .. }
                if value == Value::FALSE || value.as_fixnum() == Some(0) =>
            {
                Some(0)
            }
            Type::Pointer { target, size, is_const } => match value.as_string() {
                Some(text) if &**target == "char" && text.iter().any(|c| c == '\0') => None,
                Some(text) if is_byte(target) || (*is_const && &**target == "void") => {
                    let text = text.text();
                    let bytes = encode(&text);
                    Some(self.copy(&bytes, bytes.len() + 1))
                }
                _ => address(value, target, if is_byte(target) { 0 } else { *size }),
            },
            Type::Callback { target, .. } => match value.as_closure() {
                Some(procedure) => callback::address(self.vm, self.import?, procedure, kind),
                None => address(value, target, 0),
            },
            Type::Array { element, size, .. } => {
                let bytes = array_content(element, value)?;
                (bytes.len() <= *size).then(|| self.copy(&bytes, *size))
            }
            Type::Transparent { union, members } => {
                match (&**union, value.as_resource::<Pointer>()) {
                    (Type::Struct { name, size, .. }, Some(whole)) if whole.target() == &**name => {
                        Place::from_value(value)?.load(0, (*size).min(8)).ok()
                    }
                    _ => members.iter().find_map(|member| self.word(member, value)),
                }
            }
            // Only vector instructions mind, and a packed structure misaligns its fields.
            Type::Struct { name, size, alignment } => address(value, name, *size)
                .filter(|at| *alignment <= 8 || at.is_multiple_of(*alignment as u64)),
            Type::Void | Type::Other(_) | Type::CountedText => None,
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
        Some(own) => {
            let (own, target) = (innermost(own), innermost(target));
            is_any || own == "void" || own == target || (is_byte(own) && is_byte(target))
        }
        None => is_any || is_byte(target) || size > 0,
    };
    (matches && place.room.is_none_or(|room| size <= room)).then_some(place.address as u64)
}
