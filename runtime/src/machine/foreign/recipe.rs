//! What a C import is made from. It holds no address and nothing of our calling convention, so it
//! can be stored, as the S-expression that `Display` writes, and compiled by a later release.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use crate::data::text::Reader;
use crate::machine::primitive::Arity;
use crate::{Value, Vm};

/// How many of a variadic call's extra arguments may lie beyond the registers.
pub const SPREAD_STACK_WORDS: usize = 24;

#[derive(Clone, PartialEq, Debug, Default)]
pub struct Recipe {
    /// The C that declares everything which the functions name.
    pub source: String,
    /// Where headers and libraries are sought before the system's folders.
    pub folders: Vec<String>,
    pub libraries: Vec<String>,
    pub functions: Vec<Function>,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Function {
    /// In Scheme.
    pub name: String,
    pub action: Action,
    pub result: Type,
    pub parameters: Vec<Type>,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Action {
    Call(String),
    CallVariadic(String),
    /// Evaluates a C expression.
    Read(String),
    /// Of a field, in the structure that is the first argument.
    Get(String),
    Set(String),
    /// Makes a structure, and passes each argument to the setter with that index.
    Make(Vec<usize>),
    /// Tells whether the argument points to a structure of this name.
    Is(String),
}

/// Sizes are in bytes, and zero when unknown. A name is C's, with no typedef or qualifier.
#[derive(Clone, PartialEq, Debug)]
pub enum Type {
    Void,
    Bool,
    Integer {
        bits: usize,
        signed: bool,
    },
    Real {
        bits: usize,
    },
    Pointer {
        target: Rc<str>,
        size: usize,
        is_const: bool,
    },
    /// A pointer to a function. The signature is its result, then its parameters.
    Callback {
        target: Rc<str>,
        signature: Vec<Type>,
    },
    Array {
        element: Rc<str>,
        size: usize,
    },
    Struct {
        name: Rc<str>,
        size: usize,
        alignment: usize,
    },
    /// One that nothing converts to.
    Other(Rc<str>),
}

impl Function {
    pub fn arity(&self) -> Arity {
        let count = self.parameters.len();
        match self.action {
            Action::CallVariadic(_) => Arity { min: count, max: None },
            Action::Make(_) => Arity { min: 0, max: Some(count) },
            _ => Arity { min: count, max: Some(count) },
        }
    }

    /// The integer and the floating-point registers that the System V ABI leaves after the
    /// parameters, none of which may be a structure.
    pub fn spare_registers(&self) -> (usize, usize) {
        let count = |test: fn(&Type) -> bool| self.parameters.iter().filter(|t| test(t)).count();
        let integers = count(|kind| !matches!(kind, Type::Real { .. }));
        let reals = count(|kind| matches!(kind, Type::Real { bits: ..=64 }));
        (6usize.saturating_sub(integers), 8usize.saturating_sub(reals))
    }

    fn of(value: Value) -> Option<Function> {
        let items: Vec<Value> = value.as_list()?.iter().collect();
        let [name, action, result, parameters @ ..] = &items[..] else { return None };
        let (head, operands) = form(*action)?;
        let action = match (head.as_str(), &operands[..]) {
            ("call", [name]) => Action::Call(string(*name)?),
            ("call-variadic", [name]) => Action::CallVariadic(string(*name)?),
            ("read", [expression]) => Action::Read(string(*expression)?),
            ("get", [field]) => Action::Get(string(*field)?),
            ("set", [field]) => Action::Set(string(*field)?),
            ("make", setters) => Action::Make(all(setters, Value::as_index)?),
            ("is", [name]) => Action::Is(string(*name)?),
            _ => return None,
        };
        let (result, parameters) = (Type::of(*result)?, all(parameters, Type::of)?);
        Some(Function { name: string(*name)?, action, result, parameters })
    }
}

impl Type {
    /// The type that a datum such as `(signed 32)` stands for.
    pub fn of(value: Value) -> Option<Type> {
        let (head, operands) = form(value)?;
        let name = |value: &Value| string(*value).map(Rc::from);
        Some(match (head.as_str(), &operands[..]) {
            ("void", []) => Type::Void,
            ("bool", []) => Type::Bool,
            ("signed" | "unsigned", [bits]) => Type::Integer {
                bits: bits.as_index().filter(|bits| (1..=64).contains(bits))?,
                signed: head == "signed",
            },
            ("real", [bits]) => Type::Real { bits: bits.as_index()? },
            ("pointer" | "const-pointer", [target, size]) => Type::Pointer {
                target: name(target)?,
                size: size.as_index()?,
                is_const: head != "pointer",
            },
            ("callback", [target, signature @ ..]) if !signature.is_empty() => {
                Type::Callback { target: name(target)?, signature: all(signature, Type::of)? }
            }
            ("array", [element, size]) => {
                Type::Array { element: name(element)?, size: size.as_index()? }
            }
            ("struct", [tag, size, alignment]) => Type::Struct {
                name: name(tag)?,
                size: size.as_index()?,
                alignment: alignment.as_index().filter(|bytes| bytes.is_power_of_two())?,
            },
            ("other", [spelling, ..]) => Type::Other(name(spelling)?),
            _ => return None,
        })
    }
}

impl Recipe {
    pub fn parse(vm: &Vm, text: &str) -> Option<Recipe> {
        let (head, operands) = form(Reader::new(text).next(&vm.heap).ok()??.value)?;
        let ("c-recipe", [source, folders, libraries, functions @ ..]) = (&*head, &operands[..])
        else {
            return None;
        };
        let strings = |list: &Value| list.as_list()?.iter().map(string).collect::<Option<_>>();
        Some(Recipe {
            source: string(*source)?,
            folders: strings(folders)?,
            libraries: strings(libraries)?,
            functions: all(functions, Function::of)?,
        })
    }
}

fn form(value: Value) -> Option<(String, Vec<Value>)> {
    let mut items = value.as_list()?.iter();
    Some((items.next()?.as_symbol()?.name().to_owned(), items.collect()))
}

fn string(value: Value) -> Option<String> {
    Some(value.as_string()?.text())
}

fn all<T>(values: &[Value], convert: fn(Value) -> Option<T>) -> Option<Vec<T>> {
    values.iter().copied().map(convert).collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\r', "\\r"))
}

fn spaced<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

impl Display for Recipe {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [folders, libraries] = [&self.folders, &self.libraries]
            .map(|names| spaced(names.iter().map(|name| quoted(name))));
        let (source, functions) = (quoted(&self.source), spaced(&self.functions));
        write!(f, "(c-recipe {source} ({folders}) ({libraries}) {functions})")
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (head, operands) = match &self.action {
            Action::Call(name) => ("call", quoted(name)),
            Action::CallVariadic(name) => ("call-variadic", quoted(name)),
            Action::Read(expression) => ("read", quoted(expression)),
            Action::Get(field) => ("get", quoted(field)),
            Action::Set(field) => ("set", quoted(field)),
            Action::Make(setters) => ("make", spaced(setters)),
            Action::Is(name) => ("is", quoted(name)),
        };
        let types = spaced([&self.result].into_iter().chain(&self.parameters));
        write!(f, "({} ({head} {operands}) {types})", quoted(&self.name))
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Void => write!(f, "(void)"),
            Type::Bool => write!(f, "(bool)"),
            Type::Integer { bits, signed: true } => write!(f, "(signed {bits})"),
            Type::Integer { bits, signed: false } => write!(f, "(unsigned {bits})"),
            Type::Real { bits } => write!(f, "(real {bits})"),
            Type::Pointer { target, size, is_const } => {
                let head = if *is_const { "const-pointer" } else { "pointer" };
                write!(f, "({head} {} {size})", quoted(target))
            }
            Type::Callback { target, signature } => {
                write!(f, "(callback {} {})", quoted(target), spaced(signature))
            }
            Type::Array { element, size } => write!(f, "(array {} {size})", quoted(element)),
            Type::Struct { name, size, alignment } => {
                write!(f, "(struct {} {size} {alignment})", quoted(name))
            }
            Type::Other(spelling) => write!(f, "(other {})", quoted(spelling)),
        }
    }
}
