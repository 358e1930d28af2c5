//! Scheme procedures as C function pointers.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::{ptr, slice};

use rustc_hash::FxHashMap;

use super::convert::ToC;
use super::pointer::Place;
use super::status::{self, STATUS, Trouble};
use super::trampoline::{Slot, Trampoline, this_thread};
use super::{Import, Pointer, Type};
use crate::machine::control::Escape;
use crate::memory::heap::WeakHandle;
use crate::memory::value::Closure;
use crate::{Error, ErrorKind, Handle, Value, Vm};

/// What a callback counts for towards the full collection that may free it.
const WEIGHT: usize = 4096;

struct Callback {
    trampoline: Trampoline,
    procedure: WeakHandle,
    import: Rc<Import>,
    convention: Rc<str>,
    signature: Vec<Type>,
    /// What its last result points to.
    result: Cell<Vec<Handle>>,
}

#[derive(Default)]
pub(super) struct Callbacks {
    by_address: FxHashMap<u64, Rc<Callback>>,
    by_procedure: FxHashMap<Value, Vec<Rc<Callback>>>,
    /// The number of full collections when the dead were last dropped.
    swept: u64,
}

/// The function pointer for a procedure, which is good for as long as that lives.
pub(super) fn address(
    vm: &Vm,
    import: &Rc<Import>,
    procedure: Closure,
    kind: &Type,
) -> Option<u64> {
    let Type::Callback { convention, signature, .. } = kind else { return None };
    let is_callable = procedure.arity().is_none_or(|arity| arity.admits(signature.len() - 1));
    if !is_callable || vm.heap.is_young(procedure.value()) {
        return None;
    }
    let Callbacks { by_address, by_procedure, swept } = &mut *vm.foreign.callbacks.borrow_mut();
    let collections = vm.heap.stats().full_collections;
    if std::mem::replace(swept, collections) != collections {
        let is_live = |callback: &Rc<Callback>| callback.procedure.get().is_some();
        by_address.retain(|_, callback| is_live(callback));
        by_procedure.retain(|_, all| all.iter().any(is_live));
    }
    let all = by_procedure.entry(procedure.value()).or_default();
    // Two forms may mean different structures by one name.
    let is_plain = !signature.iter().any(|kind| matches!(kind, Type::Struct { .. }));
    let suits = |callback: &&Rc<Callback>| {
        (callback.signature == *signature && callback.convention == *convention)
            && (is_plain || Rc::ptr_eq(&callback.import, import))
    };
    if let Some(callback) = all.iter().find(suits) {
        return Some(callback.trampoline.0.address());
    }
    let trampoline = Trampoline::new(vm, import.adapter(kind)?)?;
    let address = trampoline.0.address();
    let callback = Rc::new(Callback {
        trampoline,
        procedure: vm.heap.weak_handle(procedure.value()),
        import: import.clone(),
        convention: convention.clone(),
        signature: signature.clone(),
        result: Cell::default(),
    });
    all.push(callback.clone());
    by_address.insert(address, callback);
    vm.heap.charge(WEIGHT);
    Some(address)
}

/// Where every adapter leads. Whatever goes wrong, C gets zero.
///
/// # Safety
/// The words must be those of the adapter that was called: zero or the address of a zeroed
/// structure, for the result, and then the arguments.
#[unsafe(export_name = "thence_c_receive")]
pub(super) unsafe extern "C" fn receive(words: *mut u64, count: usize) {
    // SAFETY: the caller vouches for both.
    let (slot, words) = unsafe { (Slot::called(), slice::from_raw_parts_mut(words, count)) };
    if slot.thread.load(SeqCst) != this_thread() {
        return status::report(Trouble::OtherThread);
    }
    // A signal handler or an exit handler may find Scheme anywhere but at a safepoint.
    let held = STATUS.inside.swap(ptr::null_mut(), Relaxed);
    if held.is_null() {
        return;
    }
    // SAFETY: this thread's `errno`, and the `Vm` that is in the middle of a call of C on it.
    let (errno, vm) = unsafe { (libc::__errno_location(), slot.vm.load(SeqCst).as_ref()) };
    // SAFETY: as above.
    STATUS.errno.store(unsafe { errno.read() }, Relaxed);
    match vm {
        None => status::report(Trouble::Stale),
        Some(vm) => status::calling_back(vm, || {
            // SAFETY: the values end in a zero. They are old, so the stub's copies stay good.
            let held = (0..).map(|index| unsafe { *held.add(index) });
            let held = held.take_while(|value| *value != Value::ZERO);
            let _held: Vec<Handle> = held.map(|value| vm.heap.handle(value)).collect();
            let fault =
                || vm.escape(Error::new(ErrorKind::Internal, "a fault in Thence itself", &[]));
            match catch_unwind(AssertUnwindSafe(|| run(vm, slot, words))) {
                Ok(Ok(())) => {}
                Ok(Err(escape)) => status::postpone(vm, escape),
                Err(_) => status::postpone(vm, fault()),
            }
        }),
    }
    // SAFETY: as above.
    unsafe { errno.write(STATUS.errno.load(Relaxed)) };
    STATUS.inside.store(held, Relaxed);
}

fn run(vm: &Vm, slot: &Slot, words: &mut [u64]) -> Result<(), Escape> {
    let callback = vm.foreign.callbacks.borrow().by_address.get(&slot.address()).cloned();
    let Some((procedure, callback)) = callback.and_then(|it| Some((it.procedure.get()?, it)))
    else {
        status::report(Trouble::Stale);
        return Ok(());
    };
    let (result, signature) = (&callback.signature[0], &callback.signature);
    let arguments = (1..signature.len())
        .map(|at| argument(vm, &signature[at..], &words[at..]).map(|value| vm.heap.handle(value)));
    let arguments = arguments.collect::<Result<Vec<_>, _>>().map_err(|error| vm.escape(error))?;
    status::pass_output(vm);

    // The handlers outside see a raise only once C has returned. A `guard` that declines re-enters
    // the raise, which it could not do from beyond the door.
    let value = vm.call_unhandled(&vm.heap.handle(procedure), &arguments)?;
    if *result == Type::Void {
        return Ok(());
    }
    super::call::age_procedures(vm, slice::from_ref(&value));
    let mut to_c = ToC::within(vm, &callback.import);
    let word = to_c.word(result, value.get());
    let word = word.ok_or_else(|| vm.escape(result.refusal(value.get(), " from a callback")))?;
    if let Type::Struct { size, .. } = result {
        // SAFETY: both are the addresses of such a structure.
        unsafe { ptr::copy(word as *const u8, words[0] as *mut u8, *size) };
        to_c.copies.push(value);
    } else {
        words[0] = word;
    }
    callback.result.set(to_c.copies);
    Ok(())
}

/// The first of the arguments that have these types.
fn argument(vm: &Vm, kinds: &[Type], words: &[u64]) -> crate::Result<Value> {
    let address = words[0] as usize;
    Ok(match kinds {
        [Type::CountedText, count, ..] if address != 0 => {
            // A negative count is the usual way to say that the text ends in a zero.
            let room = count.value(vm, words[1], &[]).as_index();
            Place { value: Value::FALSE, address, room }.text(vm)
        }
        // It is a buffer to fill, as often as a string.
        [Type::Pointer { target, is_const: false, .. }, ..] => {
            Pointer::make(vm, address, target.clone(), [])
        }
        [Type::Struct { name, size, alignment }, ..] => {
            let copy = Pointer::allocate(vm, name, *size, *alignment)?;
            if let Some(copy) = copy.as_resource::<Pointer>() {
                // SAFETY: both are the addresses of such a structure.
                unsafe { ptr::copy(address as *const u8, copy.address as *mut u8, *size) };
            }
            copy
        }
        _ => kinds[0].value(vm, words[0], &[]),
    })
}
