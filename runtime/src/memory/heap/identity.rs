//! A number for each object that stays the same when the object moves, and does not keep it alive.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Heap;
use super::boehm::Marks;
use crate::memory::value::Value;
use crate::memory::value::layout::NURSERY_SPAN;

/// What an entry of `promoted` takes, with the room that its table keeps free.
const ENTRY_BYTES: usize = 32;

/// The objects that were asked for theirs while young. That of any other is its address.
#[derive(Default)]
pub(super) struct Identities {
    young: RefCell<FxHashSet<Value>>,
    promoted: RefCell<FxHashMap<Value, u64>>,
}

impl Identities {
    pub fn sweep(&self, marks: &Marks) {
        let mut promoted = self.promoted.borrow_mut();
        promoted.retain(|object, _| marks.is_live(*object));
        let wanted = 2 * promoted.len();
        promoted.shrink_to(wanted);
    }
}

impl Heap {
    /// Two objects seldom have the same.
    pub(crate) fn identity(&self, object: Value) -> u64 {
        if self.is_young(object) {
            self.identities.young.borrow_mut().insert(object);
            return self.identity_at_birth(object);
        }
        self.identities.promoted.borrow().get(&object).copied().unwrap_or(object.bits())
    }

    fn identity_at_birth(&self, young: Value) -> u64 {
        young.bits().wrapping_add(self.epoch().wrapping_mul(NURSERY_SPAN))
    }

    /// Must come after the survivors have left the nursery, and before the next epoch.
    pub(super) fn promote_identities(&self) {
        let mut young = self.identities.young.borrow_mut();
        let asked = young.len();
        for object in young.drain() {
            // SAFETY: the object is still in the nursery, and has at least two words.
            let [first, moved] = unsafe { object.address().cast::<[Value; 2]>().read() };
            if first == Value::FORWARDED {
                self.identities.promoted.borrow_mut().insert(moved, self.identity_at_birth(object));
                self.old.charge(ENTRY_BYTES);
            }
        }
        young.shrink_to(2 * asked);
    }
}
