//! When code becomes native: at once, or in the background once it is hot, or from the cache.
//!
//! Hot procedures are compiled in batches, together with the warm ones of their unit, so that calls
//! among them are direct. Native code that keeps handing over to the interpreter heats up again;
//! its batch is then compiled anew, with what the interpreter has seen and with less speculation.

mod record;
mod worker;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;
use std::rc::{Rc, Weak};

pub use record::recorded_profiles;
use record::{Batch, Record};
use rustc_hash::FxHashMap;
use thence_runtime::code::{Compiler, Exit, Pinned, ProcId, Profile, Unit, Unpinned};
use worker::{Compiled, Job, Worker};

use super::{Engine, Options, Purpose};
use crate::back::c::{Member, Speculation};
use crate::back::jit::{Effort, Loader};
use crate::base::cache::Cache;
use crate::base::failure::{Failure, Result, internal_error};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum JitMode {
    /// Interpret, and compile what is hot.
    #[default]
    Auto,
    /// Compile everything before it runs.
    Eager,
    Off,
}

/// Sizes are `Procedure::size`. Compile time grows faster than that, so a larger procedure stays
/// interpreted.
pub const MAX_NATIVE_SIZE: usize = 4000;
/// A batch takes no more procedures once it is this large, so that the first code arrives soon.
const BATCH_SIZE: usize = 700;
/// The statements that a procedure interprets before it counts as hot.
const HOT: u64 = 20_000;
/// A procedure joins a batch if it has had this part of the threshold.
const WARM_DIVISOR: u64 = 40;

pub(super) struct Native {
    mode: JitMode,
    threshold: u64,
    cache: Option<Cache>,
    worker: OnceCell<Worker>,
    loader: RefCell<Loader>,
    /// Units with hot procedures that wait for the worker, unless they become garbage first.
    waiting: RefCell<VecDeque<Unpinned>>,
    /// What the worker has been given, oldest first.
    in_flight: RefCell<VecDeque<Pinned>>,
}

/// What is kept with each unit that has been hot, eager or cached.
struct Tiering {
    procedures: RefCell<Vec<Tier>>,
    /// What goes to the cache, if this unit does.
    record: RefCell<Option<Record>>,
    batches: Cell<usize>,
    /// It is to be sought in the cache once it is hot.
    is_unsought: Cell<bool>,
}

#[derive(Clone, Default)]
struct Tier {
    is_hot: bool,
    /// Of its latest compilation.
    compiled: Option<(usize, Member)>,
    /// The heat that it had then.
    heat: u64,
}

impl Native {
    pub fn new(options: &Options) -> Native {
        let is_cached = options.jit == JitMode::Auto && !options.no_cache;
        Native {
            mode: options.jit,
            threshold: options.forced_threshold.unwrap_or(HOT),
            cache: is_cached.then(Cache::open).flatten(),
            worker: OnceCell::new(),
            loader: Loader::packing().into(),
            waiting: RefCell::default(),
            in_flight: RefCell::default(),
        }
    }
}

fn tiering(unit: &Unit) -> &Tiering {
    let procedures = || RefCell::new(vec![Tier::default(); unit.procedures().len()]);
    let note = unit.note.get_or_init(|| {
        Box::new(Tiering {
            procedures: procedures(),
            record: RefCell::new(None),
            batches: Cell::new(0),
            is_unsought: Cell::new(false),
        })
    });
    note.downcast_ref().expect("only the engine writes notes")
}

fn size(unit: &Unit, id: ProcId) -> usize {
    unit.code.procedures[id].size()
}

/// Whether a unit can run long: it has a loop, or a procedure besides its top-level form.
fn can_be_hot(unit: &Unit) -> bool {
    unit.code.procedures.len() > 1
}

struct Hook(Weak<Engine>);

impl Compiler for Hook {
    fn notice(&self, unit: &Rc<Unit>, procedure: ProcId) {
        self.0.upgrade().inspect(|engine| engine.notice(unit, procedure));
    }

    fn install(&self) {
        self.0.upgrade().inspect(|engine| engine.install_finished());
    }
}

/// C's `exit` runs its thread's destructors before LLVM's, under which a compilation would crash.
struct StopsCompiler(RefCell<Weak<Engine>>);

impl Drop for StopsCompiler {
    fn drop(&mut self) {
        self.0.take().upgrade().inspect(|engine| engine.stop_compiler());
    }
}

thread_local! {
    static AT_EXIT: StopsCompiler = const { StopsCompiler(RefCell::new(Weak::new())) };
}

impl Engine {
    pub(super) fn attach_compiler(&self) {
        _ = AT_EXIT.try_with(|stopper| stopper.0.replace(self.this.clone()));
        let hook: Rc<dyn Compiler> = Rc::new(Hook(self.this.clone()));
        self.vm.set_compiler(
            (self.native.mode != JitMode::Off).then_some(hook),
            self.native.threshold,
        );
    }

    /// Must precede a normal exit, whose destructors would pull LLVM from under the thread.
    pub fn stop_compiler(&self) {
        self.native.worker.get().inspect(|worker| worker.stop());
    }

    pub fn on_load(&self, unit: &Rc<Unit>, purpose: Purpose) -> Result<()> {
        match (self.native.mode, purpose) {
            (JitMode::Off, _) => Ok(()),
            (JitMode::Eager, _) | (JitMode::Auto, Purpose::Typed) => self.compile_whole(unit),
            (JitMode::Auto, _) => {
                self.stats.time("cache", || self.restore(unit));
                Ok(())
            }
        }
    }

    /// Most of an image's units never run, so opening it does not ask the cache for each.
    pub fn on_restore(&self, unit: &Rc<Unit>) -> Result<()> {
        if self.native.mode != JitMode::Auto {
            return self.on_load(unit, Purpose::Form);
        }
        tiering(unit).is_unsought.set(true);
        Ok(())
    }

    /// The procedures of a unit that have native code: the number of each one's batch, and what it
    /// was compiled from. What the worker has in hand is installed first.
    pub fn native_code(&self, unit: &Unit) -> Result<FxHashMap<ProcId, (usize, Member)>> {
        while !self.native.in_flight.borrow().is_empty() {
            self.wait_for_compiler()?;
            self.feed_worker();
        }
        let tiers = tiering(unit).procedures.borrow();
        let ids = (0..).map(ProcId).zip(tiers.iter());
        Ok(ids.filter_map(|(id, tier)| Some((id, tier.compiled.clone()?))).collect())
    }

    fn compile_whole(&self, unit: &Rc<Unit>) -> Result<()> {
        let ids = (0..unit.procedures().len())
            .map(ProcId::new)
            .filter(|id| size(unit, *id) <= MAX_NATIVE_SIZE);
        let (mut batches, mut filled): (Vec<Vec<ProcId>>, _) = (Vec::new(), usize::MAX);
        for id in ids {
            if filled > 4 * BATCH_SIZE {
                batches.push(Vec::new());
                filled = 0;
            }
            filled += size(unit, id);
            batches.last_mut().into_iter().for_each(|batch| batch.push(id));
        }
        for ids in batches {
            let members = ids.into_iter().map(|procedure| Member {
                procedure,
                profile: Profile::default(),
                speculation: Speculation::Guessing,
            });
            self.submit(unit, members.collect());
            self.wait_for_compiler()?;
        }
        Ok(())
    }

    /// Installs all that the worker has been given. Ctrl-C ends the wait, though not the work.
    fn wait_for_compiler(&self) -> Result<()> {
        self.stats.time("waiting for the compiler", || {
            while !self.native.in_flight.borrow().is_empty() {
                match self.worker().wait_briefly() {
                    Some(compiled) => self.install(compiled).map_err(internal_error)?,
                    None => Failure::poll(&self.vm)?,
                }
            }
            Ok(())
        })
    }

    fn worker(&self) -> &Worker {
        self.native
            .worker
            .get_or_init(|| Worker::start(self.vm.heap.signal(), self.native.cache.clone()))
    }

    fn notice(&self, unit: &Rc<Unit>, id: ProcId) {
        if tiering(unit).is_unsought.take() {
            self.stats.time("cache", || self.restore(unit));
            if tiering(unit).procedures.borrow()[id].compiled.is_some() {
                return;
            }
        }
        let mut procedures = tiering(unit).procedures.borrow_mut();
        let has_news = |(_, member): &(usize, Member)| {
            member.profile != unit.procedures()[id.index()].profile()
        };
        if procedures[id].is_hot
            || !procedures[id].compiled.as_ref().is_none_or(has_news)
            || size(unit, id) > MAX_NATIVE_SIZE
        {
            return;
        }
        procedures[id].is_hot = true;
        drop(procedures);
        let mut waiting = self.native.waiting.borrow_mut();
        if !waiting.iter().any(|other| other.is(unit)) {
            waiting.push_back(unit.unpinned(&self.vm));
        }
        drop(waiting);
        self.feed_worker();
        if self.options.forced_threshold.is_some() {
            match self.wait_for_compiler() {
                Ok(()) => worker::wait_until_idle(),
                Err(Failure::Rejected(fault)) => panic!("{}", fault.notes.join("\n")),
                Err(_) => {}
            }
        }
    }

    /// Gives an idle worker the next batch. Choosing it this late lets the profile grow.
    fn feed_worker(&self) {
        while self.native.in_flight.borrow().is_empty() {
            let Some(next) = self.native.waiting.borrow_mut().pop_front() else { return };
            let Some(pinned) = next.pin(&self.vm) else { continue };
            let members = self.next_batch(&pinned.unit);
            if !members.is_empty() {
                self.submit(&pinned.unit, members);
                self.native.waiting.borrow_mut().push_back(next);
            }
        }
    }

    fn next_batch(&self, unit: &Unit) -> Vec<Member> {
        let (tiers, loaded) = (tiering(unit).procedures.borrow(), unit.procedures());
        let heat = |id: ProcId| loaded[id.index()].heat() - tiers[id].heat;
        let all = || (0..loaded.len()).map(ProcId::new);
        let Some(hottest) = all().filter(|id| tiers[*id].is_hot).max_by_key(|id| heat(*id)) else {
            return Vec::new();
        };

        let mut ids = match &tiers[hottest].compiled {
            Some((batch, _)) => direct_callers(unit, hottest, |id| {
                tiers[id].compiled.as_ref().is_some_and(|(other, _)| other == batch)
            }),
            None => vec![hottest],
        };
        let is_warm = |id: &ProcId| {
            tiers[*id].compiled.is_none()
                && id.0 != 0
                && heat(*id) >= self.native.threshold / WARM_DIVISOR
        };
        let mut warm: Vec<ProcId> = all().filter(is_warm).filter(|id| !ids.contains(id)).collect();
        warm.sort_by_key(|id| std::cmp::Reverse(heat(*id)));
        let mut filled: usize = ids.iter().map(|id| size(unit, *id)).sum();
        for id in warm.into_iter().take(BATCH_SIZE) {
            if filled + size(unit, id) <= BATCH_SIZE {
                filled += size(unit, id);
                ids.push(id);
            }
        }
        ids.sort();

        let member = |procedure: ProcId| {
            let speculation = match &tiers[procedure].compiled {
                None => Speculation::OnlyReached,
                Some((_, before)) if !tiers[procedure].is_hot => before.speculation,
                Some((_, before)) if before.profile.seen.is_empty() => Speculation::Guessing,
                Some((_, before)) => match before.speculation {
                    Speculation::OnlyReached => Speculation::Guessing,
                    _ => Speculation::Cautious,
                },
            };
            Member { procedure, profile: loaded[procedure.index()].profile(), speculation }
        };
        ids.into_iter().map(member).collect()
    }

    fn submit(&self, unit: &Rc<Unit>, members: Vec<Member>) {
        self.note_batch(unit, &members);
        self.stats.count("batches compiled", 1);
        self.stats.count("procedures compiled", members.len() as u64);
        let effort = if can_be_hot(unit) { Effort::Full } else { Effort::Quick };
        let record = tiering(unit).record.borrow().clone();
        self.native.in_flight.borrow_mut().push_back(unit.pin(&self.vm));
        self.worker().send(Job { code: unit.code.clone(), members, effort, record });
    }

    fn note_batch(&self, unit: &Unit, members: &[Member]) {
        let tiering = tiering(unit);
        let batch = tiering.batches.replace(tiering.batches.get() + 1);
        for member in members {
            let heat = unit.procedures()[member.procedure.index()].heat();
            tiering.procedures.borrow_mut()[member.procedure] =
                Tier { is_hot: false, compiled: Some((batch, member.clone())), heat };
        }
    }

    fn install_finished(&self) {
        while let Some(compiled) = self.native.worker.get().and_then(Worker::take_finished) {
            if let Err(fault) = self.stats.time("link", || self.install(compiled)) {
                self.note_failure(&fault);
            }
        }
        self.feed_worker();
    }

    /// The procedures of a batch that failed stay interpreted, which costs only time.
    fn note_failure(&self, fault: &str) {
        assert!(!self.options.check, "{fault}");
        self.stats.count("batches that failed", 1);
    }

    fn install(
        &self,
        compiled: std::result::Result<Compiled, String>,
    ) -> std::result::Result<(), String> {
        let pinned =
            self.native.in_flight.borrow_mut().pop_front().ok_or("the compiler answered twice")?;
        let compiled = compiled?;
        compiled.times.into_iter().for_each(|(name, time)| self.stats.background(name, time));
        tiering(&pinned.unit).record.replace(compiled.record);
        self.link_batch(&pinned, &compiled.batch)
    }

    fn link_batch(&self, unit: &Pinned, batch: &Batch) -> std::result::Result<(), String> {
        let table: Vec<u64> = batch.links.iter().map(|link| unit.resolve(*link)).collect();
        let addresses =
            self.native.loader.borrow_mut().load(&batch.object, &table, batch.entries.len())?;
        for (point, address) in batch.entries.iter().zip(addresses) {
            // SAFETY: the object was emitted for this unit's code, or for code with the same hash;
            // its table has just been filled, and the loader never unmaps it.
            unsafe { unit.install(*point, address) };
        }
        Ok(())
    }

    /// Installs what earlier runs compiled for the same lifted code.
    fn restore(&self, unit: &Rc<Unit>) {
        let Some(cache) = self.native.cache.as_ref().filter(|_| can_be_hot(unit)) else { return };
        let key = record::key(&unit.code);
        let found = cache.load(key).and_then(|bytes| Record::decode(key, &bytes));
        self.stats.count(if found.is_some() { "cache hits" } else { "cache misses" }, 1);
        let record = found.unwrap_or(Record { key, batches: Vec::new() });
        for batch in &record.batches {
            if let Err(fault) = self.link_batch(&unit.pin(&self.vm), batch) {
                self.note_failure(&fault);
                continue;
            }
            for member in &batch.members {
                unit.procedures()[member.procedure.index()].learn(&member.profile);
            }
            self.note_batch(unit, &batch.members);
        }
        tiering(unit).record.replace(Some(record));
    }
}

/// A procedure, and those of its batch that lead to it by direct calls. They would go on calling
/// its old code.
fn direct_callers(unit: &Unit, id: ProcId, is_in_batch: impl Fn(ProcId) -> bool) -> Vec<ProcId> {
    let mut others: Vec<ProcId> = (0..unit.procedures().len())
        .map(ProcId::new)
        .filter(|other| *other != id && is_in_batch(*other))
        .collect();
    let (mut found, mut next) = (vec![id], 0);
    while let Some(&callee) = found.get(next) {
        let calls = |caller: &mut ProcId| {
            unit.code.procedures[*caller]
                .blocks
                .iter()
                .any(|block| matches!(&block.exit, Exit::Call(call) if call.known == Some(callee)))
        };
        found.extend(others.extract_if(.., calls));
        next += 1;
    }
    found
}
