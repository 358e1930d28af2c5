//! Files that run form by form. What is left of one is a heap object, so an image can hold it.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use thence_runtime::Handle;

use super::Engine;
use crate::base::failure::Result;
use crate::front::syntax::Syntax;

/// The forms of a file that have not begun yet.
pub struct Unrun(pub Rc<RefCell<VecDeque<Syntax>>>);

impl Engine {
    pub fn unrun(&self, forms: Vec<Syntax>) -> Handle {
        let weight = forms.len() * size_of::<Syntax>();
        self.vm
            .heap
            .handle(self.vm.heap.resource(Unrun(Rc::new(RefCell::new(forms.into()))), weight))
    }

    /// Runs each form that is left, from Rust. One that is suspended has the others as its sequel.
    pub fn run_each(
        &self,
        unrun: &Handle,
        mut run: impl FnMut(&Syntax) -> Result<Handle>,
    ) -> Result<()> {
        let outer = self.vm.set_sequel(Some(unrun.clone()));
        let mut forms =
            std::iter::from_fn(|| unrun.get().as_resource::<Unrun>()?.0.borrow_mut().pop_front());
        let outcome = forms.try_for_each(|form| run(&form).map(drop));
        self.vm.set_sequel(outer);
        outcome
    }
}
