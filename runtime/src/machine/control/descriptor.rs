//! Descriptors: a closure starts with one's address, and a frame ends in one's.

use std::ptr;
use std::rc::Rc;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use super::dispatch::{primitive_stub, thence_host_call, thence_host_return};
use super::{Escape, Next};
use crate::machine::code::{Label, Loaded};
use crate::machine::foreign::Foreign;
use crate::machine::primitive::Arity;
use crate::memory::heap::{Trace, Tracer};
use crate::memory::value::layout::*;
use crate::memory::value::{Closure, Shape, Vector};
use crate::{Handle, Heap, Primitive, Value, Vm};

/// The address of C code with the one signature.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct NativeCode(pub(super) *mut ());

impl NativeCode {
    pub(crate) const HOST_CALL: NativeCode = NativeCode(thence_host_call as *mut ());
    pub(super) const HOST_RETURN: NativeCode = NativeCode(thence_host_return as *mut ());

    pub(crate) fn at(address: usize) -> NativeCode {
        NativeCode(address as *mut ())
    }
}

/// What a descriptor describes.
#[derive(Clone, Copy)]
pub enum Role {
    /// A closure of lifted code.
    Procedure(*const Loaded),
    Primitive(&'static Primitive),
    /// A Rust closure, or a C function.
    Host(*const HostProcedure),
    /// Its slots are the control registers, then its door's number.
    Continuation,
    /// Its slots are the value and the converter.
    Parameter,
    /// Its slot is a vector of closures.
    CaseLambda,
    /// A frame of lifted code.
    ReturnPoint(*const Loaded, Label),
    /// A frame of the runtime's own, with its name and what to do when a value returns to it.
    Frame(&'static str, fn(&Vm, Value) -> Next),
}

pub type HostFunction = dyn Fn(&Vm, &[Handle]) -> Result<Handle, Escape>;

pub struct HostProcedure {
    pub name: String,
    pub arity: Arity,
    pub(super) body: HostBody,
    /// See `traced_procedure`.
    state: Option<Rc<dyn Trace>>,
}

impl Trace for HostProcedure {
    fn trace(&self, tracer: &mut Tracer) {
        self.state.trace(tracer)
    }
}

pub(super) enum HostBody {
    Rust(Box<HostFunction>),
    C(Foreign),
}

/// Static, or else an object in Boehm's heap.
#[repr(C)]
pub struct Descriptor {
    entry: AtomicPtr<()>,
    /// The slots of the closure or the frame.
    pub size: usize,
    /// For the stub of a primitive.
    primitive: Option<crate::machine::primitive::Entry>,
    /// For stubs: the least and the most arguments of a procedure or a primitive.
    counts: [u32; 2],
    /// Keeps alive what `role` points at.
    owner: Value,
    pub role: Role,
}

const _: () = {
    assert!(std::mem::offset_of!(Descriptor, size) == DESCRIPTOR_SIZE_WORD as usize * 8);
    assert!(std::mem::offset_of!(Descriptor, primitive) == DESCRIPTOR_PRIMITIVE_WORD as usize * 8);
    assert!(std::mem::offset_of!(Descriptor, counts) == DESCRIPTOR_COUNTS_WORD as usize * 8);
};

// SAFETY: the static descriptors, which alone are shared, hold no pointer to a `Vm`'s data.
unsafe impl Sync for Descriptor {}

impl Descriptor {
    pub(crate) const fn new(role: Role, size: usize) -> Descriptor {
        let stub = match role {
            Role::ReturnPoint(..) | Role::Frame(..) => thence_host_return,
            _ => thence_host_call,
        };
        Descriptor::with_stub(role, size, stub)
    }

    pub(crate) fn taking(self, Arity { min, max }: Arity) -> Descriptor {
        Descriptor { counts: [min as u32, max.map_or(u32::MAX, |max| max as u32)], ..self }
    }

    /// A descriptor whose entry is a stub of its own.
    pub(super) const fn with_stub(
        role: Role,
        size: usize,
        stub: unsafe extern "C" fn(),
    ) -> Descriptor {
        Descriptor {
            entry: AtomicPtr::new(stub as *mut ()),
            size,
            primitive: None,
            counts: [u32::MAX, 0],
            owner: Value::FALSE,
            role,
        }
    }

    /// Moves the descriptor into the heap. `owner` must be old.
    pub(crate) fn allocate(self, heap: &Heap, owner: Value) -> *const Descriptor {
        let room = heap.allocate_opaque(size_of::<Descriptor>()).cast::<Descriptor>();
        // SAFETY: the room is new, aligned and of that size.
        unsafe { room.write(Descriptor { owner, ..self }) };
        room
    }

    /// The address as a value: it looks like a fixnum, but Boehm follows it.
    #[inline]
    pub fn word(&self) -> Value {
        Descriptor::word_at(ptr::from_ref(self))
    }

    #[inline]
    pub(crate) fn word_at(address: *const Descriptor) -> Value {
        // SAFETY: an aligned address has the fixnum tag.
        unsafe { Value::from_bits(address as u64) }
    }

    /// # Safety
    /// `word` must come from [`Descriptor::word`], and the result is good as long as it is.
    #[inline]
    pub(crate) unsafe fn from_word<'a>(word: Value) -> &'a Descriptor {
        // SAFETY: the caller vouches for the word.
        unsafe { &*(word.bits() as *const Descriptor) }
    }

    #[inline]
    pub(crate) fn entry(&self) -> NativeCode {
        NativeCode(self.entry.load(Relaxed))
    }

    pub(crate) fn set_entry(&self, entry: NativeCode) {
        self.entry.store(entry.0, Relaxed)
    }

    /// The lifted procedure that a closure or a frame belongs to.
    #[inline]
    pub fn procedure(&self) -> Option<&Loaded> {
        match self.role {
            Role::Procedure(procedure) | Role::ReturnPoint(procedure, _) => {
                // SAFETY: the owner keeps the unit, whose procedures never move.
                Some(unsafe { &*procedure })
            }
            _ => None,
        }
    }

    pub fn host(&self) -> Option<&HostProcedure> {
        match self.role {
            // SAFETY: the owner is the resource that holds it.
            Role::Host(host) => Some(unsafe { &*host }),
            _ => None,
        }
    }

    pub fn name(&self) -> Option<&str> {
        match self.role {
            Role::Primitive(primitive) => Some(primitive.name),
            Role::Host(_) => Some(&self.host()?.name),
            Role::Continuation => Some("continuation"),
            Role::Parameter => Some(super::parameter::name(self)),
            _ => self.procedure()?.code().name.as_deref(),
        }
    }
}

// SAFETY: the assertions above place `size`, which nothing assigns.
unsafe impl Shape for Descriptor {
    fn slot_count(&self) -> usize {
        self.size
    }
}

impl Closure {
    #[inline]
    pub fn descriptor(&self) -> &Descriptor {
        // SAFETY: a closure starts with its descriptor's address, which keeps that alive.
        unsafe { Descriptor::from_word(self.0.first_word()) }
    }

    /// The clauses, if this is a `case-lambda`.
    pub fn clauses(self) -> Option<Vector> {
        matches!(self.descriptor().role, Role::CaseLambda).then(|| self.get(0).as_vector())?
    }

    /// The C import and its function, if this is a foreign procedure.
    pub fn foreign(&self) -> Option<&Foreign> {
        match &self.descriptor().host()?.body {
            HostBody::C(foreign) => Some(foreign),
            HostBody::Rust(_) => None,
        }
    }

    pub fn name(self) -> Option<String> {
        match self.clauses() {
            Some(clauses) => clauses.iter().next()?.as_closure()?.name(),
            None => self.descriptor().name().map(str::to_owned),
        }
    }

    /// Whether it can be called with this many arguments.
    #[inline]
    pub fn admits(self, count: usize) -> bool {
        let [least, most] = self.descriptor().counts;
        if least <= most {
            return (least as usize..=most as usize).contains(&count);
        }
        let admits = |closure: Closure| closure.arity().is_some_and(|arity| arity.admits(count));
        match self.clauses() {
            Some(clauses) => clauses.iter().filter_map(Value::as_closure).any(admits),
            None => admits(self),
        }
    }

    /// None for a `case-lambda`, whose clauses each have one.
    #[inline]
    pub fn arity(self) -> Option<Arity> {
        let descriptor = self.descriptor();
        match descriptor.role {
            Role::Primitive(primitive) => Some(primitive.arity()),
            Role::Host(_) => Some(descriptor.host()?.arity),
            Role::Continuation => Some(Arity { min: 0, max: None }),
            Role::Parameter => Some(Arity { min: 0, max: Some(1) }),
            _ => Some(descriptor.procedure()?.code().arity()),
        }
    }
}

impl Vm {
    /// The one procedure object of a primitive.
    pub fn primitive_closure(&self, primitive: &'static Primitive) -> Handle {
        let mut closures = self.control.primitive_closures.borrow_mut();
        let make = || {
            let descriptor = Descriptor {
                primitive: Some(primitive.entry),
                ..Descriptor::with_stub(Role::Primitive(primitive), 0, primitive_stub(primitive))
            };
            self.closure_of(descriptor.taking(primitive.arity()), Value::FALSE)
        };
        closures.entry(primitive.name).or_insert_with(make).clone()
    }

    /// A procedure that runs a Rust closure, at a safepoint, so that it may call Scheme in turn.
    pub fn host_procedure(
        &self,
        name: &str,
        arity: Arity,
        function: impl Fn(&Vm, &[Handle]) -> Result<Handle, Escape> + 'static,
    ) -> Handle {
        self.host_closure(name, arity, HostBody::Rust(Box::new(function)), None)
    }

    /// A host procedure with state that may lead back to it, and does not keep it alive by that.
    pub fn traced_procedure<S: Trace>(
        &self,
        name: &str,
        arity: Arity,
        state: S,
        function: impl Fn(&Vm, &S, &[Handle]) -> Result<Handle, Escape> + 'static,
    ) -> Handle {
        let state = Rc::new(state);
        let weak = Rc::downgrade(&state);
        let body = move |vm: &Vm, arguments: &[Handle]| {
            function(vm, &weak.upgrade().expect("the procedure owns its state"), arguments)
        };
        self.host_closure(name, arity, HostBody::Rust(Box::new(body)), Some(state))
    }

    pub(crate) fn foreign_procedure(&self, name: &str, arity: Arity, foreign: Foreign) -> Handle {
        self.host_closure(name, arity, HostBody::C(foreign), None)
    }

    fn host_closure(
        &self,
        name: &str,
        arity: Arity,
        body: HostBody,
        state: Option<Rc<dyn Trace>>,
    ) -> Handle {
        let host = HostProcedure { name: name.to_owned(), arity, body, state };
        let owner = self.heap.traced_resource(host, size_of::<HostProcedure>());
        let host = owner.as_resource::<HostProcedure>().expect("the resource was just made");
        self.closure_of(Descriptor::new(Role::Host(host), 0), owner)
    }

    fn closure_of(&self, descriptor: Descriptor, owner: Value) -> Handle {
        // SAFETY: the descriptor is new, and no safepoint comes before the closure holds it.
        let descriptor = unsafe { &*descriptor.allocate(&self.heap, owner) };
        self.heap.handle(self.heap.static_closure(descriptor))
    }
}
