//! Calling C, and being called by it.
//!
//! A `c-import` or `c-declare` form expands to a [`Recipe`], which is plain data. When the form
//! runs, the recipe becomes an [`Import`]: the [`Linker`] supplies its code, compiled just now or
//! linked into the executable, and each of its functions becomes a procedure.

mod call;
mod callback;
pub(crate) mod convert;
mod library;
pub(crate) mod pointer;
mod recipe;
pub(crate) mod status;
mod trampoline;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub use call::Foreign;
pub use library::Library;
pub use pointer::Pointer;
pub use recipe::{Action, Function, Recipe, SPREAD_STACK_WORDS, Type};
use rustc_hash::FxHashMap;
pub use status::stub_symbols;

use super::control::Escape;
use crate::{Error, ErrorKind, Handle, Result, Value, Vm};

/// Gives two addresses for each function of a recipe: `void thunk(uint64_t *slots)`, which takes
/// the arguments from `slots[1..]` and leaves the result in `slots[0]`, and then either zero or a
/// stub with the signature of `thence.h` that does the common calls itself.
pub type Linker = dyn Fn(&Recipe) -> std::result::Result<Vec<usize>, String>;

/// Stands for something that belonged to another process.
pub struct Dead;

pub struct Import {
    pub recipe: Recipe,
    entries: OnceCell<Vec<usize>>,
}

#[derive(Default)]
pub(crate) struct State {
    linker: RefCell<Option<Rc<Linker>>>,
    /// The text of each form that has run, and its procedures. A form in a body runs many times.
    made: RefCell<Vec<(Handle, Handle)>>,
    callbacks: RefCell<callback::Callbacks>,
    memories: Rc<pointer::Memories>,
    /// An escape from a callback, which waits for C to return.
    waiting: RefCell<Option<Escape>>,
    /// The procedure by which a stub goes on with that escape.
    resume: OnceCell<Handle>,
    /// Those that pLisp has opened, by name.
    pub libraries: RefCell<FxHashMap<String, Library>>,
}

impl Vm {
    pub fn set_c_linker(&self, linker: Rc<Linker>) {
        self.foreign.linker.replace(Some(linker));
    }
}

impl Import {
    /// Links nothing yet: the first call of one of its procedures does.
    pub fn new(recipe: Recipe) -> Rc<Import> {
        Rc::new(Import { recipe, entries: OnceCell::new() })
    }

    /// A procedure for the recipe's function `index`. `Closure::foreign` is the way back.
    pub fn procedure(self: &Rc<Import>, vm: &Vm, index: usize) -> Option<Handle> {
        let function = self.recipe.functions.get(index)?;
        let foreign = Foreign { import: self.clone(), index };
        Some(vm.foreign_procedure(&function.name, function.arity(), foreign))
    }

    fn entries(&self, vm: &Vm) -> Result<&[usize]> {
        if let Some(entries) = self.entries.get() {
            return Ok(entries);
        }
        let linker = vm.foreign.linker.borrow().clone();
        let linked = match linker {
            Some(link) => link(&self.recipe),
            None => Err("a C import needs the compiler, which this program lacks".to_owned()),
        };
        let entries = linked.map_err(|message| Error::new(ErrorKind::General, message, &[]))?;
        status::start();
        Ok(self.entries.get_or_init(|| entries))
    }
}

/// Links the recipe in the string `text`, and returns a vector of its procedures.
pub(crate) fn import(vm: &Vm, text: Value) -> Result<Value> {
    let imports = &vm.foreign;
    if let Some((_, made)) = imports.made.borrow().iter().find(|(form, _)| form.get() == text) {
        return Ok(made.get());
    }
    let recipe = text.as_string().and_then(|text| Recipe::parse(vm, &text.text()));
    let import = Import::new(recipe.ok_or_else(|| Error::wrong_type("a C import", text))?);
    import.entries(vm)?;
    let procedures: Vec<Handle> = (0..).map_while(|index| import.procedure(vm, index)).collect();
    let made = vm.heap.vector(procedures.iter().map(Handle::get)).value();
    imports.made.borrow_mut().push((vm.heap.handle(text), vm.heap.handle(made)));
    Ok(made)
}
