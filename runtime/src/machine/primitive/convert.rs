//! Between Scheme values and the parameters and results of Rust functions.

use std::marker::PhantomData;
use std::ops::Range;

use crate::Vm;
use crate::data::number;
use crate::data::table::Table;
use crate::memory::error::{Condition, Error, ErrorKind, Result};
use crate::memory::value::*;

/// A type that a primitive can ask for.
pub trait Argument: Sized {
    /// For messages, with its article: "a pair".
    const EXPECTED: &'static str;

    fn from_value(value: Value) -> Option<Self>;
}

macro_rules! arguments {
    ($($type:ty, $expected:literal, $convert:expr;)*) => {$(
        impl Argument for $type {
            const EXPECTED: &'static str = $expected;

            #[inline]
            fn from_value(value: Value) -> Option<Self> {
                $convert(value)
            }
        }
    )*};
}

arguments! {
    Value, "any value", Some;
    bool, "a boolean", Value::as_boolean;
    char, "a character", Value::as_char;
    u8, "a byte (0 to 255)", |value: Value| u8::try_from(value.as_fixnum()?).ok();
    usize, "an index (an exact integer, 0 or more)", Value::as_index;
    Pair, "a pair", Value::as_pair;
    List, "a proper list", Value::as_list;
    Vector, "a vector", Value::as_vector;
    Str, "a string", Value::as_string;
    Bytes, "a bytevector", Value::as_bytevector;
    Symbol, "a symbol", Value::as_symbol;
    Closure, "a procedure", Value::as_closure;
    RecordType, "a record type", Value::as_record_type;
    Table, "a hash table", Table::of;
    Condition, "an error object", Condition::of;
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Mode {
    Required,
    Optional,
    Rest,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub mode: Mode,
    pub expected: &'static str,
}

impl Parameter {
    pub const fn all_of<A, F: Function<'static, A>>(_: &F) -> &'static [Parameter] {
        F::PARAMETERS
    }
}

#[inline]
fn argument<T: Argument>(arguments: &[Value], index: usize, is_open: bool) -> Result<T> {
    T::from_value(arguments[index])
        .ok_or_else(|| wrong_argument(T::EXPECTED, arguments, index, is_open))
}

/// The compiler splits `(+ a b c)` into calls of two, so an open arity gives no position.
#[cold]
fn wrong_argument(expected: &str, arguments: &[Value], index: usize, is_open: bool) -> Error {
    if is_open || arguments.len() == 1 {
        return Error::wrong_type(expected, arguments[index]);
    }
    let message = format!("expected {expected} as argument {}, found", index + 1);
    Error::new(ErrorKind::Type, message, &[arguments[index]])
}

/// The remaining arguments, all checked to be `T`s.
pub struct Rest<'a, T = Value> {
    values: &'a [Value],
    item: PhantomData<T>,
}

impl<'a, T: Argument> Rest<'a, T> {
    #[inline]
    pub fn values(&self) -> &'a [Value] {
        self.values
    }

    #[inline]
    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone + use<'a, T> {
        self.values.iter().map(|value| T::from_value(*value).expect("the arguments were checked"))
    }
}

/// A parameter of a Rust function: `T`, `Option<T>` or `Rest<T>`.
pub trait Take<'a>: Sized {
    const PARAMETER: Parameter;

    /// The function `is_open` if it has a `Rest`.
    fn take(arguments: &'a [Value], index: usize, is_open: bool) -> Result<Self>;
}

impl<T: Argument> Take<'_> for T {
    const PARAMETER: Parameter = Parameter { mode: Mode::Required, expected: T::EXPECTED };

    #[inline]
    fn take(arguments: &[Value], index: usize, is_open: bool) -> Result<T> {
        argument(arguments, index, is_open)
    }
}

impl<T: Argument> Take<'_> for Option<T> {
    const PARAMETER: Parameter = Parameter { mode: Mode::Optional, expected: T::EXPECTED };

    #[inline]
    fn take(arguments: &[Value], index: usize, is_open: bool) -> Result<Self> {
        (index < arguments.len()).then(|| argument(arguments, index, is_open)).transpose()
    }
}

impl<'a, T: Argument> Take<'a> for Rest<'a, T> {
    const PARAMETER: Parameter = Parameter { mode: Mode::Rest, expected: T::EXPECTED };

    #[inline]
    fn take(arguments: &'a [Value], first: usize, _: bool) -> Result<Self> {
        (first..arguments.len())
            .try_for_each(|index| argument::<T>(arguments, index, true).map(drop))?;
        Ok(Rest { values: arguments.get(first..).unwrap_or_default(), item: PhantomData })
    }
}

/// A type that a primitive can return. `()` is the unspecified value, and `None` is `#f`.
pub trait Output {
    fn into_value(self, vm: &Vm) -> Result<Value>;
}

macro_rules! outputs {
    ($($($type:ty),* => |$vm:pat_param, $result:pat_param| $value:expr;)*) => {$($(
        impl Output for $type {
            #[inline]
            fn into_value(self, $vm: &Vm) -> Result<Value> {
                let $result = self;
                Ok($value)
            }
        }
    )*)*};
}

outputs! {
    Value => |_, value| value;
    Pair, Vector, Str, Bytes, Symbol, Closure, Record, RecordType, Object => |_, view| view.value();
    () => |_, ()| Value::UNSPECIFIED;
    bool => |_, truth| Value::boolean(truth);
    char => |_, c| Value::char(c);
    u8 => |_, byte| Value::fixnum(byte.into());
    usize => |_, n| Value::index(n);
    i64 => |vm, n| number::from_i64(&vm.heap, n);
    f64 => |vm, x| vm.heap.flonum(x);
    String => |vm, text| vm.heap.string(&text).value();
}

impl<T: Output> Output for Option<T> {
    #[inline]
    fn into_value(self, vm: &Vm) -> Result<Value> {
        self.map_or(Ok(Value::FALSE), |result| result.into_value(vm))
    }
}

impl<T: Output> Output for Result<T> {
    #[inline]
    fn into_value(self, vm: &Vm) -> Result<Value> {
        self?.into_value(vm)
    }
}

/// A Rust function that can be a primitive. `A` is the tuple of its parameter types.
pub trait Function<'a, A> {
    const PARAMETERS: &'static [Parameter];

    fn apply(self, vm: &'a Vm, arguments: &'a [Value]) -> Result<Value>;
}

macro_rules! functions {
    ($(($($type:ident $index:literal)*))*) => {$(
        impl<'a, F, R: Output, $($type: Take<'a>),*> Function<'a, ($($type,)*)> for F
        where
            F: FnOnce(&'a Vm, $($type),*) -> R,
        {
            const PARAMETERS: &'static [Parameter] = &[$($type::PARAMETER),*];

            #[inline(always)]
            fn apply(self, vm: &'a Vm, _arguments: &'a [Value]) -> Result<Value> {
                let _is_open = false $(|| matches!($type::PARAMETER.mode, Mode::Rest))*;
                self(vm, $($type::take(_arguments, $index, _is_open)?),*).into_value(vm)
            }
        }
    )*};
}

functions! {
    ()
    (A 0)
    (A 0 B 1)
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 G 5)
}

/// The part of a sequence that optional `start` and `end` arguments select.
pub fn range(length: usize, start: Option<usize>, end: Option<usize>) -> Result<Range<usize>> {
    let (start, end) = (start.unwrap_or(0), end.unwrap_or(length));
    if start > length {
        return Err(Error::out_of_range(
            &format!("a start from 0 to {length}"),
            Value::index(start),
        ));
    }
    if end < start || end > length {
        return Err(Error::out_of_range(
            &format!("an end from {start} to {length}"),
            Value::index(end),
        ));
    }
    Ok(start..end)
}

/// Whether `related` holds of each argument and the next.
#[inline(always)]
pub fn chain<T: Argument + Copy>(first: T, rest: Rest<T>, related: impl Fn(T, T) -> bool) -> bool {
    rest.iter().try_fold(first, |a, b| related(a, b).then_some(b)).is_some()
}
