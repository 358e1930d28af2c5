//! The expander's state as plain Scheme data, for images. `docs/images.md` gives its grammar, which
//! is part of their format: when the types here change, the data stays and the conversion adapts.
//!
//! The built-ins that were in use are saved whole, so restored code needs none of their names.

mod decode;
mod encode;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

pub use decode::Decoder;
pub use encode::Encoder;
use rustc_hash::FxHashMap;
use thence_runtime::source::Span;
use thence_runtime::{Handle, LIBRARY_FILES, Value, Vm};
use xxhash_rust::xxh3::Xxh3;

use super::library::LibraryName;
use super::scope::Scope;
use super::{Binding, Context, Expander, TopLevel};
use crate::base::failure::{Result, syntax_error};
use crate::front::syntax::{Identifier, Syntax};
use crate::ir::Name;
use crate::ir::global::{Global, Owner};
use crate::ir::tree::Kind;

const OWNERS: [(Owner, &str); 4] = [
    (Owner::Builtin, "built-in"),
    (Owner::Library, "library"),
    (Owner::Script, "script"),
    (Owner::Prompt, "prompt"),
];

/// The expander's state that a heap object owns. Each has a root of its own in an image.
#[derive(Clone)]
pub enum Part {
    Top(Rc<TopLevel>),
    Forms(Rc<RefCell<VecDeque<Syntax>>>),
}

/// Tells whether an image's built-ins are this release's too.
fn library_digest() -> String {
    let mut hasher = Xxh3::new();
    LIBRARY_FILES.iter().for_each(|(_, text)| hasher.update(text.as_bytes()));
    format!("{:016x}", hasher.digest())
}

/// The built-ins that hold a program's state. Every release takes them over from an image, so their
/// names and their contents are part of the format.
const LASTING: (&[&str], &[&str]) = (
    &["thence", "plisp", "core"],
    &[
        "current-package",
        "packages",
        "homonyms?",
        "definitions",
        "foreign-libraries",
        "returnable-calls",
        "unbound",
    ],
);

fn is_lasting(library: &LibraryName, name: &str) -> bool {
    LASTING.1.contains(&name) && *library == LibraryName::of(LASTING.0)
}

impl Expander {
    /// The built-ins that have been expanded here or came from an image.
    fn builtins_in_use(&self) -> FxHashMap<(LibraryName, Name), Global> {
        let mut all = self.saved_builtins.0.borrow().clone();
        for library in self.libraries.builtins.borrow().values() {
            for (name, binding) in library.top.definitions() {
                if let Binding::Global(global) = binding
                    && global.definition.borrow().is_some()
                {
                    all.insert((library.name.clone(), name), global);
                }
            }
        }
        all
    }

    pub fn lasting_builtins(&self) -> impl Iterator<Item = (LibraryName, Global)> + use<> {
        let all = self.builtins_in_use().into_iter();
        all.filter(|((library, name), _)| is_lasting(library, name))
            .map(|((library, _), global)| (library, global))
    }
}

/// Built-ins from an image. Each takes the place of its definition when that is first read.
#[derive(Default)]
pub(super) struct SavedBuiltins(RefCell<FxHashMap<(LibraryName, Name), Global>>);

impl SavedBuiltins {
    /// Tells whether a saved global now has the name of `declared`.
    pub fn replace(&self, top: &TopLevel, declared: &Global) -> bool {
        let mut saved = self.0.borrow_mut();
        let library = top.library.get().filter(|_| !saved.is_empty());
        let saved =
            library.and_then(|library| saved.remove(&(library.clone(), declared.name.clone())));
        saved
            .map(|saved| {
                top.define(&Identifier::Symbol(saved.name.clone()), Binding::Global(saved))
            })
            .is_some()
    }
}

/// What identifies a record type between processes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TypeName {
    /// None for the program's own top level.
    pub library: Option<LibraryName>,
    /// Its own, then its fields'.
    pub names: Vec<Name>,
}

/// The latest record type of each name that was defined at a top level or came from a file, and
/// whether it still waits for a definition to take it.
#[derive(Default)]
pub struct RecordTypes(RefCell<FxHashMap<TypeName, (Handle, bool)>>);

impl RecordTypes {
    fn make(vm: &Vm, names: &[Name]) -> Handle {
        let fields: Vec<&str> = names[1..].iter().map(|name| &**name).collect();
        vm.heap.handle(vm.heap.record_type(&names[0], &fields))
    }

    /// The type for a definition: a new one, unless one from a file waits for it.
    pub(super) fn define(&self, vm: &Vm, top: &TopLevel, names: &[&str]) -> Handle {
        let names = names.iter().map(|name| (*name).into()).collect();
        let (name, mut all) =
            (TypeName { library: top.library.get().cloned(), names }, self.0.borrow_mut());
        let made = match all.get(&name) {
            Some((waiting, true)) => waiting.clone(),
            _ => RecordTypes::make(vm, &name.names),
        };
        if !top.is_scratch() {
            all.insert(name, (made.clone(), false));
        }
        made
    }

    /// The type for a name in a file.
    pub fn find(&self, vm: &Vm, name: TypeName) -> Handle {
        let mut all = self.0.borrow_mut();
        all.entry(name)
            .or_insert_with_key(|name| (RecordTypes::make(vm, &name.names), true))
            .0
            .clone()
    }

    pub fn name_of(&self, record_type: Value) -> Option<TypeName> {
        let all = self.0.borrow();
        all.iter().find(|(_, (it, _))| it.get() == record_type).map(|(name, _)| name.clone())
    }
}

impl Context<'_> {
    /// The global that a use of the name at this top level would read. It need have no value yet.
    pub fn global_named(&mut self, top: &Rc<TopLevel>, name: &str) -> Result<Global> {
        let read = self.reference(&Identifier::Symbol(name.into()), Span::NONE, &Scope::of(top))?;
        self.expand_wanted()?;
        match read.kind {
            Kind::Global(global) => Ok(global),
            _ => {
                Err(syntax_error(Span::NONE, format!("expected `{name}` to be a variable")).into())
            }
        }
    }
}
