//! New objects that need some work only if they survive their first collection.

use std::cell::RefCell;

use super::{Handle, Heap};
use crate::memory::value::Value;

#[derive(Default)]
pub(super) struct Watched {
    new: RefCell<Vec<Value>>,
    survivors: RefCell<Vec<Handle>>,
}

impl Heap {
    #[inline]
    pub(crate) fn watch(&self, object: Value) {
        self.watched.new.borrow_mut().push(object)
    }

    /// In the order in which they were watched. One that was born old counts as a survivor.
    pub(crate) fn take_survivors(&self) -> Vec<Handle> {
        self.watched.survivors.take()
    }

    /// Must come after the survivors have left the nursery, and before it is emptied.
    pub(super) fn promote_watched(&self) {
        let survivor = |object: Value| {
            if !self.is_young(object) {
                return Some(object);
            }
            // SAFETY: the object is still in the nursery, and has at least two words.
            let [first, moved] = unsafe { object.address().cast::<[Value; 2]>().read() };
            (first == Value::FORWARDED).then_some(moved)
        };
        let mut new = self.watched.new.borrow_mut();
        let survivors = new.drain(..).filter_map(survivor).map(|object| self.handle(object));
        self.watched.survivors.borrow_mut().extend(survivors)
    }
}
