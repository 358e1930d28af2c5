//! Breakpoints and traces. Each puts another procedure into a global's cell, which fails the guards
//! of its callers. Putting the first one back gives them their speed again.

use thence_runtime::control::{Escape, Mark, MarkKind};
use thence_runtime::source::Span;
use thence_runtime::value::Closure;
use thence_runtime::{Handle, Value, Vm};

use crate::base::failure::Result;
use crate::engine::prompt::current_source;
use crate::engine::{Purpose, StandIn, guards};
use crate::front::instrument;
use crate::ir::global::{Global, Knowledge};
use crate::ir::tree::{Expr, Kernel, Kind, LambdaInfo};
use crate::ui::repl::{Session, results, terminal};

/// Deeper calls show their depth as a number.
const DEEPEST_DRAWN: usize = 16;
/// How far a traced call looks for the one around it.
const MOST_FRAMES: usize = 10_000;

#[derive(Clone)]
pub struct Watch {
    pub global: Global,
    pub breaks: bool,
    pub traces: bool,
    /// Where the command named it, for a procedure with no source.
    span: Span,
    /// The user's procedure and the one that stands in for it.
    swap: Option<(Handle, Handle)>,
}

impl Session {
    pub fn watches(&self) -> Vec<Watch> {
        self.debugger.watches.borrow().clone()
    }

    pub fn change_watch(
        &self,
        global: &Global,
        span: Span,
        change: impl FnOnce(&mut Watch),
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
        change(&mut watches[index]);
        watches.retain(|watch| watch.breaks || watch.traces);
        self.debugger.watches.replace(watches);
        self.apply_watches()
    }

    /// A watch stays with its name through redefinitions and reloads.
    pub fn apply_watches(&self) -> Result<()> {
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

pub(super) fn show_call(vm: &Vm, mark: &Mark) -> std::result::Result<(), Escape> {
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
    show(vm, nesting, &results::summary(vm, vm.heap.cons(note.get(NAME), note.get(ARGUMENTS))))
}

pub(super) fn show_return(vm: &Vm, mark: &Mark, value: &Handle) -> std::result::Result<(), Escape> {
    show(vm, depth(mark).unwrap_or(0), &format!("=> {}", results::summary(vm, value.get())))
}

fn show(vm: &Vm, depth: usize, text: &str) -> std::result::Result<(), Escape> {
    let number = if depth > DEEPEST_DRAWN { format!("[{depth}] ") } else { String::new() };
    let line = format!("{}{number}{text}", "| ".repeat(depth.min(DEEPEST_DRAWN)));
    terminal::print_lines(vm, &line).map_err(|failure| failure.into_escape(vm))
}
