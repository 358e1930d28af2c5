//! How much of the program's own code its units may copy from each other.
//!
//! A copy brings its callees, so in a chain of libraries or forms each would copy all before it.
//! Each unit therefore earns in proportion to its size, and what it does not spend is kept.

use std::cell::Cell;

use crate::passes::translate::SMALL_PROCEDURE;

/// In nodes. It takes some tens of milliseconds to spend, and few programs do.
const INITIAL: usize = 50_000;
const EARNED_PER_NODE: usize = 2;

#[derive(Default)]
pub struct Allowance {
    earned: Cell<usize>,
    spent: Cell<usize>,
}

impl Allowance {
    pub fn earn(&self, nodes: usize) {
        self.earned.update(|earned| earned + EARNED_PER_NODE * nodes);
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }

    /// Pays for the copy of a procedure, if it can. A part is kept for small ones, which gain most.
    pub(super) fn spend(&self, nodes: usize) -> bool {
        let kept = if nodes > SMALL_PROCEDURE { INITIAL / 2 } else { 0 };
        let can_pay = self.spent.get() + nodes + kept <= INITIAL + self.earned.get();
        self.spent.update(|spent| if can_pay { spent + nodes } else { spent });
        can_pay
    }
}
