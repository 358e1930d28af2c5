//! The procedures of `(thence ffi)`.

use std::ffi::c_char;
use std::sync::atomic::Ordering::Relaxed;

use crate::data::number;
use crate::machine::foreign::convert::ToC;
use crate::machine::foreign::pointer::Place;
use crate::machine::foreign::status::STATUS;
use crate::machine::foreign::{self, Pointer, Type};
use crate::machine::primitive::{Argument, primitives};
use crate::memory::value::{Bytes, Symbol};
use crate::os::text::{decode, encode};
use crate::{Error, Result, Value, Vm};

primitives! {
    /// Links a recipe, and returns a vector of its procedures.
    "%c-import" (recipe) => foreign::import;
    /// Returns `errno` as the last C function left it.
    "c-errno" () => |_: &Vm| i64::from(STATUS.errno.load(Relaxed));
    /// Sets the `errno` that the next C function starts with.
    "set-c-errno!" (n) => set_errno;
    /// Tells whether `object` is a C pointer. The null pointer is `#f`, and is not one.
    "c-pointer?" (object) [pure] => |_: &Vm, object: Value| object.as_resource::<Pointer>().is_some();
    /// Returns the address of a pointer or a bytevector, as an integer.
    "c-address" (place) => |vm: &Vm, place: Place| number::from_u64(&vm.heap, place.address as u64);
    /// Returns a pointer to `void` that lies `bytes` after a pointer or the start of a bytevector.
    "c-offset" (place bytes) => offset;
    /// Returns the size in bytes of a type such as `int`, `double` or `pointer`.
    "c-sizeof" (type) => |_: &Vm, name: Symbol| scalar(name).map(|(_, size)| size);
    /// Returns item `index`, or the first, of an array of `type` at a pointer or in a bytevector.
    "c-ref" (place type index) => load;
    /// Stores `value` as item `index` of an array of `type` at a pointer or in a bytevector.
    "c-set!" (place type index value) => store;
    /// Returns the UTF-8 at a pointer, or in a bytevector or a string: `count` bytes, or those before a zero.
    "c-string" (place count) => string;
    /// Returns a new bytevector with the `count` bytes at a pointer.
    "c-bytes" (place count) => bytes;
}

fn scalar(name: Symbol) -> Result<(Type, usize)> {
    let integer = |bits, signed| (Type::Integer { bits, signed }, bits / 8);
    let pointer =
        |target: &str| (Type::Pointer { target: target.into(), size: 0, is_const: false }, 8);
    Ok(match name.name() {
        "char" => integer(8, c_char::MIN != 0),
        "int8" => integer(8, true),
        "int16" | "short" => integer(16, true),
        "int32" | "int" => integer(32, true),
        "int64" | "long" => integer(64, true),
        "uint8" => integer(8, false),
        "uint16" => integer(16, false),
        "uint32" | "unsigned" => integer(32, false),
        "uint64" | "size_t" => integer(64, false),
        "bool" => (Type::Bool, 1),
        "float" => (Type::Real { bits: 32 }, 4),
        "double" => (Type::Real { bits: 64 }, 8),
        "pointer" => pointer("void"),
        "string" => pointer("char"),
        _ => {
            let expected = "one of the types char, short, int, long, unsigned, size_t, int8 to \
                            int64, uint8 to uint64, bool, float, double, pointer and string";
            return Err(Error::out_of_range(expected, name.value()));
        }
    })
}

fn word(vm: &Vm, kind: &Type, value: Value) -> Result<u64> {
    ToC::new(vm).word(kind, value).ok_or_else(|| kind.refusal(value, ""))
}

fn set_errno(vm: &Vm, n: Value) -> Result<()> {
    word(vm, &Type::Integer { bits: 32, signed: true }, n)
        .map(|n| STATUS.errno.store(n as i32, Relaxed))
}

fn offset(vm: &Vm, place: Place, bytes: Value) -> Result<Value> {
    let distance = word(vm, &Type::Integer { bits: 64, signed: true }, bytes)?;
    let address = place.address.wrapping_add(distance as usize);
    let moved = Pointer::make(vm, address, "void".into(), [place.value]);
    let is_inside = || Place::from_value(moved).and_then(|at| at.room);
    if place.room.is_some() && is_inside().is_none() {
        return Err(Error::out_of_range("an offset that stays within the object", bytes));
    }
    Ok(moved)
}

fn load(vm: &Vm, place: Place, name: Symbol, index: Option<usize>) -> Result<Value> {
    let (kind, size) = scalar(name)?;
    let word = place.load(index.unwrap_or(0), size)?;
    Ok(match kind {
        Type::Real { bits: 32 } => vm.heap.flonum(f32::from_bits(word as u32).into()),
        _ => kind.value(vm, word, &[]),
    })
}

fn store(vm: &Vm, place: Place, name: Symbol, index: usize, value: Value) -> Result<()> {
    let (kind, size) = scalar(name)?;
    let word = match kind {
        Type::Pointer { .. } if value.as_string().is_some() => {
            return Err(Error::wrong_type("a pointer, a bytevector or #f", value));
        }
        Type::Real { bits: 32 } => {
            (f64::from_bits(word(vm, &kind, value)?) as f32).to_bits().into()
        }
        _ => word(vm, &kind, value)?,
    };
    place.store(index, size, word)
}

/// Text that C gave may have become a string already, while its length is in bytes.
fn string(vm: &Vm, source: Value, count: Option<usize>) -> Result<Value> {
    let encoded = source.as_string().map(|text| vm.heap.bytevector(&encode(&text.text())).value());
    let place = Place::from_value(encoded.unwrap_or(source));
    let place = place.ok_or_else(|| Error::wrong_type(Place::EXPECTED, source))?;
    let place = Place { value: source, ..place };
    let Some(count) = count else { return Ok(place.text(vm)) };
    vm.heap.reserve(count, size_of::<char>())?;
    Ok(vm.heap.string(&decode(place.bytes(count)?)).value())
}

fn bytes(vm: &Vm, place: Place, count: usize) -> Result<Bytes> {
    vm.heap.reserve(count, 1)?;
    Ok(vm.heap.bytevector(place.bytes(count)?))
}
