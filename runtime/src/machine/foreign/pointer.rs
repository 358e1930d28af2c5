//! C pointers as Scheme values, and the memory behind them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::{Rc, Weak};
use std::{fmt, io, ptr, slice};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::primitive::Argument;
use crate::memory::heap::{Trace, Tracer};
use crate::memory::value::Bytes;
use crate::os::text::decode;
use crate::target::PAGE_BYTES;
use crate::{Error, Handle, Heap, Result, Value, Vm};

/// Never null: that is `#f`.
#[derive(Clone)]
pub struct Pointer {
    pub(crate) address: usize,
    target: Rc<str>,
    /// If it points into memory of Scheme's, which it then keeps alive and cannot leave.
    pub(super) owner: Option<Rc<Memory>>,
}

/// The content of a bytevector, which never moves.
pub(super) struct Memory {
    bytes: Handle,
    range: Range<usize>,
    /// What the pointer fields of structures in it were set to, by structure and field.
    pub kept: RefCell<FxHashMap<(usize, String), Vec<Handle>>>,
    all: Rc<Memories>,
}

/// By start. An address may come back by any route: a field, a result, a callback's argument.
#[derive(Default)]
pub(super) struct Memories(RefCell<BTreeMap<usize, Weak<Memory>>>);

impl Memory {
    /// The memory around an address, if a pointer has it already or it is one of `sources`.
    fn around(
        vm: &Vm,
        address: usize,
        sources: impl IntoIterator<Item = Value>,
    ) -> Option<Rc<Memory>> {
        let holds = |range: &Range<usize>| (range.start..=range.end).contains(&address);
        let all = vm.foreign.memories.clone();
        let below = all.0.borrow().range(..=address).next_back().and_then(|(_, it)| it.upgrade());
        below.filter(|memory| holds(&memory.range)).or_else(|| {
            let mut sources = sources.into_iter().filter_map(Value::as_bytevector);
            let bytes = sources.find(|bytes| holds(&extent(*bytes)))?;
            let (range, kept) = (extent(bytes), RefCell::default());
            let memory = Rc::new(Memory { bytes: vm.heap.handle(bytes), range, kept, all });
            memory.all.0.borrow_mut().insert(memory.range.start, Rc::downgrade(&memory));
            Some(memory)
        })
    }

    /// Each only once, or copying structures to and fro would double the list.
    pub fn all_kept(&self) -> Vec<Handle> {
        let (kept, mut seen) = (self.kept.borrow(), FxHashSet::default());
        kept.values().flatten().filter(|it| seen.insert(it.get())).cloned().collect()
    }
}

/// Memory that keeps nothing can be in no cycle.
impl Trace for Pointer {
    fn trace(&self, tracer: &mut Tracer) {
        let keeps_any =
            |memory: &&Rc<Memory>| memory.kept.try_borrow().is_ok_and(|it| !it.is_empty());
        self.owner.iter().filter(keeps_any).for_each(|memory| memory.trace(tracer))
    }
}

impl Trace for Memory {
    fn trace(&self, tracer: &mut Tracer) {
        self.bytes.trace(tracer);
        self.kept.borrow().values().for_each(|handles| handles.trace(tracer));
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.all.0.borrow_mut().remove(&self.range.start);
    }
}

fn extent(bytes: Bytes) -> Range<usize> {
    let start = bytes.bytes().as_ptr() as usize;
    start..start + bytes.len()
}

impl Pointer {
    /// The C type that it points to.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// Whether an error says that a pointer was refused for its type alone.
    pub(crate) fn needs_cast(message: &str, irritants: Value) -> bool {
        let found = irritants.as_pair().map(|pair| pair.car());
        let target = found.as_ref().and_then(|it| it.as_resource::<Pointer>()).map(Pointer::target);
        let Some((wanted, _)) = message.rsplit_once(", found") else { return false };
        target.is_some_and(|own| own != "void" && !wanted.contains(&format!("to {own},")))
            && ["a pointer", "expected a struct ", "expected a union "]
                .iter()
                .any(|it| wanted.contains(it))
    }

    /// If the address lies in one of `sources`, or in the memory of another pointer, it shares that.
    pub(crate) fn make(
        vm: &Vm,
        address: usize,
        target: Rc<str>,
        sources: impl IntoIterator<Item = Value>,
    ) -> Value {
        if address == 0 {
            return Value::FALSE;
        }
        let owner = Memory::around(vm, address, sources);
        let make = if owner.is_some() { Heap::traced_resource } else { Heap::resource };
        make(&vm.heap, Pointer { address, target, owner }, size_of::<Pointer>() * 4)
    }

    /// A zeroed structure that lives for as long as Scheme holds a pointer into it.
    pub(super) fn allocate(
        vm: &Vm,
        name: &Rc<str>,
        size: usize,
        alignment: usize,
    ) -> Result<Value> {
        vm.heap.reserve(size, 1)?;
        let slack = alignment.saturating_sub(size_of::<Value>());
        let bytes = vm.heap.make_bytevector(size + slack, 0);
        let address = extent(bytes).start.next_multiple_of(alignment);
        Ok(Pointer::make(vm, address, name.clone(), [bytes.value()]))
    }
}

impl fmt::Display for Pointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "c-pointer to {} {:#x}", self.target, self.address)
    }
}

/// A pointer or a bytevector. Where the room is unknown, the program vouches for an access.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub value: Value,
    pub address: usize,
    /// The bytes from there on, if they are Scheme's.
    pub room: Option<usize>,
}

impl Argument for Place {
    const EXPECTED: &'static str = "a C pointer or a bytevector";

    fn from_value(value: Value) -> Option<Place> {
        if let Some(bytes) = value.as_bytevector() {
            return Some(Place { value, address: extent(bytes).start, room: Some(bytes.len()) });
        }
        let Pointer { address, owner, .. } = value.as_resource()?;
        let room = owner.as_ref().map(|memory| memory.range.end - address);
        Some(Place { value, address: *address, room })
    }
}

impl Place {
    /// The address of item `index`, where each has `size` bytes.
    fn item(self, index: usize, size: usize) -> Result<*mut u8> {
        let end = (index + 1).checked_mul(size).filter(|end| *end <= isize::MAX as usize);
        match end.filter(|end| self.room.is_none_or(|room| *end <= room)) {
            Some(end) => Ok((self.address + end - size) as *mut u8),
            None => {
                let bytes = (index as u128 + 1) * size as u128;
                Err(Error::out_of_range(&format!("room for {bytes} bytes"), self.value))
            }
        }
    }

    /// An item of up to eight bytes.
    pub fn load(self, index: usize, size: usize) -> Result<u64> {
        let mut word = [0; 8];
        // SAFETY: see the type.
        unsafe { ptr::copy(self.item(index, size)?, word[..size].as_mut_ptr(), size) };
        Ok(u64::from_le_bytes(word))
    }

    pub fn store(self, index: usize, size: usize, word: u64) -> Result<()> {
        // SAFETY: see the type.
        unsafe { ptr::copy(word.to_le_bytes()[..size].as_ptr(), self.item(index, size)?, size) };
        Ok(())
    }

    pub fn bytes(&self, count: usize) -> Result<&[u8]> {
        // SAFETY: see the type.
        Ok(unsafe { slice::from_raw_parts(self.item(0, count)?, count) })
    }

    pub(super) fn fill(self, bytes: &[u8]) -> Result<()> {
        // SAFETY: see the type.
        unsafe { ptr::copy(bytes.as_ptr(), self.item(0, bytes.len())?, bytes.len()) };
        Ok(())
    }

    /// The UTF-8 up to the first zero, or to the end of the room.
    pub fn text(self, vm: &Vm) -> Value {
        // SAFETY: see the type.
        let bytes = unsafe { text_at(self.address, self.room.unwrap_or(usize::MAX)) };
        vm.heap.string(&decode(bytes)).value()
    }
}

/// At most so many bytes, up to a zero. Text that has none ends where the memory does.
///
/// # Safety
/// The address must be within readable memory, or at its end.
pub(crate) unsafe fn text_at<'a>(address: usize, most: usize) -> &'a [u8] {
    let mut length = 0;
    while length < most {
        let at = address + length;
        if at.is_multiple_of(PAGE_BYTES) && !is_readable(at) {
            break;
        }
        let room = (PAGE_BYTES - at % PAGE_BYTES).min(most - length);
        // SAFETY: the rest of the page can be read.
        let count = unsafe { libc::strnlen(at as *const _, room) };
        length += count;
        if count < room {
            break;
        }
    }
    // SAFETY: those bytes have just been read.
    unsafe { slice::from_raw_parts(address as *const u8, length) }
}

/// Linux reads the new mask of signals before it looks at what to do with it.
fn is_readable(address: usize) -> bool {
    // SAFETY: the kernel checks the address, and -1 is no action, so nothing changes.
    unsafe { libc::syscall(libc::SYS_rt_sigprocmask, -1, address, 0usize, size_of::<u64>()) };
    io::Error::last_os_error().raw_os_error() != Some(libc::EFAULT)
}
