//! What the host has given to Scheme's heap.
//!
//! The collector finds it dead in the middle of its work, where the host's `Drop` may neither use
//! the engine nor panic. So it waits here until control is back with the host.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

thread_local! {
    static DEAD: RefCell<Vec<Rc<dyn Any>>> = RefCell::default();
}

pub struct Hosted<T: Any>(pub Rc<T>);

impl<T: Any> Drop for Hosted<T> {
    fn drop(&mut self) {
        // A thread that is ending has no list, and drops it now.
        _ = DEAD.try_with(|dead| dead.borrow_mut().push(self.0.clone()));
    }
}

/// A panic ends only the `Drop` that it came from. The panic's hook has described it by then.
pub fn drop_dead() {
    // Each is out of the list first, so a `Drop` that uses the engine does not recur through them.
    while let Ok(dead) = DEAD.try_with(RefCell::take)
        && !dead.is_empty()
    {
        dead.into_iter().for_each(|one| _ = catch_unwind(AssertUnwindSafe(|| drop(one))));
    }
}
