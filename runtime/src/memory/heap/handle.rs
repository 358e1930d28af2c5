//! Handles: values that Rust keeps across safepoints.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use super::{Heap, Trace, Tracer};
use crate::memory::value::Value;

/// Keeps a value alive, and follows it when it moves. It must not outlive its heap.
#[derive(Clone)]
pub struct Handle(Held);

#[derive(Clone)]
enum Held {
    Immediate(Value),
    Rooted(Rc<Cell<Value>>),
}

impl Handle {
    /// A handle of a value that is no pointer, which needs no heap.
    pub const fn immediate(value: Value) -> Handle {
        assert!(!value.is_pointer());
        Handle(Held::Immediate(value))
    }

    #[inline]
    pub fn get(&self) -> Value {
        match &self.0 {
            Held::Immediate(value) => *value,
            Held::Rooted(root) => root.get(),
        }
    }
}

impl Trace for Handle {
    fn trace(&self, tracer: &mut Tracer) {
        if let Held::Rooted(root) = &self.0 {
            root.trace(tracer)
        }
    }
}

impl std::fmt::Debug for Handle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.get().fmt(f)
    }
}

/// Every handle, in two lists so that a minor collection visits only the new ones.
#[derive(Default)]
pub(super) struct Roots {
    young: RefCell<Vec<Weak<Cell<Value>>>>,
    old: RefCell<Vec<Weak<Cell<Value>>>>,
}

/// Adds a root, and drops dead ones in place of growing when that frees half of the list.
fn enlist(list: &mut Vec<Weak<Cell<Value>>>, root: Weak<Cell<Value>>) {
    if list.len() == list.capacity() {
        list.retain(|root| root.strong_count() > 0);
        list.reserve(list.len());
    }
    list.push(root);
}

impl Roots {
    pub fn promote(&self, mut forward: impl FnMut(Value) -> Value) {
        let mut old = self.old.borrow_mut();
        for weak in self.young.borrow_mut().drain(..) {
            if let Some(root) = weak.upgrade() {
                root.set(forward(root.get()));
                enlist(&mut old, weak);
            }
        }
    }

    /// The values of all handles. Right after a minor collection, all are old.
    pub fn old_values(&self) -> Vec<Value> {
        let mut old = self.old.borrow_mut();
        old.retain(|root| root.strong_count() > 0);
        old.iter().filter_map(|root| Some(root.upgrade()?.get())).collect()
    }
}

impl Heap {
    pub fn handle(&self, value: impl Into<Value>) -> Handle {
        let value = value.into();
        if !value.is_pointer() {
            return Handle::immediate(value);
        }
        let root = Rc::new(Cell::new(value));
        let list = if self.is_young(value) { &self.roots.young } else { &self.roots.old };
        enlist(&mut list.borrow_mut(), Rc::downgrade(&root));
        Handle(Held::Rooted(root))
    }
}
