//! What a C import is made from. It holds no address and nothing of our calling convention, so it
//! can be stored, as the S-expression that `Display` writes, and compiled by a later release.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::data::text::Reader;
use crate::machine::primitive::Arity;
use crate::{Value, Vm, target};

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
    CallVariadic(String, Convention),
    /// Evaluates a C expression.
    Read(String),
    /// Of a field or a path such as `a.b[0]`, in the structure that is the first argument.
    Get(String),
    Set(String),
    /// Makes a structure, and passes each argument to the setter with that index.
    Make(Vec<usize>),
    /// Tells whether the argument points to a structure of this name.
    Is(String),
}

/// The name of an attribute such as `ms_abi`, or nothing for C's usual way to call.
pub type Convention = Rc<str>;

/// Sizes are in bytes, and zero when unknown. A name is C's, with no typedef or qualifier.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Type {
    Void,
    Bool,
    Integer {
        bits: usize,
        signed: bool,
    },
    /// An integer that takes any pattern of its bits, as a signed or an unsigned number.
    Flags {
        bits: usize,
        signed: bool,
    },
    /// A field of 65 to 128 bits.
    Wide {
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
    /// A callback's `const char *`, whose length in bytes is the next parameter.
    CountedText,
    /// A pointer to a function. The signature is its result, then its parameters.
    Callback {
        target: Rc<str>,
        convention: Convention,
        signature: Vec<Type>,
    },
    /// One that is open ends its structure, and goes on for as far as the memory does.
    Array {
        element: Rc<str>,
        size: usize,
        is_open: bool,
    },
    /// A parameter that takes a union, or any of its members. It travels as the first member does.
    Transparent {
        union: Box<Type>,
        members: Vec<Type>,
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
            Action::CallVariadic(..) => Arity { min: count, max: None },
            Action::Make(_) => Arity { min: 0, max: Some(count) },
            _ => Arity { min: count, max: Some(count) },
        }
    }

    /// The integer and the floating-point registers that are left after the parameters of a
    /// variadic function, none of which may be a structure.
    pub fn spare_registers(&self) -> Option<(usize, usize)> {
        let Action::CallVariadic(_, convention) = &self.action else { return None };
        let (integers, reals) = target::argument_registers(convention);
        let count = |test: fn(&Type) -> bool| self.parameters.iter().filter(|t| test(t)).count();
        Some((
            integers.saturating_sub(count(|kind| !matches!(kind, Type::Real { .. }))),
            reals.saturating_sub(count(|kind| matches!(kind, Type::Real { bits: ..=64 }))),
        ))
    }

    fn of(value: Value) -> Option<Function> {
        let items: Vec<Value> = value.as_list()?.iter().collect();
        let [name, action, result, parameters @ ..] = &items[..] else { return None };
        let (head, operands) = form(*action)?;
        let action = match (head.as_str(), &operands[..]) {
            ("call", [name]) => Action::Call(string(*name)?),
            ("call-variadic", [name, rest @ ..]) => {
                Action::CallVariadic(string(*name)?, convention(rest).0)
            }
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
    /// Whether C can write it. A structure may have neither a tag nor a `typedef`.
    pub fn has_spelling(&self) -> bool {
        match self {
            Type::Struct { name, .. } => !name.contains("(unnamed") && !name.contains("(anonymous"),
            other => !matches!(other, Type::Other(_)),
        }
    }

    /// The type that a datum such as `(signed 32)` stands for.
    pub fn of(value: Value) -> Option<Type> {
        let (head, operands) = form(value)?;
        let name = |value: &Value| string(*value).map(Rc::from);
        Some(match (head.as_str(), &operands[..]) {
            ("void", []) => Type::Void,
            ("bool", []) => Type::Bool,
            ("signed" | "unsigned", [bits]) => match (bits.as_index()?, head == "signed") {
                (bits @ 1..=64, signed) => Type::Integer { bits, signed },
                (bits @ 65..=128, signed) => Type::Wide { bits, signed },
                _ => return None,
            },
            ("flags", [integer]) => match Type::of(*integer)? {
                Type::Integer { bits, signed } => Type::Flags { bits, signed },
                _ => return None,
            },
            ("real", [bits]) => Type::Real { bits: bits.as_index()? },
            ("pointer" | "const-pointer", [target, size]) => Type::Pointer {
                target: name(target)?,
                size: size.as_index()?,
                is_const: head != "pointer",
            },
            ("counted-text", []) => Type::CountedText,
            ("callback", [target, rest @ ..]) => {
                let (convention, signature) = convention(rest);
                let signature = all(signature, Type::of).filter(|types| !types.is_empty())?;
                Type::Callback { target: name(target)?, convention, signature }
            }
            ("array" | "open-array", [element, size]) => Type::Array {
                element: name(element)?,
                size: size.as_index()?,
                is_open: head != "array",
            },
            ("transparent", [union, members @ ..]) if !members.is_empty() => Type::Transparent {
                union: Type::of(*union)?.into(),
                members: all(members, Type::of)?,
            },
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
    /// How many addresses its code lists. See [`Linker`](super::Linker).
    pub fn entry_count(&self) -> usize {
        2 * self.functions.len() + 1
    }

    /// The types of function pointer that a procedure can be passed for, each once.
    pub fn callbacks(&self) -> Vec<&Type> {
        let mut waiting: Vec<_> = self.functions.iter().flat_map(|it| &it.parameters).collect();
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(kind) = waiting.pop() {
            match kind {
                Type::Transparent { members, .. } => waiting.extend(members),
                Type::Callback { signature, .. }
                    if signature.iter().all(Type::has_spelling) && seen.insert(kind) =>
                {
                    found.push(kind);
                    waiting.push(&signature[0]);
                }
                _ => {}
            }
        }
        found
    }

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

/// A convention is a string, which is left out if it is the usual one.
pub fn convention(values: &[Value]) -> (Convention, &[Value]) {
    match values.first().copied().and_then(string) {
        Some(name) => (name.into(), &values[1..]),
        None => ("".into(), values),
    }
}

fn with_convention(name: &str, convention: &str) -> String {
    spaced([name].into_iter().chain(Some(convention).filter(|it| !it.is_empty())).map(quoted))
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
            Action::CallVariadic(name, convention) => {
                ("call-variadic", with_convention(name, convention))
            }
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
            Type::Integer { bits, signed } | Type::Wide { bits, signed } => {
                write!(f, "({} {bits})", if *signed { "signed" } else { "unsigned" })
            }
            &Type::Flags { bits, signed } => {
                write!(f, "(flags {})", Type::Integer { bits, signed })
            }
            Type::Real { bits } => write!(f, "(real {bits})"),
            Type::Pointer { target, size, is_const } => {
                let head = if *is_const { "const-pointer" } else { "pointer" };
                write!(f, "({head} {} {size})", quoted(target))
            }
            Type::CountedText => write!(f, "(counted-text)"),
            Type::Callback { target, convention, signature } => {
                write!(
                    f,
                    "(callback {} {})",
                    with_convention(target, convention),
                    spaced(signature)
                )
            }
            Type::Array { element, size, is_open } => {
                let head = if *is_open { "open-array" } else { "array" };
                write!(f, "({head} {} {size})", quoted(element))
            }
            Type::Transparent { union, members } => {
                write!(f, "(transparent {union} {})", spaced(members))
            }
            Type::Struct { name, size, alignment } => {
                write!(f, "(struct {} {size} {alignment})", quoted(name))
            }
            Type::Other(spelling) => write!(f, "(other {})", quoted(spelling)),
        }
    }
}
