//! How the library reaches what only the engine can do, such as `eval`. An executable has no hooks.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::Handle;

#[derive(Default)]
pub struct Hooks(RefCell<FxHashMap<String, Handle>>);

impl Hooks {
    pub fn set(&self, name: &str, procedure: Handle) {
        self.0.borrow_mut().insert(name.to_owned(), procedure);
    }

    pub fn get(&self, name: &str) -> Option<Handle> {
        self.0.borrow().get(name).cloned()
    }

    pub fn all(&self) -> Vec<(String, Handle)> {
        self.0.borrow().clone().into_iter().collect()
    }
}
