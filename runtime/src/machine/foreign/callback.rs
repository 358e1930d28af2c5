//! Scheme procedures as C function pointers.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::rc::Rc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use rustc_hash::FxHashMap;

use super::convert::ToC;
use super::status::{self, STATUS, Trouble};
use super::trampoline::{Arguments, Slot, Trampoline, this_thread};
use super::{Pointer, Type};
use crate::machine::control::Escape;
use crate::memory::heap::WeakHandle;
use crate::memory::value::Closure;
use crate::{Error, ErrorKind, Handle, Value, Vm};

/// What a callback counts for towards the full collection that may free it.
const WEIGHT: usize = 4096;

struct Callback {
    trampoline: Trampoline,
    procedure: WeakHandle,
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

/// Whether the result and each parameter fit in one register.
pub(super) fn is_possible(signature: &[Type]) -> bool {
    let is_wide = |kind: &Type| {
        matches!(kind, Type::Struct { .. } | Type::Other(_) | Type::Real { bits: 65.. })
    };
    !signature.iter().any(is_wide)
}

/// The function pointer for a procedure, which is good for as long as that lives.
pub(super) fn address(vm: &Vm, procedure: Closure, signature: &[Type]) -> Option<u64> {
    let is_callable = procedure.arity().is_none_or(|arity| arity.admits(signature.len() - 1));
    if !is_callable || !is_possible(signature) || vm.heap.is_young(procedure.value()) {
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
    if let Some(callback) = all.iter().find(|callback| callback.signature == signature) {
        return Some(callback.trampoline.0.address);
    }
    let trampoline = Trampoline::new(vm)?;
    let (address, procedure) = (trampoline.0.address, vm.heap.weak_handle(procedure.value()));
    let (signature, result) = (signature.to_vec(), Cell::default());
    let callback = Rc::new(Callback { trampoline, procedure, signature, result });
    all.push(callback.clone());
    by_address.insert(address, callback);
    vm.heap.charge(WEIGHT);
    Some(address)
}

/// Where every trampoline leads. Whatever goes wrong, C gets zero.
pub(super) extern "C" fn receive(slot: &Slot, arguments: &Arguments) -> u64 {
    if slot.thread.load(SeqCst) != this_thread() {
        status::report(Trouble::OtherThread);
        return 0;
    }
    // A signal handler or an exit handler may find Scheme anywhere but at a safepoint.
    let held = STATUS.inside.swap(ptr::null_mut(), Relaxed);
    if held.is_null() {
        return 0;
    }
    // SAFETY: this thread's `errno`, and the `Vm` that is in the middle of a call of C on it.
    let (errno, vm) = unsafe { (libc::__errno_location(), slot.vm.load(SeqCst).as_ref()) };
    // SAFETY: as above.
    STATUS.errno.store(unsafe { errno.read() }, Relaxed);
    let mut word = 0;
    match vm {
        None => status::report(Trouble::Stale),
        Some(_) if status::is_troubled() => {}
        Some(vm) => {
            // SAFETY: the values end in a zero. They are old, so the stub's copies stay good.
            let held = (0..).map(|index| unsafe { *held.add(index) });
            let held = held.take_while(|value| *value != Value::ZERO);
            let _held: Vec<Handle> = held.map(|value| vm.heap.handle(value)).collect();
            let fault =
                || vm.escape(Error::new(ErrorKind::Internal, "a fault in Thence itself", &[]));
            match catch_unwind(AssertUnwindSafe(|| run(vm, slot, arguments))) {
                Ok(Ok(result)) => word = result,
                Ok(Err(escape)) => status::postpone(vm, escape),
                Err(_) => status::postpone(vm, fault()),
            }
        }
    }
    // SAFETY: as above.
    unsafe { errno.write(STATUS.errno.load(Relaxed)) };
    STATUS.inside.store(held, Relaxed);
    word
}

fn run(vm: &Vm, slot: &Slot, arguments: &Arguments) -> Result<u64, Escape> {
    let callback = vm.foreign.callbacks.borrow().by_address.get(&slot.address).cloned();
    let Some((procedure, callback)) = callback.and_then(|it| Some((it.procedure.get()?, it)))
    else {
        status::report(Trouble::Stale);
        return Ok(0);
    };
    let (result, parameters) = (&callback.signature[0], &callback.signature[1..]);
    // SAFETY: C was given the pointer as one of this signature.
    let mut next = unsafe { arguments.reader() };
    let argument = |kind: &Type| match (kind, next(matches!(kind, Type::Real { .. }))) {
        (Type::Real { bits: 32 }, word) => vm.heap.flonum(f32::from_bits(word as u32).into()),
        // It is a buffer to fill, as often as a string.
        (Type::Pointer { target, is_const: false, .. }, word) => {
            Pointer::make(vm, word as usize, target.clone(), [])
        }
        (_, word) => kind.value(vm, word, &[]),
    };
    let arguments: Vec<Handle> =
        parameters.iter().map(argument).map(|value| vm.heap.handle(value)).collect();
    status::pass_output(vm);

    // The handlers outside see a raise only once C has returned. A `guard` that declines re-enters
    // the raise, which it could not do from beyond the door.
    let value = vm.call_unhandled(&vm.heap.handle(procedure), &arguments)?;
    if *result == Type::Void {
        return Ok(0);
    }
    super::call::age_procedures(vm, std::slice::from_ref(&value));
    let mut to_c = ToC::new(vm);
    let word = to_c.word(result, value.get());
    let word = word.ok_or_else(|| vm.escape(result.refusal(value.get(), " from a callback")))?;
    callback.result.set(to_c.copies);
    Ok(match result {
        Type::Real { bits: 32 } => (f64::from_bits(word) as f32).to_bits().into(),
        _ => word,
    })
}
