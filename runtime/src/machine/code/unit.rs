//! A unit: lifted code, loaded. It has a descriptor for each procedure and return point, and moving
//! one of those to native code is a store into its descriptor.
//!
//! Every descriptor points at the unit's owner, a vector that holds the table, the descriptors and
//! the unit itself. So a unit lives exactly as long as one of its closures, frames or pins. Native
//! code needs no pin: it never collects, and can be entered only through a descriptor of its unit.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ptr;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::*;
use crate::machine::control::{Descriptor, NativeCode, Role as DescriptorRole};
use crate::machine::interpreter::Steps;
use crate::memory::heap::WeakHandle;
use crate::{Value, Vm};

/// What turns hot procedures into native code. The engine supplies it.
pub trait Compiler {
    /// The interpreter has spent a while in this procedure. It must not collect.
    fn notice(&self, unit: &Rc<Unit>, procedure: ProcId);

    /// Called at a safepoint after `Attention::Install`.
    fn install(&self);
}

/// A word that native code finds in its own table, so that it holds no address.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub enum Link {
    Table(u32),
    Procedure(ProcId),
    ReturnPoint(ProcId, Label),
    Primitive(&'static Primitive),
    /// The unit's first site number, in the high half.
    Sites,
}

/// Where the interpreter can enter native code.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct EntryPoint {
    pub procedure: ProcId,
    /// The first block, a return point or a loop header.
    pub label: Label,
}

pub struct Unit {
    pub code: Arc<Code>,
    /// All old, so they never move.
    pub(crate) table: Vec<Value>,
    pub(crate) procedures: Vec<Loaded>,
    /// Sites are numbered across all units, so that a call can name its site in half a register.
    pub(crate) first_site: u32,
    owner: Value,
    /// The heap has freed the owner, and with it the descriptors.
    is_dead: Cell<bool>,
    /// Whatever the compiler wants to keep with the unit.
    pub note: OnceCell<Box<dyn std::any::Any>>,
}

/// The owner's hold on its unit.
struct Owned(Rc<Unit>);

impl Drop for Owned {
    fn drop(&mut self) {
        self.0.is_dead.set(true);
    }
}

/// A unit that is kept alive in the heap's eyes, as while it is compiled. An `Rc<Unit>` alone keeps
/// neither the table nor the descriptors.
#[derive(Clone)]
pub struct Pinned {
    pub unit: Rc<Unit>,
    _owner: Handle,
}

/// A unit that is known, and yet may die.
pub struct Unpinned {
    unit: Weak<Unit>,
    owner: WeakHandle,
}

/// The run-time state of one procedure.
pub struct Loaded {
    pub id: ProcId,
    unit: Weak<Unit>,
    /// By label: the procedure's own for the first block, and one for each return point.
    descriptors: Vec<*const Descriptor>,
    /// By label.
    pub(crate) loop_entries: Vec<Cell<Option<NativeCode>>>,
    /// During a detour: what the descriptor would hold otherwise.
    pub(super) own_entry: Cell<Option<NativeCode>>,
    pub(crate) steps: OnceCell<Steps>,
    /// Statements interpreted so far.
    pub(crate) heat: Cell<u64>,
    pub(crate) next_notice: Cell<u64>,
    pub(crate) seen: Vec<Cell<Classes>>,
    pub(crate) reached: Vec<Cell<bool>>,
    /// How often its native code has given up at each place, other than for attention.
    pub(crate) hand_overs: RefCell<FxHashMap<Position, u64>>,
    /// The same in all, for native code that has since been replaced.
    earlier_hand_overs: Cell<u64>,
}

/// The units of a `Vm`.
#[derive(Default)]
pub(crate) struct Units {
    by_first_site: RefCell<BTreeMap<u32, Weak<Unit>>>,
    sites: Cell<u32>,
    loads_until_pruning: Cell<usize>,
    pub compiler: RefCell<Option<Rc<dyn Compiler>>>,
    pub notice_every: Cell<u64>,
}

impl Units {
    /// Numbers `count` sites. Zero means no site; after 2^31, old numbers are used again.
    fn number_sites(&self, count: usize) -> u32 {
        let used =
            Some(self.sites.get()).filter(|used| *used as usize + count + 1 < 1 << 31).unwrap_or(0);
        self.sites.set(used + count as u32 + 1);
        used + 1
    }

    fn add(&self, unit: &Rc<Unit>) {
        let mut units = self.by_first_site.borrow_mut();
        if self.loads_until_pruning.get() == 0 {
            units.retain(|_, unit| unit.strong_count() > 0);
            self.loads_until_pruning.set(units.len() + 64);
        }
        self.loads_until_pruning.set(self.loads_until_pruning.get() - 1);
        units.insert(unit.first_site, Rc::downgrade(unit));
    }

    pub fn unit_at(&self, number: u32) -> Option<(Rc<Unit>, SiteId)> {
        let unit = self.by_first_site.borrow().range(..=number).next_back()?.1.upgrade()?;
        let site = SiteId(number - unit.first_site);
        (site.index() < unit.code.sites.len()).then_some((unit, site))
    }
}

impl Vm {
    /// From now on `compiler` hears of a procedure each time that it has interpreted `every` statements.
    pub fn set_compiler(&self, compiler: Option<Rc<dyn Compiler>>, every: u64) {
        self.units.compiler.replace(compiler);
        self.units.notice_every.set(every);
    }

    /// Their descriptors are good until the next safepoint.
    pub fn living_units(&self) -> Vec<Rc<Unit>> {
        let units = self.units.by_first_site.borrow();
        units.values().filter_map(Weak::upgrade).filter(|unit| !unit.is_dead.get()).collect()
    }

    /// Loads a program, and returns it with a closure of its first procedure, which keeps it alive.
    /// This is a safepoint.
    pub fn load(&self, program: &Program) -> (Rc<Unit>, Handle) {
        let is_young =
            |entry: &Entry| matches!(entry, Entry::Constant(c) if self.heap.is_young(c.get()));
        if program.table.iter().any(is_young) {
            self.collect(false);
        }
        let code = &program.code;
        let blocks = code.procedures.iter().flat_map(|procedure| &procedure.blocks);
        let widest = blocks.clone().map(|b| b.exit.operands().count()).max().unwrap_or(0);
        let most = code.procedures.iter().map(|procedure| procedure.names.len()).max().unwrap_or(0);
        self.control.reserve_arguments(&self.heap, widest.max(2 * most));

        let returns = blocks.filter(|block| matches!(block.role, Role::ReturnPoint { .. })).count();
        let owner = self.heap.old_vector(1 + program.table.len() + code.procedures.len() + returns);
        let mut kept = 0;
        let mut keep = |value: Value| {
            owner.set(&self.heap, kept, value);
            kept += 1;
            value
        };
        let unit = Rc::new_cyclic(|unit| {
            // Reserved exactly, because descriptors hold the addresses of the items.
            let mut procedures: Vec<Loaded> = Vec::with_capacity(code.procedures.len());
            for (index, procedure) in code.procedures.iter().enumerate() {
                let home = procedures.as_ptr().wrapping_add(index);
                let descriptors = describe(self, procedure, home, owner.value());
                for descriptor in descriptors.iter().filter(|descriptor| !descriptor.is_null()) {
                    keep(Descriptor::word_at(*descriptor));
                }
                procedures.push(Loaded::new(
                    self,
                    unit,
                    ProcId::new(index),
                    procedure,
                    descriptors,
                ));
            }
            let table = program.table.iter().map(|entry| match entry {
                Entry::Constant(constant) => keep(constant.get()),
                Entry::Closure(id) => {
                    keep(self.heap.static_closure(procedures[*id].descriptor()).into())
                }
            });
            Unit {
                code: code.clone(),
                table: table.collect(),
                procedures,
                first_site: self.units.number_sites(code.sites.len()),
                owner: owner.value(),
                is_dead: Cell::new(false),
                note: OnceCell::new(),
            }
        });
        // Lifted code and the interpreter's closures take about this much for each site.
        keep(self.heap.resource(Owned(unit.clone()), 2048 + 512 * code.sites.len()));
        self.units.add(&unit);
        let main = self.heap.handle(self.heap.static_closure(unit.procedures[0].descriptor()));
        (unit, main)
    }
}

fn describe(
    vm: &Vm,
    procedure: &Procedure,
    home: *const Loaded,
    owner: Value,
) -> Vec<*const Descriptor> {
    let descriptors = procedure.blocks.iter().enumerate().map(|(index, block)| {
        let descriptor = match block.role {
            Role::ReturnPoint { slots, .. } => Descriptor::new(
                DescriptorRole::ReturnPoint(home, Label::new(index)),
                slots as usize,
            ),
            _ if index == 0 => {
                Descriptor::new(DescriptorRole::Procedure(home), procedure.captured.len())
                    .taking(procedure.arity())
            }
            _ => return ptr::null(),
        };
        descriptor.allocate(&vm.heap, owner)
    });
    descriptors.collect()
}

impl Loaded {
    fn new(
        vm: &Vm,
        unit: &Weak<Unit>,
        id: ProcId,
        code: &Procedure,
        descriptors: Vec<*const Descriptor>,
    ) -> Loaded {
        Loaded {
            id,
            unit: unit.clone(),
            descriptors,
            loop_entries: vec![Cell::new(None); code.blocks.len()],
            own_entry: Cell::new(None),
            steps: OnceCell::new(),
            heat: Cell::new(0),
            next_notice: Cell::new(vm.units.notice_every.get()),
            seen: vec![Cell::new(Classes::NONE); code.names.len()],
            reached: vec![Cell::new(false); code.blocks.len()],
            hand_overs: RefCell::default(),
            earlier_hand_overs: Cell::new(0),
        }
    }

    pub fn unit(&self) -> Rc<Unit> {
        self.unit.upgrade().expect("a procedure is part of its unit")
    }

    #[inline]
    pub(crate) fn home(&self) -> &Unit {
        // SAFETY: `self` is a part of that unit, so the unit is alive.
        unsafe { &*self.unit.as_ptr() }
    }

    #[inline]
    pub fn code(&self) -> &Procedure {
        &self.home().code.procedures[self.id]
    }

    pub fn descriptor(&self) -> &Descriptor {
        self.descriptor_at(Label(0))
    }

    /// `label` must be the first block or a return point.
    #[inline]
    pub fn descriptor_at(&self, label: Label) -> &Descriptor {
        // SAFETY: the owner keeps the descriptor. The caller must keep the owner, by a closure, a
        // frame or a pin.
        unsafe { self.descriptors[label].as_ref() }.expect("the block has a descriptor")
    }

    pub fn heat(&self) -> u64 {
        self.heat.get()
    }

    pub fn profile(&self) -> Profile {
        Profile {
            seen: self.seen.iter().map(Cell::get).collect(),
            reached: self.reached.iter().map(Cell::get).collect(),
        }
    }

    /// Those of its native code, by place, and the sum for the code that it had before.
    pub fn hand_overs(&self) -> (FxHashMap<Position, u64>, u64) {
        (self.hand_overs.borrow().clone(), self.earlier_hand_overs.get())
    }

    /// Adds what an earlier run observed.
    pub fn learn(&self, profile: &Profile) {
        self.seen
            .iter()
            .zip(&profile.seen)
            .for_each(|(seen, more)| seen.set(seen.get().with(*more)));
        self.reached.iter().zip(&profile.reached).for_each(|(was, is)| was.set(was.get() | is));
    }
}

impl Unit {
    pub fn procedures(&self) -> &[Loaded] {
        &self.procedures
    }

    pub fn table(&self) -> &[Value] {
        &self.table
    }

    /// The unit must be alive in the heap's eyes: just loaded, running or pinned.
    pub fn pin(self: &Rc<Unit>, vm: &Vm) -> Pinned {
        Pinned { unit: self.clone(), _owner: vm.heap.handle(self.owner) }
    }

    /// The unit must be alive, as for `pin`.
    pub fn unpinned(self: &Rc<Unit>, vm: &Vm) -> Unpinned {
        Unpinned { unit: Rc::downgrade(self), owner: vm.heap.weak_handle(self.owner) }
    }
}

impl Unpinned {
    pub fn is(&self, unit: &Rc<Unit>) -> bool {
        self.unit.as_ptr() == Rc::as_ptr(unit)
    }

    /// None if the unit has died.
    pub fn pin(&self, vm: &Vm) -> Option<Pinned> {
        self.owner.get().and(self.unit.upgrade()).map(|unit| unit.pin(vm))
    }
}

impl Pinned {
    /// The word that `link` stands for.
    pub fn resolve(&self, link: Link) -> u64 {
        let Unit { table, procedures, first_site, .. } = &*self.unit;
        match link {
            Link::Table(index) => table[index as usize].bits(),
            Link::Procedure(id) => procedures[id].descriptor().word().bits(),
            Link::ReturnPoint(id, label) => procedures[id].descriptor_at(label).word().bits(),
            Link::Primitive(primitive) => primitive.entry as usize as u64,
            Link::Sites => (*first_site as u64) << 32,
        }
    }

    /// Moves an entry point to native code.
    ///
    /// # Safety
    /// `address` must be code emitted for this point of this unit, with its links resolved, and
    /// must stay mapped for as long as the `Vm` runs.
    pub unsafe fn install(&self, point: EntryPoint, address: usize) {
        let (procedure, code) = (&self.unit.procedures[point.procedure], NativeCode::at(address));
        let replaced: u64 = procedure.hand_overs.take().values().sum();
        procedure.earlier_hand_overs.update(|earlier| earlier + replaced);
        match procedure.code().blocks[point.label].role {
            Role::LoopHeader => procedure.loop_entries[point.label].set(Some(code)),
            _ if point.label.0 == 0 && procedure.is_detoured() => {
                procedure.own_entry.set(Some(code))
            }
            _ => procedure.descriptor_at(point.label).set_entry(code),
        }
    }
}
