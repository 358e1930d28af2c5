//! Reading a continuation: its frames, and the calls that they stand for.

use std::rc::Rc;
use std::sync::Arc;

use super::raise::CALL_SITE;
use super::safepoint::SNAPSHOT;
use super::stack::SEGMENT_HEADER;
use super::{Descriptor, Register, Role, Snapshot};
use crate::machine::code::{self, Code, Name, Position, ProcId, SiteId, Unit, Var};
use crate::machine::source::Span;
use crate::memory::value::{Closure, Kind, Object};
use crate::{Value, Vm};

/// One frame of a captured continuation. Like a value, it is good until the next safepoint.
#[derive(Clone, Copy)]
pub struct Frame {
    pub(super) segment: Object,
    /// The index of the descriptor's word.
    pub(super) end: usize,
}

/// The frames of a continuation, innermost first.
pub struct Frames {
    pub(super) segment: Value,
    pub(super) top: usize,
}

impl Closure {
    /// Empty unless the closure is a continuation.
    pub fn frames(self) -> Frames {
        if !matches!(self.descriptor().role, Role::Continuation) {
            return Frames { segment: Value::NIL, top: 0 };
        }
        let top = self.get(Register::SegmentTop as usize).as_index().unwrap_or(0);
        Frames { segment: self.get(Register::Segment as usize), top }
    }
}

impl Iterator for Frames {
    type Item = Frame;

    fn next(&mut self) -> Option<Frame> {
        let segment = self.segment.as_object(Kind::Segment)?;
        let frame = Frame { segment, end: SEGMENT_HEADER + self.top - 1 };
        self.top -= frame.descriptor().size + 1;
        if self.top == 0 {
            (self.segment, self.top) = (segment.get(0), segment.get(1).as_index().unwrap_or(0));
        }
        Some(frame)
    }
}

impl Frame {
    pub fn descriptor(&self) -> &Descriptor {
        // SAFETY: `end` is the last word of a frame.
        unsafe { Descriptor::from_word(self.segment.get(self.end)) }
    }

    pub fn slot(&self, index: usize) -> Value {
        self.segment.get(self.end - self.descriptor().size + index)
    }

    pub(super) fn snapshot(&self) -> Option<Snapshot> {
        std::ptr::eq(self.descriptor(), &SNAPSHOT)
            .then(|| self.slot(0).as_vector().map(Snapshot))?
    }

    /// Whether it only names a call that failed, which may have a frame of its own under it.
    pub fn is_call_site(&self) -> bool {
        std::ptr::eq(self.descriptor(), &CALL_SITE)
    }

    /// Where the frame waits. The runtime's own frames wait nowhere.
    pub fn site(&self, vm: &Vm) -> Option<(Arc<Code>, SiteId)> {
        let descriptor = self.descriptor();
        if let (Role::ReturnPoint(_, label), Some(procedure)) =
            (descriptor.role, descriptor.procedure())
        {
            let code::Role::ReturnPoint { call, .. } = procedure.code().blocks[label].role else {
                return None;
            };
            return Some((procedure.home().code.clone(), call));
        }
        if let Some(snapshot) = self.snapshot() {
            let (procedure, position) = (snapshot.procedure(), snapshot.position());
            let later = (position.label.index()..procedure.code().blocks.len()).skip(1);
            let later = later.map(|label| Position::start(code::Label::new(label)));
            // A return has no site, so the statement before it stands in.
            let returns =
                matches!(procedure.code().blocks[position.label].exit, code::Exit::Return(_));
            let last = position
                .index
                .checked_sub(1)
                .filter(|_| returns)
                .map(|index| Position { index, ..position });
            let mut places = [position].into_iter().chain(last).chain(later);
            let site = places.find_map(|at| procedure.code().site_at(at))?;
            return Some((procedure.home().code.clone(), site));
        }
        self.failed_call(vm).map(|(unit, site)| (unit.code.clone(), site))
    }

    /// None for the runtime's own frames.
    pub fn suspension(&self) -> Option<Suspension> {
        if let Some(snapshot) = self.snapshot() {
            let (procedure, position) = (snapshot.procedure(), snapshot.position());
            let live = procedure.code().live_at(position).into_iter().zip(snapshot.values());
            return Some(Suspension {
                unit: procedure.unit(),
                id: procedure.id,
                position,
                live: live.collect(),
            });
        }
        let Role::ReturnPoint(_, label) = self.descriptor().role else { return None };
        let procedure = self.descriptor().procedure()?;
        let code = procedure.code();
        let live = code.blocks[label].live.iter().map(|var| (*var, self.slot(code.slot(*var))));
        let position = Position::start(label);
        Some(Suspension {
            unit: procedure.unit(),
            id: procedure.id,
            position,
            live: live.collect(),
        })
    }

    /// The call that failed, if the frame only names that.
    pub fn failed_call(&self, vm: &Vm) -> Option<(Rc<Unit>, SiteId)> {
        self.is_call_site().then(|| vm.units.unit_at(self.slot(0).as_index()? as u32))?
    }

    pub fn evidence(&self) -> Option<Evidence> {
        let items: Vec<Value> =
            self.is_call_site().then(|| self.slot(1).as_vector())??.iter().collect();
        if self.slot(0) != Value::ZERO {
            return Some(Evidence::Operands(items));
        }
        let variable = |pair: &[Value]| Some((Var::new(pair[0].as_index()?), pair[1]));
        Some(Evidence::Variables(items.chunks_exact(2).filter_map(variable).collect()))
    }
}

/// A lifted procedure that waits in a frame.
pub struct Suspension {
    pub unit: Rc<Unit>,
    pub id: ProcId,
    /// Where it will go on.
    pub position: Position,
    pub live: Vec<(Var, Value)>,
}

/// The values that were at hand when something failed. They are kept only for a debugger.
pub enum Evidence {
    /// Of a call: the procedure, and then the arguments.
    Operands(Vec<Value>),
    /// Of the procedure whose snapshot is the next frame.
    Variables(Vec<(Var, Value)>),
}

/// A call that has not returned, as the source has it: inlining leaves no trace.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Activation {
    pub procedure: Option<Name>,
    pub span: Span,
}

/// The activations of a continuation that are in the user's code, innermost first.
#[derive(Clone, Default, Debug)]
pub struct Backtrace {
    /// With how many times each stands in a row.
    pub activations: Vec<(Activation, usize)>,
    /// How many more lie between the last `OUTERMOST` of those and the ones before.
    pub omitted: usize,
}

impl Backtrace {
    pub const INNERMOST: usize = 12;
    pub const OUTERMOST: usize = 4;

    pub fn of(vm: &Vm, continuation: Value) -> Backtrace {
        let mut backtrace = Backtrace::default();
        let mut marked: Option<(Arc<Code>, SiteId)> = None;
        // A return point that only added so much to the last count, as it would again. A runaway
        // recursion leaves hundreds of millions of those.
        let mut run: Option<(*const Descriptor, usize)> = None;
        for frame in continuation.as_closure().into_iter().flat_map(Closure::frames) {
            if let (Some((descriptor, added)), Some((_, count))) =
                (run, backtrace.activations.last_mut())
                && std::ptr::eq(descriptor, frame.descriptor())
            {
                *count += added;
                continue;
            }
            run = None;
            let Some((code, site)) = frame.site(vm) else { continue };
            // A call that is no tail call has a frame of its own under the one that marks it.
            let repeats = marked.take().is_some_and(|(c, s)| Arc::ptr_eq(&c, &code) && s == site);
            if frame.is_call_site() {
                marked = Some((code.clone(), site));
            }
            let chain =
                std::iter::successors((!repeats).then_some(site), |site| code.sites[*site].caller);
            let (mut added, mut all_folded) = (0, !repeats);
            for site in chain.map(|site| &code.sites[site]).filter(|site| !site.span.is_none()) {
                all_folded &= backtrace.push(site);
                added += 1;
            }
            if all_folded && matches!(frame.descriptor().role, Role::ReturnPoint(..)) {
                run = Some((frame.descriptor(), added));
            }
        }
        backtrace
    }

    /// Tells whether the site was folded into the last activation.
    fn push(&mut self, site: &code::Site) -> bool {
        if let Some((last, count)) = self.activations.last_mut()
            && last.span == site.span
        {
            *count += 1;
            return true;
        }
        self.activations
            .push((Activation { procedure: site.procedure.clone(), span: site.span }, 1));
        if self.activations.len() > Self::INNERMOST + Self::OUTERMOST {
            self.omitted += self.activations.remove(Self::INNERMOST).1;
        }
        false
    }
}
