//! `call-foreign-function`. Every type that it has travels in one register or one stack word, so a
//! single C signature covers all calls, and an executable needs no compiler for them.

use std::ffi::{CStr, c_char, c_int, c_void};

use super::text;
use crate::data::number;
use crate::machine::foreign::Library;
use crate::memory::value::{List, Str, Vector};
use crate::{Error, ErrorKind, Result, Value, Vm};

const WORD_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 6 } else { 8 };
const DOUBLE_REGISTERS: usize = 8;
/// The word registers, and then the stack.
const WORDS: usize = 20;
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
        return Ok(*library);
    }
    // To `dlopen`, an empty name is the program itself.
    let as_written = || Library::open(name).ok().filter(|_| !name.is_empty());
    let library = Library::open(&format!("{name}{}", std::env::consts::DLL_SUFFIX))
        .or_else(|reason| as_written().ok_or(reason))
        .map_err(|reason| failure(format!("cannot open the library {name}: {reason}")))?;
    libraries.borrow_mut().insert(name.to_owned(), library);
    Ok(library)
}

pub(super) fn open(vm: &Vm, name: Str) -> Result<()> {
    library(vm, &name.text()).map(drop)
}

fn function(vm: &Vm, libraries: List, name: &str) -> Result<*mut c_void> {
    for library_name in libraries.iter().filter_map(text) {
        if let Some(address) = library(vm, &library_name)?.symbol(name) {
            return Ok(address as *mut c_void);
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
            let mut bytes = text(value).ok_or_else(|| invalid("a string", value))?.into_bytes();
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

/// # Safety
/// The function must take these arguments, and return an `R`.
unsafe fn invoke<R>(function: *mut c_void, w: [u64; WORDS], d: [f64; DOUBLE_REGISTERS]) -> R {
    // SAFETY: a callee ignores the registers and stack words beyond its parameters. Calling it as
    // variadic passes them in the same places, and also suits `printf`.
    unsafe {
        std::mem::transmute::<*mut c_void, unsafe extern "C" fn(u64, ...) -> R>(function)(
            w[0], d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7], w[1], w[2], w[3], w[4], w[5],
            w[6], w[7], w[8], w[9], w[10], w[11], w[12], w[13], w[14], w[15], w[16], w[17], w[18],
            w[19],
        )
    }
}

/// Puts each argument where the C calling convention wants it.
fn place(arguments: &mut [Argument]) -> Result<([u64; WORDS], [f64; DOUBLE_REGISTERS])> {
    let (mut words, mut doubles, mut stack) = (Vec::new(), Vec::new(), Vec::new());
    for argument in arguments {
        let word = match argument {
            Argument::Double(x) if doubles.len() < DOUBLE_REGISTERS => {
                doubles.push(*x);
                continue;
            }
            Argument::Double(x) => {
                stack.push(x.to_bits());
                continue;
            }
            Argument::Word(word) => *word,
            Argument::Integer(n) => &raw mut **n as u64,
            Argument::Float(x) => &raw mut **x as u64,
            Argument::Text(bytes) => bytes.as_mut_ptr() as u64,
        };
        if words.len() < WORD_REGISTERS { &mut words } else { &mut stack }.push(word);
    }
    words.resize(WORD_REGISTERS, 0);
    words.extend(stack);
    if words.len() > WORDS {
        return Err(failure(format!("a C function can be given at most {WORDS} arguments")));
    }
    let word = |index: usize| words.get(index).copied().unwrap_or(0);
    Ok((
        std::array::from_fn(word),
        std::array::from_fn(|index| doubles.get(index).copied().unwrap_or(0.0)),
    ))
}

fn string_object(vm: &Vm, bytes: &[u8]) -> Value {
    let chars: Vec<Value> = String::from_utf8_lossy(bytes).chars().map(Value::char).collect();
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
    let (function, (words, doubles)) = (function(vm, libraries, &name)?, place(&mut arguments)?);

    // C has buffers of its own, and what the two sides print must stay in order.
    _ = vm.flush_stdout();
    // SAFETY: the program vouches for the types. What the pointers refer to outlives the call.
    let result = unsafe {
        let result = match &*result_type {
            "FLOAT" => vm.heap.flonum(invoke(function, words, doubles)),
            "INTEGER" => {
                number::from_i64(&vm.heap, invoke::<c_int>(function, words, doubles).into())
            }
            "CHARACTER" => Value::char(invoke::<u8>(function, words, doubles).into()),
            "CHARACTER-POINTER" => match invoke::<*const c_char>(function, words, doubles) {
                text if text.is_null() => Value::NIL,
                text => string_object(vm, CStr::from_ptr(text).to_bytes()),
            },
            _ => {
                invoke::<()>(function, words, doubles);
                Value::NIL
            }
        };
        libc::fflush(std::ptr::null_mut());
        result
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
    let chars: Vec<char> = String::from_utf8_lossy(bytes).chars().collect();
    match original.as_vector() {
        _ if text(original).is_some_and(|text| text.as_bytes() == bytes) => Ok(original),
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
