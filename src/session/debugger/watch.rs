//! Breakpoints and traces. Each puts another procedure into a global's cell, which fails the guards
//! of its callers. Putting the first one back gives them their speed again.

use thence_runtime::control::{Escape, Mark, MarkKind};
use thence_runtime::source::Span;
use thence_runtime::value::Closure;
use thence_runtime::{Handle, Value};

use crate::base::failure::{Result, refusal};
use crate::engine::prompt::current_source;
use crate::engine::{Engine, Purpose, StandIn, guards};
use crate::front::instrument;
use crate::front::syntax::Syntax;
use crate::ir::global::{Global, Knowledge};
use crate::ir::tree::{Expr, Kernel, Kind, LambdaInfo};
use crate::session::server::Server;
use crate::session::server::values::summary;
use crate::session::{Event, WatchKind};

/// How far a traced call looks for the one around it.
const MOST_FRAMES: usize = 10_000;

#[derive(Clone)]
pub struct Watch {
    global: Global,
    breaks: bool,
    traces: bool,
    /// Where the command named it, for a procedure with no source.
    span: Span,
    /// The user's procedure and the one that stands in for it.
    swap: Option<(Handle, Handle)>,
}

impl Watch {
    fn flag(&mut self, kind: WatchKind) -> &mut bool {
        if kind == WatchKind::Trace { &mut self.traces } else { &mut self.breaks }
    }
}

/// The global that a name means at the prompt, or else within one of the user's libraries.
fn procedure(engine: &Engine, form: &Syntax) -> Result<Global> {
    let expected = |found: &str| {
        refusal(form.span, format!("expected the name of a procedure, found {found}"))
    };
    let name = form.name().ok_or_else(|| expected(&form.describe(&engine.vm)))?;
    if let Some(global) = guards::imported(engine, name) {
        return Ok(global);
    }
    let Kind::Global(global) = engine.expand_form(form, engine.prompt())?.kind else {
        return Err(expected(name));
    };
    engine.supply(std::slice::from_ref(&global))?;
    match global.value() {
        Some(value) if value.as_closure().is_some() => Ok(global),
        Some(value) => Err(expected(&format!("`{name}`, which is {}", summary(&engine.vm, value)))),
        None => {
            guards::named(engine, name).ok_or_else(|| engine.undefined(&name.into(), form.span))
        }
    }
}

impl Server {
    fn watches(&self) -> Vec<Watch> {
        self.debugger.watches.borrow().clone()
    }

    fn watched(&self, kind: WatchKind) -> impl Iterator<Item = Global> {
        self.watches().into_iter().filter_map(move |mut it| (*it.flag(kind)).then_some(it.global))
    }

    pub(super) fn list_watches(&self, kind: WatchKind) -> Result<()> {
        self.emit(Event::Watches(self.watched(kind).map(|it| it.name.to_string()).collect()))
    }

    pub(super) fn remove_watches(&self, kind: WatchKind) -> Result<()> {
        self.watched(kind).try_for_each(|it| self.change_watch(&it, Span::NONE, kind, false))
    }

    pub fn watch_procedure(&self, kind: WatchKind, name: &Syntax, wanted: bool) -> Result<()> {
        self.change_watch(&procedure(&self.engine, name)?, name.span, kind, wanted)
    }

    fn change_watch(
        &self,
        global: &Global,
        span: Span,
        kind: WatchKind,
        wanted: bool,
    ) -> Result<()> {
        self.engine.lift_stand_ins();
        // Code that has inlined it with no guard is compiled again when the global is assigned.
        if let Knowledge::Same(_) = global.knowledge() {
            let same =
                Kind::SetGlobal(global.clone(), Box::new(Kind::Global(global.clone()).at(span)))
                    .at(span);
            self.engine.vm.call(
                &self.engine.expr_thunk(same, self.engine.prompt(), Purpose::Form, true)?,
                &[],
            )?;
        }
        let mut watches = self.watches();
        let index = watches.iter().position(|watch| watch.global == *global).unwrap_or_else(|| {
            let global = global.clone();
            watches.push(Watch { global, breaks: false, traces: false, span, swap: None });
            watches.len() - 1
        });
        watches[index].swap = None;
        *watches[index].flag(kind) = wanted;
        watches.retain(|watch| watch.breaks || watch.traces);
        self.debugger.watches.replace(watches);
        self.apply_watches()
    }

    /// A watch stays with its name through redefinitions and reloads.
    pub(super) fn apply_watches(&self) -> Result<()> {
        self.engine.lift_stand_ins();
        let (vm, mut watches) = (&self.engine.vm, self.watches());
        for watch in &mut watches {
            if guards::is_guarded(&watch.global) {
                let mut current = guards::procedures(&self.engine);
                current.retain(|other| other.name == watch.global.name);
                if !current.contains(&watch.global) {
                    watch.global = current.pop().unwrap_or(watch.global.clone());
                }
            }
            let Some(own) = watch.global.value().filter(|value| value.as_closure().is_some())
            else {
                continue;
            };
            if watch.swap.as_ref().is_none_or(|(before, _)| before.get() != own) {
                let own = vm.heap.handle(own);
                watch.swap = Some((own.clone(), self.stand_in(watch, own)?));
            }
            if let Some((own, procedure)) = watch.swap.clone() {
                self.engine.place_stand_in(StandIn {
                    global: watch.global.clone(),
                    own,
                    procedure,
                });
            }
        }
        self.debugger.watches.replace(watches);
        Ok(())
    }

    fn stand_in(&self, watch: &Watch, mut procedure: Handle) -> Result<Handle> {
        let (vm, name) = (&self.engine.vm, &watch.global.name);
        let make = |expr: Expr<Kernel>| -> Result<Handle> {
            Ok(vm.call(&self.engine.thunk(&expr, Purpose::Form)?, &[])?)
        };
        if watch.breaks {
            let source = current_source(&watch.global)
                .filter(|source| !source.span.is_none())
                .unwrap_or_else(|| {
                    let info = LambdaInfo {
                        name: Some(name.clone()),
                        span: watch.span,
                        ..LambdaInfo::default()
                    };
                    instrument::wrapper(vm, procedure.get(), info, |call, _| call).into()
                });
            procedure = make(instrument::with_breakpoint(vm, &source))?;
        }
        if watch.traces {
            procedure = make(instrument::traced(vm, procedure.get(), name))?;
        }
        Ok(procedure)
    }
}

/// The slots of a trace's note.
const NAME: usize = 0;
const ARGUMENTS: usize = 1;
const DEPTH: usize = 2;

fn depth(mark: &Mark) -> Option<usize> {
    mark.note.get().as_vector()?.iter().nth(DEPTH)?.as_index()
}

impl Server {
    pub(super) fn trace_call(&self, mark: &Mark) -> std::result::Result<(), Escape> {
        let vm = &self.engine.vm;
        let Some(note) = mark.note.get().as_vector().filter(|note| note.len() > DEPTH) else {
            return Ok(());
        };
        let continuation = vm.current_continuation();
        let frames =
            continuation.get().as_closure().into_iter().flat_map(Closure::frames).take(MOST_FRAMES);
        let outer = frames
            .filter_map(|frame| frame.mark(vm))
            .skip(1)
            .find(|outer| outer.kind == MarkKind::Trace);
        let nesting = outer.as_ref().and_then(depth).map_or(0, |depth| depth + 1);
        note.set(&vm.heap, DEPTH, Value::index(nesting));
        let call = summary(vm, vm.heap.cons(note.get(NAME), note.get(ARGUMENTS)));
        self.emit(Event::TracedCall { depth: nesting, call })
            .map_err(|failure| failure.into_escape(vm))
    }

    pub(super) fn trace_return(
        &self,
        mark: &Mark,
        value: &Handle,
    ) -> std::result::Result<(), Escape> {
        let vm = &self.engine.vm;
        let (depth, value) = (depth(mark).unwrap_or(0), summary(vm, value.get()));
        self.emit(Event::TracedReturn { depth, value }).map_err(|failure| failure.into_escape(vm))
    }
}
