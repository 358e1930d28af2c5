//! Collects cycles that pass through Rust: a resource holds a handle of a value that holds the
//! resource, or its `Rc`s hold one another.
//!
//! Before a full collection, the `Rc`s that traced resources reach are listed, with how often each
//! is referred to from among them. One with more owners than that is held from outside, and so is
//! all that it reaches (trial deletion; Bacon and Rajan, 2001). Each of the others gets a shadow in
//! Boehm's heap, which points where it does, and the handles among them stop being roots. What has
//! a shadow that Boehm does not mark is garbage.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::boehm::Marks;
use super::old::OldSpace;
use crate::memory::value::Value;
use crate::memory::value::layout::PAIR_TAG;

/// A Rust object that tells the collector which handles and `Rc`s it owns.
pub trait Trace: 'static {
    /// Traces each at most once. What is left out merely stays alive.
    fn trace(&self, tracer: &mut Tracer);

    /// Lets go of whatever may lead back to this, which is garbage.
    fn unlink(&self) {}
}

impl<T: Trace + ?Sized> Trace for Rc<T> {
    fn trace(&self, tracer: &mut Tracer) {
        let node = tracer.node(self);
        tracer.nodes[node].references += 1;
        tracer.edges.push(node);
    }
}

impl<T: Trace> Trace for [T] {
    fn trace(&self, tracer: &mut Tracer) {
        self.iter().for_each(|item| item.trace(tracer))
    }
}

impl<A: Trace, B: Trace> Trace for (A, B) {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
        self.1.trace(tracer);
    }
}

impl<T: Trace> Trace for Option<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.as_slice().trace(tracer)
    }
}

impl<T: Trace> Trace for std::cell::RefCell<T> {
    fn trace(&self, tracer: &mut Tracer) {
        _ = self.try_borrow().inspect(|content| content.trace(tracer))
    }
}

impl<K: Trace, V: Trace> Trace for FxHashMap<K, V> {
    fn trace(&self, tracer: &mut Tracer) {
        for (key, value) in self {
            key.trace(tracer);
            value.trace(tracer);
        }
    }
}

/// The inside of a handle.
impl Trace for Cell<Value> {
    fn trace(&self, _: &mut Tracer) {}
}

/// An `Rc` of any type.
trait Shared {
    fn owners(&self) -> usize;
    fn trace_content(&self, tracer: &mut Tracer);
    fn unlink_content(&self);
    fn as_root(&self) -> Option<&Cell<Value>>;
}

impl<T: Trace + ?Sized> Shared for Rc<T> {
    fn owners(&self) -> usize {
        Rc::strong_count(self)
    }

    fn trace_content(&self, tracer: &mut Tracer) {
        T::trace(self, tracer)
    }

    fn unlink_content(&self) {
        T::unlink(self)
    }

    fn as_root(&self) -> Option<&Cell<Value>> {
        (self as &dyn std::any::Any).downcast_ref::<Rc<Cell<Value>>>().map(|root| &**root)
    }
}

struct Node {
    /// The owners that have been found, and the clone that the tracer holds.
    references: usize,
    edges: Range<usize>,
    /// `None` if it is held from outside.
    shadow: Option<Value>,
}

#[derive(Default)]
pub struct Tracer {
    nodes: Vec<Node>,
    /// The clones of the nodes whose content is yet to be traced, in their order.
    untraced: std::collections::VecDeque<Box<dyn Shared>>,
    by_address: FxHashMap<*const (), usize>,
    edges: Vec<usize>,
    /// Where each resource keeps its shadow, and its edges.
    resources: Vec<(*mut Value, Range<usize>)>,
}

impl Tracer {
    /// Adds an object that the one being traced knows of but does not own.
    pub fn suspect<T: Trace>(&mut self, object: &Rc<T>) {
        self.node(object);
    }

    fn node<T: Trace + ?Sized>(&mut self, object: &Rc<T>) -> usize {
        *self.by_address.entry(Rc::as_ptr(object).cast()).or_insert_with(|| {
            self.untraced.push_back(Box::new(object.clone()));
            self.nodes.push(Node { references: 1, edges: 0..0, shadow: Some(Value::ZERO) });
            self.nodes.len() - 1
        })
    }

    fn edges_of(&mut self, trace: impl FnOnce(&mut Tracer)) -> Range<usize> {
        let start = self.edges.len();
        trace(self);
        start..self.edges.len()
    }

    /// # Safety
    /// `link` must be a word of the resource that Boehm scans, and that has no other use.
    pub(super) unsafe fn resource(&mut self, link: *mut Value, trace: impl FnOnce(&mut Tracer)) {
        let edges = self.edges_of(trace);
        if !edges.is_empty() {
            self.resources.push((link, edges));
        }
    }

    /// Takes the handles that only resources hold out of the roots, until `Suspects::settle`.
    pub(super) fn cast_shadows(mut self, old: &OldSpace) -> Suspects {
        let mut all = Vec::new();
        while let Some(object) = self.untraced.pop_front() {
            self.nodes[all.len()].edges = self.edges_of(|tracer| object.trace_content(tracer));
            all.push(object);
        }
        let Tracer { mut nodes, edges, resources, .. } = self;
        let is_held = |at: &usize| all[*at].owners() != nodes[*at].references;
        let mut held: Vec<usize> = (0..all.len()).filter(is_held).collect();
        while let Some(at) = held.pop() {
            if nodes[at].shadow.take().is_some() {
                held.extend(&edges[nodes[at].edges.clone()]);
            }
        }

        // SAFETY: the room is an object of Boehm's, of which only the address is used.
        let allocate = |words: usize| unsafe {
            Value::from_bits(old.allocate(words.max(2), true) as u64 | PAIR_TAG)
        };
        for node in &mut nodes {
            node.shadow = node.shadow.map(|_| allocate(node.edges.len()));
        }
        let fill = |shadow: Value, first: Value, own: &Range<usize>| {
            let targets = edges[own.clone()].iter().filter_map(|at| nodes[*at].shadow);
            // SAFETY: a shadow has a word for each edge, and at least one.
            unsafe {
                shadow.address().write(first);
                targets.enumerate().for_each(|(at, to)| shadow.address().add(at).write(to));
            }
            shadow
        };
        for (link, own) in &resources {
            // SAFETY: see `resource`.
            unsafe { link.write(fill(allocate(own.len()), Value::ZERO, own)) };
        }
        let suspects = all.into_iter().zip(&nodes).filter_map(|(object, node)| {
            let shadow = node.shadow?;
            let value = object.as_root().map_or(Value::ZERO, |root| root.replace(Value::FALSE));
            Some((object, fill(shadow, value, &node.edges), Cell::new(false)))
        });
        let objects = suspects.collect();
        Suspects {
            objects,
            links: resources.into_iter().map(|(link, _)| link).collect(),
            traced: nodes.len(),
        }
    }
}

pub(super) struct Suspects {
    /// What only resources hold: each with its shadow, and whether that is alive.
    objects: Vec<(Box<dyn Shared>, Value, Cell<bool>)>,
    links: Vec<*mut Value>,
    traced: usize,
}

impl Suspects {
    pub fn sweep(&self, marks: &Marks) {
        self.objects.iter().for_each(|(_, shadow, is_live)| is_live.set(marks.is_live(*shadow)));
        // SAFETY: nothing has been swept yet, so even a dead resource has that word.
        self.links.iter().for_each(|link| unsafe { link.write(Value::ZERO) });
    }

    /// Gives the living handles their values back, and breaks up the dead. Returns how many of the
    /// traced objects are left.
    pub fn settle(self) -> usize {
        for (object, shadow, is_live) in &self.objects {
            if let Some(root) = object.as_root().filter(|_| is_live.get()) {
                // SAFETY: the shadow is alive, and its first word holds the value.
                root.set(unsafe { shadow.address().read() });
            }
        }
        let dead = self.objects.iter().filter(|(_, _, is_live)| !is_live.get());
        dead.clone().for_each(|(object, ..)| object.unlink_content());
        self.traced - dead.count()
    }
}
