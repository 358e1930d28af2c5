//! `call-foreign-function`. Every type that it has travels in one register or one stack word, so a
//! single C signature covers all calls, and an executable needs no compiler for them.

use std::ffi::{c_char, c_int};
use std::path::Path;

use super::text;
use crate::data::number;
use crate::machine::foreign::pointer::text_at;
use crate::machine::foreign::spread::Spread;
use crate::machine::foreign::{Library, Part, Search, status};
use crate::memory::value::{List, Str, Vector};
use crate::os::text::{decode, encode, path};
use crate::{Error, ErrorKind, Result, Value, Vm};

/// Room after a string's copy, so that a function which lengthens it a little does no harm.
const SLACK: usize = 1024;

/// A value as C takes it. A pointer owns what it points to.
enum Argument {
    Word(u64),
    Double(f64),
    Integer(Box<c_int>),
    Float(Box<f64>),
    Text(Vec<u8>),
}

fn failure(message: String) -> Error {
    Error::new(ErrorKind::General, message, &[])
}

fn invalid(expected: &str, found: Value) -> Error {
    Error::wrong_type(expected, found).within("call-foreign-function")
}

fn library(vm: &Vm, name: &str) -> Result<Library> {
    let libraries = &vm.foreign.libraries;
    if let Some(library) = libraries.borrow().get(name) {
        return Ok(library.clone());
    }
    // To `dlopen`, an empty name is the program itself.
    let as_written = || open_file(name).ok().filter(|_| !name.is_empty());
    let file = format!("{name}{}", std::env::consts::DLL_SUFFIX);
    let library =
        status::confined(vm, || open_file(&file).or_else(|reason| as_written().ok_or(reason)))
            .map_err(|reason| failure(format!("cannot open the library {name}: {reason}")))?;
    libraries.borrow_mut().insert(name.to_owned(), library.clone());
    Ok(library)
}

/// What `dlopen` refuses may be a linker script, or have a version after its name.
fn open_file(name: &str) -> std::result::Result<Library, String> {
    Library::open(&path(name)).or_else(|reason| {
        let parts = if name.contains(".so") { Search::new(&[]).parts(name)? } else { Vec::new() };
        let files = parts.iter().filter_map(|part| match part {
            Part::Shared(file) => Some(file.as_path()),
            Part::Static(_) => None,
        });
        let files: Vec<&Path> = files.collect();
        Library::open_all(&files).ok().filter(|_| !files.is_empty()).ok_or(reason)
    })
}

pub(super) fn open(vm: &Vm, name: Str) -> Result<()> {
    library(vm, &name.text()).map(drop)
}

fn function(vm: &Vm, libraries: List, name: &str) -> Result<usize> {
    for library_name in libraries.iter().filter_map(text) {
        if let Some(address) = library(vm, &library_name)?.symbol(name) {
            return Ok(address);
        }
    }
    Err(failure(format!("no library that has been loaded has a function {name}")))
}

fn type_name(word: Value) -> String {
    word.as_symbol().map(|word| super::symbol::split(word.name()).1.to_owned()).unwrap_or_default()
}

fn argument(word: Value, value: Value) -> Result<Argument> {
    let integer = || {
        let n = value.as_fixnum().and_then(|n| c_int::try_from(n).ok());
        n.ok_or_else(|| invalid("an integer that fits a C int", value))
    };
    let float = || value.as_flonum().ok_or_else(|| invalid("a float", value));
    Ok(match &*type_name(word) {
        "INTEGER" => Argument::Word(integer()? as u64),
        "FLOAT" => Argument::Double(float()?),
        "CHARACTER" => {
            let byte = value.as_char().and_then(|c| u8::try_from(c).ok());
            Argument::Word(byte.ok_or_else(|| invalid("a character that fits a C char", value))?
                as c_char as u64)
        }
        "INTEGER-POINTER" => Argument::Integer(Box::new(integer()?)),
        "FLOAT-POINTER" => Argument::Float(Box::new(float()?)),
        "CHARACTER-POINTER" => {
            let mut bytes =
                encode(&text(value).ok_or_else(|| invalid("a string", value))?).into_owned();
            bytes.resize(bytes.len() + SLACK, 0);
            Argument::Text(bytes)
        }
        _ => {
            return Err(invalid(
                "integer, float or character, or one of those with -pointer, as a type",
                word,
            ));
        }
    })
}

impl Argument {
    /// Its word, and whether that is a double.
    fn word(&mut self) -> (u64, bool) {
        match self {
            Argument::Word(word) => (*word, false),
            Argument::Double(x) => (x.to_bits(), true),
            Argument::Integer(n) => (&raw mut **n as u64, false),
            Argument::Float(x) => (&raw mut **x as u64, false),
            Argument::Text(bytes) => (bytes.as_mut_ptr() as u64, false),
        }
    }
}

fn string_object(vm: &Vm, bytes: &[u8]) -> Value {
    let chars: Vec<Value> = decode(bytes).chars().map(Value::char).collect();
    vm.heap.vector(chars).value()
}

pub(super) fn call(
    vm: &Vm,
    libraries: List,
    name: Value,
    result: Value,
    types: List,
    values: Vector,
) -> Result<Value> {
    let name = text(name).ok_or_else(|| invalid("a function's name as a string", name))?;
    let result_type = type_name(result);
    if !matches!(&*result_type, "INTEGER" | "FLOAT" | "CHARACTER" | "CHARACTER-POINTER" | "VOID") {
        return Err(invalid(
            "integer, float, character, character-pointer or void as the result's type",
            result,
        ));
    }
    let mut arguments = types
        .iter()
        .zip(values.iter())
        .map(|(word, value)| argument(word, value))
        .collect::<Result<Vec<_>>>()?;
    let function = function(vm, libraries, &name)?;
    let spread = Spread::new(&arguments.iter_mut().map(Argument::word).collect::<Vec<_>>())?;

    // SAFETY: the program vouches for the types. What the pointers refer to outlives the call.
    let word = status::confined(vm, || unsafe {
        match &*result_type {
            "FLOAT" => spread.call::<f64>(function).to_bits(),
            _ => spread.call::<u64>(function),
        }
    });
    status::flush_streams();
    let result = match &*result_type {
        "FLOAT" => vm.heap.flonum(f64::from_bits(word)),
        "INTEGER" => number::from_i64(&vm.heap, (word as c_int).into()),
        "CHARACTER" => Value::char((word as u8).into()),
        "CHARACTER-POINTER" if word != 0 => {
            // SAFETY: as above.
            string_object(vm, unsafe { text_at(word as usize, usize::MAX) })
        }
        _ => Value::NIL,
    };
    for (index, argument) in arguments.into_iter().enumerate() {
        let value = match argument {
            Argument::Integer(n) => Value::fixnum((*n).into()),
            Argument::Float(x) => vm.heap.flonum(*x),
            Argument::Text(bytes) => copy_back(vm, values.get(index), &bytes)?,
            Argument::Word(_) | Argument::Double(_) => continue,
        };
        values.set(&vm.heap, index, value);
    }
    Ok(result)
}

/// An array cannot shrink, so shorter text is a new one.
fn copy_back(vm: &Vm, original: Value, bytes: &[u8]) -> Result<Value> {
    let bytes = bytes.split(|byte| *byte == 0).next().unwrap_or_default();
    let chars: Vec<char> = decode(bytes).chars().collect();
    match original.as_vector() {
        _ if text(original).is_some_and(|text| encode(&text) == bytes) => Ok(original),
        Some(array) if chars.len() == array.len() => {
            chars
                .into_iter()
                .enumerate()
                .for_each(|(index, c)| array.set(&vm.heap, index, Value::char(c)));
            Ok(original)
        }
        Some(array) if chars.len() < array.len() => Ok(string_object(vm, bytes)),
        Some(_) => Err(failure("the C function made a string longer".to_owned())),
        None => Err(failure("the C function changed a string literal".to_owned())),
    }
}
