//! Gives the runtime its way to compile C imports.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Engine, on_large_stack};
use crate::back::foreign;
use crate::back::jit::Loader;

impl Engine {
    pub(super) fn attach_c_linker(&self) {
        let cache = self.c_cache.clone();
        let loader = RefCell::new(Loader::default());
        self.vm.set_c_linker(Rc::new(move |recipe| {
            on_large_stack(|| foreign::link(cache.as_ref(), &mut loader.borrow_mut(), recipe))
        }));
    }
}
