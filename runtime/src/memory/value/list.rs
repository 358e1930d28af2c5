//! Walking lists that may be dotted or circular.

use super::{Pair, Value};

/// How a chain of pairs ends.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ListEnd {
    Proper,
    Dotted(Value),
    Circular,
}

/// The pairs of a list. It stops on a cycle (Brent's method), after visiting some pairs again.
#[derive(Clone)]
pub struct Pairs {
    next: Value,
    mark: Value,
    steps: usize,
}

impl Pairs {
    /// How the list ended, once the iterator is exhausted.
    pub fn end(&self) -> ListEnd {
        match self.next {
            Value::NIL => ListEnd::Proper,
            tail if tail.is_pair() => ListEnd::Circular,
            tail => ListEnd::Dotted(tail),
        }
    }
}

impl Iterator for Pairs {
    type Item = Pair;

    #[inline]
    fn next(&mut self) -> Option<Pair> {
        let pair = self.next.as_pair().filter(|pair| pair.value() != self.mark)?;
        self.steps += 1;
        if self.steps & (self.steps - 1) == 0 {
            self.mark = pair.value();
        }
        self.next = pair.cdr();
        Some(pair)
    }
}

/// A list that is known to be proper.
#[derive(Clone, Copy)]
pub struct List {
    head: Value,
    length: usize,
}

impl List {
    pub fn value(self) -> Value {
        self.head
    }

    pub fn len(self) -> usize {
        self.length
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Value> + Clone {
        let mut rest = self.head;
        (0..self.length).map(move |_| {
            let pair = rest.as_pair().expect("the list was measured");
            rest = pair.cdr();
            pair.car()
        })
    }
}

impl Value {
    #[inline]
    pub fn pairs(self) -> Pairs {
        Pairs { next: self, mark: Value::NIL, steps: 0 }
    }

    #[inline]
    pub fn as_list(self) -> Option<List> {
        // Most lists end before it is worth looking for a cycle.
        let (mut rest, mut length) = (self, 0);
        while let Some(pair) = rest.as_pair().filter(|_| length < 256) {
            (rest, length) = (pair.cdr(), length + 1);
        }
        let mut pairs = rest.pairs();
        length += pairs.by_ref().count();
        (pairs.end() == ListEnd::Proper).then_some(List { head: self, length })
    }
}
