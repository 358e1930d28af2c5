//! Objects that the heap tracks without keeping them alive: symbols, and owners of Rust objects.

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::ptr;
use std::rc::Rc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::boehm::Marks;
use super::{Heap, Trace, Tracer};
use crate::memory::value::{Kind, Symbol, Value};

/// Boxed twice, so that one word can point at it. With the type at hand, a check needs no call.
type Owned = Box<(TypeId, Box<dyn Any>)>;

/// Traces the content of a resource.
type TraceResource = fn(Value, &mut Tracer);

/// The words of a resource: its content and its window. A traced one has its shadow after those.
const RESOURCE_WORDS: usize = 2;

/// What native code finds in a resource that is no port.
static SHUT: [usize; 3] = [0; 3];

/// The bytes of its boxes and its entry, roughly.
const RESOURCE_OVERHEAD: usize = 128;

/// Refers to an old object, and lets it die.
pub(crate) struct WeakHandle(Rc<Cell<Option<Value>>>);

impl WeakHandle {
    pub fn get(&self) -> Option<Value> {
        self.0.get()
    }
}

#[derive(Default)]
pub(super) struct WeakTables {
    handles: RefCell<Vec<WeakHandle>>,
    symbols: RefCell<HashTable<Symbol>>,
    resources: RefCell<Vec<(Value, Owned)>>,
    traced: RefCell<Vec<(Value, TraceResource)>>,
    dead: RefCell<Vec<(Value, Owned)>>,
}

impl WeakTables {
    pub fn trace_resources(&self) -> Tracer {
        let mut tracer = Tracer::default();
        for &(owner, trace) in self.traced.borrow().iter() {
            // SAFETY: `traced_resource` made the object with that word.
            unsafe {
                let link = owner.address().add(1 + RESOURCE_WORDS);
                tracer.resource(link, |tracer| trace(owner, tracer));
            }
        }
        tracer
    }

    pub fn sweep(&self, marks: &Marks) {
        let mut symbols = self.symbols.borrow_mut();
        let wanted = 2 * symbols.len();
        symbols.retain(|symbol| marks.is_live(symbol.value()));
        symbols.shrink_to(wanted, |symbol| symbol.name_hash());
        self.traced.borrow_mut().retain(|(owner, _)| marks.is_live(*owner));
        self.handles.borrow_mut().retain(|handle| {
            handle.0.set(handle.get().filter(|value| marks.is_live(*value)));
            handle.get().is_some()
        });
        let mut resources = self.resources.borrow_mut();
        self.dead
            .borrow_mut()
            .extend(resources.extract_if(.., |(owner, _)| !marks.is_live(*owner)));
    }

    /// Runs the destructors that `sweep` put off until Boehm had released its lock.
    pub fn finalize(&self) {
        drop(self.dead.take());
    }
}

impl Heap {
    /// The one symbol of this name. Symbols are born old.
    pub fn symbol(&self, name: &str) -> Symbol {
        self.find_symbol(name).unwrap_or_else(|| {
            let (symbol, mut symbols) =
                (self.uninterned_symbol(name), self.weak.symbols.borrow_mut());
            *symbols.insert_unique(symbol.name_hash(), symbol, |symbol| symbol.name_hash()).get()
        })
    }

    /// A symbol that differs from every other, whatever its name.
    pub fn uninterned_symbol(&self, name: &str) -> Symbol {
        let value = self.old_object(Kind::Symbol, name.len());
        // SAFETY: a symbol of this length has room for the hash and the name.
        unsafe {
            value.address().add(1).cast::<u64>().write(FxBuildHasher.hash_one(name));
            ptr::copy_nonoverlapping(name.as_ptr(), value.address().add(2).cast(), name.len());
        }
        Symbol(value)
    }

    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        let symbols = self.weak.symbols.borrow();
        symbols.find(FxBuildHasher.hash_one(name), |symbol| symbol.name() == name).copied()
    }

    pub(crate) fn weak_handle(&self, old: Value) -> WeakHandle {
        assert!(old.is_pointer() && !self.is_young(old));
        let cell = Rc::new(Cell::new(Some(old)));
        self.weak.handles.borrow_mut().push(WeakHandle(cell.clone()));
        WeakHandle(cell)
    }

    /// An old object that owns `content`, which is dropped after the full collection that finds
    /// the object dead. `weight` is the memory, in bytes, that it stands for.
    pub fn resource<T: Any>(&self, content: T, weight: usize) -> Value {
        // SAFETY: native code never writes to a window that is shut.
        unsafe { self.resource_with_window(content, weight, SHUT.as_ptr().cast()) }
    }

    /// A resource whose handles keep their values alive only for as long as it is alive itself.
    pub fn traced_resource<T: Trace>(&self, content: T, weight: usize) -> Value {
        let owner = self.old_object_with_link(Kind::Resource, RESOURCE_WORDS);
        let trace: TraceResource =
            |owner, tracer| _ = owner.as_resource::<T>().inspect(|content| content.trace(tracer));
        self.weak.traced.borrow_mut().push((owner, trace));
        // SAFETY: as in `resource`.
        unsafe { self.fill_resource(owner, content, weight, SHUT.as_ptr().cast()) }
    }

    /// # Safety
    /// `window` must be laid out as a port's, and stay valid for as long as `content` lives.
    pub(crate) unsafe fn resource_with_window<T: Any>(
        &self,
        content: T,
        weight: usize,
        window: *const (),
    ) -> Value {
        let owner = self.old_object(Kind::Resource, RESOURCE_WORDS);
        // SAFETY: the caller vouches for the window.
        unsafe { self.fill_resource(owner, content, weight, window) }
    }

    /// # Safety
    /// As for `resource_with_window`, and `value` must be a new resource.
    unsafe fn fill_resource<T: Any>(
        &self,
        value: Value,
        content: T,
        weight: usize,
        window: *const (),
    ) -> Value {
        let owned: Owned = Box::new((TypeId::of::<T>(), Box::new(content)));
        let words = [(&raw const *owned).cast(), window];
        // SAFETY: the object has two words of content.
        unsafe { value.address().add(1).cast::<[*const (); 2]>().write(words) };
        self.weak.resources.borrow_mut().push((value, owned));
        self.charge(RESOURCE_OVERHEAD + size_of::<T>() + weight);
        value
    }

    /// Visits every resource of one type that has not been dropped. `visit` must make none.
    pub fn each_resource<T: Any>(&self, visit: impl FnMut(&T)) {
        let resources = self.weak.resources.borrow();
        resources.iter().filter_map(|(_, owned)| owned.1.downcast_ref()).for_each(visit);
    }
}

impl Value {
    #[inline]
    pub fn as_resource<T: Any>(&self) -> Option<&T> {
        let owned = self.as_object(Kind::Resource)?.raw_words()[0] as *const (TypeId, Box<dyn Any>);
        // SAFETY: the box is dropped only after its owner has died.
        let (id, content) = unsafe { &*owned };
        // SAFETY: `id` is the type of the content.
        (*id == TypeId::of::<T>()).then(|| unsafe { &*ptr::from_ref::<dyn Any>(&**content).cast() })
    }
}
