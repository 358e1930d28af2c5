//! Walks that see a table as it was at their start, and yet do not copy it.
//!
//! A walk reads the table's own entries, a batch at a time. From its start on, the table notes what
//! each change overwrites, in a list of which it holds only the end; so the notes of a walk that was
//! abandoned are garbage. The table cannot tell when its walks are over. When the notes have cost
//! as much as a copy would, it ends them with a copy of its entries, in which the walks go on.
//!
//! ```text
//! batch  -> the rest of the walk or #f, key, value, key, value, ...
//! rest   -> the fields of `Walk`
//! note   -> entry, key, value, next note
//! last   -> #f, the copy, #f, #t
//! blank  -> how many more notes to take, #f, #f, #f
//! ```
//!
//! All are vectors, which a continuation in an image may hold: their layouts must stay, and so must
//! that of an entry. A rest never changes, so a continuation can go back to it.

use std::cell::Cell;

use super::{ENTRY_WORDS, HOLE, Keys, Slot, Table, untag};
use crate::memory::value::Vector;
use crate::{Error, Heap, Result, Value};

const BATCH: usize = 64;
/// A note costs about as much as copying this many entries.
const NOTE_COST: usize = 16;

fn blank(heap: &Heap, patience: usize) -> Value {
    heap.vector([Value::index(patience), Value::FALSE, Value::FALSE, Value::FALSE]).value()
}

fn fields<const N: usize>(vector: Value) -> Option<[Value; N]> {
    let vector = vector.as_vector().filter(|vector| vector.len() == N)?;
    Some(std::array::from_fn(|index| vector.get(index)))
}

impl Table {
    pub(crate) fn first_batch(self, heap: &Heap) -> Value {
        if self.count() > BATCH && self.slot(Slot::Notes) == Value::FALSE {
            self.set_slot(heap, Slot::Notes, blank(heap, self.count() / NOTE_COST));
        }
        let (entries, notes) = (self.store().entries, self.slot(Slot::Notes));
        Walk { entries, position: 0, left: self.count(), notes, overwritten: None }.batch(heap)
    }

    /// Must come before each change to the key or the value of an entry.
    #[inline]
    pub(super) fn prepare_change(self, heap: &Heap, entry: usize) {
        if self.slot(Slot::Notes) != Value::FALSE {
            self.take_note(heap, entry)
        }
    }

    #[cold]
    fn take_note(self, heap: &Heap, entry: usize) {
        let (note, entries) = (Vector(self.slot(Slot::Notes)), self.store().entries);
        let fill = |fields: [Value; 4]| (0..4).for_each(|at| note.set(heap, at, fields[at]));
        let Some(patience) = untag(note.get(0)).checked_sub(1) else {
            let used = &entries.slots()[..self.number(Slot::Used) * ENTRY_WORDS];
            let copy = heap.vector(used.iter().map(Cell::get)).value();
            fill([Value::FALSE, copy, Value::FALSE, Value::TRUE]);
            return self.set_slot(heap, Slot::Notes, Value::FALSE);
        };
        let (key, value) = self.entry(entry).expect("only an entry that exists is changed");
        let next = blank(heap, patience);
        fill([Value::index(entry), key, value, next]);
        self.set_slot(heap, Slot::Notes, next);
    }
}

pub(crate) fn next_batch(heap: &Heap, rest: Value) -> Result<Value> {
    let mut walk = Walk::of(rest).ok_or_else(|| Error::wrong_type("the rest of a walk", rest))?;
    walk.read_notes(heap)?;
    Ok(walk.batch(heap))
}

struct Walk {
    entries: Vector,
    position: usize,
    /// How many entries are still to come.
    left: usize,
    /// The first that it has not read.
    notes: Value,
    /// By entry, a pair of the key and the value that it had at the start.
    overwritten: Option<Table>,
}

impl Walk {
    fn of(rest: Value) -> Option<Walk> {
        let [entries, position, left, notes, overwritten] = fields(rest)?;
        let (position, left) = (position.as_index()?, left.as_index()?);
        let overwritten = Table::of(overwritten).filter(|table| table.keys() == Keys::Eq);
        Some(Walk { entries: entries.as_vector()?, position, left, notes, overwritten })
    }

    fn rest(&self, heap: &Heap) -> Value {
        let [position, left] = [self.position, self.left].map(Value::index);
        let overwritten = self.overwritten.map_or(Value::FALSE, Table::value);
        heap.vector([self.entries.value(), position, left, self.notes, overwritten]).value()
    }

    fn read_notes(&mut self, heap: &Heap) -> Result<()> {
        while let Some([entry, key, value, next]) = fields(self.notes)
            && next != Value::FALSE
        {
            heap.poll()?;
            self.notes = next;
            if entry == Value::FALSE {
                self.entries = key.as_vector().unwrap_or(self.entries);
            } else if untag(entry) >= self.position {
                let new = || Table::new(heap, Keys::Eq, Value::FALSE, Value::FALSE);
                let overwritten = *self.overwritten.get_or_insert_with(new);
                if let (None, hash) = overwritten.find(heap, entry) {
                    overwritten.append(heap, hash, entry, heap.cons(key, value))?;
                }
            }
        }
        Ok(())
    }

    fn batch(mut self, heap: &Heap) -> Value {
        let (size, entries) = (self.left.min(BATCH), self.entries);
        let (entries, _) = entries.slots().as_chunks();
        let batch = heap.vector(std::iter::repeat_n(Value::FALSE, 1 + 2 * size));
        // A new object needs no write barrier.
        for [key, value] in batch.slots()[1..].as_chunks().0 {
            let Some(entry) = self.step(heap, entries) else { return batch.value() };
            key.set(entry.0);
            value.set(entry.1);
        }
        self.left -= size;
        if self.left > 0 {
            batch.set(heap, 0, self.rest(heap));
        }
        batch.value()
    }

    #[inline]
    fn step(&mut self, heap: &Heap, entries: &[Entry]) -> Option<(Value, Value)> {
        loop {
            let at = self.position;
            let [key, value, _] = entries.get(at)?;
            self.position += 1;
            let earlier = self.overwritten.and_then(|table| table.get(heap, Value::index(at)));
            if let Some(pair) = earlier.and_then(Value::as_pair) {
                return Some((pair.car(), pair.cdr()));
            }
            if key.get() != HOLE {
                return Some((key.get(), value.get()));
            }
            // Otherwise one of the holes ahead may be younger than the walk.
            if self.overwritten.is_none() {
                self.position = after_holes(entries, at);
                value.set(Value::index(self.position));
            }
        }
    }
}

type Entry = [Cell<Value>; ENTRY_WORDS];

/// The end of the run of holes that starts at `hole`.
fn after_holes(entries: &[Entry], hole: usize) -> usize {
    let mut at = hole;
    while let Some([key, later, _]) = entries.get(at)
        && key.get() == HOLE
        && let Some(later) = later.get().as_index().filter(|later| *later > at)
    {
        at = later;
    }
    at.max(hole + 1)
}
