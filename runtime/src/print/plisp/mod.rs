//! Values and errors as pLisp shows them.
//!
//! Its values are Scheme's. NIL is the empty list, T is `#t`, a string literal is a string, and an
//! array, which a string object is, is a vector.

mod exception;
mod printer;
pub mod symbol;

pub(crate) use exception::as_exception;
pub use exception::exception;
pub use printer::print;
pub(crate) use printer::source;

use crate::Value;
use crate::memory::value::{Record, Str};

/// The text of a string literal, or of an array that holds only characters.
pub fn text(value: Value) -> Option<String> {
    match value.as_vector() {
        Some(array) => array.iter().map(Value::as_char).collect(),
        None => value.as_string().map(Str::text),
    }
}

/// The name of a macro and its procedure, which is `#f` if the macro is built in.
pub fn as_macro(value: Value) -> Option<(Value, Value)> {
    let is_macro = |record: &Record| {
        record.record_type().name().name() == "plisp-macro"
            && record.record_type().field_count() == 2
    };
    value.as_record().filter(is_macro).map(|record| (record.get(0), record.get(1)))
}
