//! A continuation as the user thinks of it: one frame for each call in their code, with variables.

use std::rc::Rc;
use std::sync::Arc;

use thence_runtime::code::Site;
use thence_runtime::control::{self, Mark, MarkKind};
use thence_runtime::source::Span;
use thence_runtime::value::{Closure, Kind};
use thence_runtime::{Handle, Value, Vm};

use super::scopes::Scopes;
use crate::engine::Engine;
use crate::front::instrument::Note;
use crate::ir::Name;
use crate::ir::tree::Local;

/// A runaway recursion has millions, and they are all alike.
const MOST_FRAMES: usize = 1000;

pub struct Frame {
    pub procedure: Option<Name>,
    pub span: Span,
    /// Outermost first. One that another hides is left out.
    pub variables: Vec<(Name, Home)>,
    /// The serial numbers of its innermost and its outermost mark, if it is instrumented.
    pub marks: Option<(i64, i64)>,
}

/// Where a variable's value is.
#[derive(Clone)]
pub enum Home {
    /// An instrumented scope's accessor, and the variable's index.
    Accessor(Handle, usize),
    /// The variable's own cell.
    Cell(Handle),
    /// A copy, which no assignment could reach.
    Copy(Handle),
    OptimisedAway,
}

pub struct Stack {
    /// Innermost first.
    pub frames: Vec<Frame>,
    pub is_cut: bool,
    /// An instrumented procedure has been entered, and has yet to make its first mark.
    pub is_before_mark: bool,
}

impl Home {
    /// `None` if it is gone, or if its definition has not run yet. This is a safepoint.
    pub fn read(&self, vm: &Vm) -> Option<Handle> {
        let value = match self {
            Home::Accessor(accessor, index) => {
                let arguments =
                    [Value::index(*index), Value::FALSE, Value::FALSE].map(Handle::immediate);
                vm.call_unhandled(accessor, &arguments).ok()?
            }
            Home::Cell(cell) => vm.heap.handle(cell.get().as_object(Kind::Cell)?.get(0)),
            Home::Copy(value) => value.clone(),
            Home::OptimisedAway => return None,
        };
        (value.get() != Value::UNBOUND).then_some(value)
    }
}

struct Builder<'a> {
    engine: &'a Engine,
    /// Of forms that ran at top level.
    forms: &'a [Rc<Scopes>],
    definitions: Scopes,
    frames: Vec<Frame>,
    /// Which call the last frame is, if it came from a mark.
    activation: Option<Value>,
}

impl Stack {
    pub fn of(engine: &Engine, continuation: Value, forms: &[Rc<Scopes>]) -> Stack {
        let mut builder = Builder {
            engine,
            forms,
            definitions: Scopes::default(),
            frames: Vec::new(),
            activation: None,
        };
        let (mut previous, mut is_cut) = (None, false);
        for frame in continuation.as_closure().into_iter().flat_map(Closure::frames) {
            if builder.frames.len() > MOST_FRAMES {
                builder.frames.truncate(MOST_FRAMES);
                is_cut = true;
                break;
            }
            match frame.mark(&engine.vm) {
                Some(mark) => builder.add_mark(&mark),
                None => builder.add_frame(frame, previous),
            }
            previous = Some(frame);
        }
        let is_before_mark = builder.frames.first().is_some_and(|frame| {
            let mut known = forms.iter().map(|form| &**form).chain([&builder.definitions]);
            frame.marks.is_none() && known.any(|it| it.is_instrumented_procedure(frame.span))
        });
        Stack { frames: builder.frames, is_cut, is_before_mark }
    }
}

impl Builder<'_> {
    fn add_mark(&mut self, mark: &Mark) {
        let Some(note) =
            Note::of(&self.engine.vm, mark.note.get()).filter(|_| mark.kind != MarkKind::Trace)
        else {
            return;
        };
        // The expression's own frame lies just above its mark, and has the closer place.
        let own = self.frames.pop_if(|frame| {
            let is_within = note.span.contains(frame.span) && !note.is_body;
            frame.marks.is_none() && (is_within || frame.span == note.span)
        });
        if let Some((_, outermost)) = self.frames.last_mut().and_then(|frame| frame.marks.as_mut())
            && self.activation == Some(note.activation)
        {
            *outermost = mark.serial;
            return;
        }
        let mut variables = Vec::new();
        for scope in note.scope.pairs().filter_map(|pair| pair.car().as_pair()) {
            let accessor = self.engine.vm.heap.handle(scope.cdr());
            let local = |name: Value| match name.as_symbol() {
                Some(name) => Some(Local::named(name.name().into())),
                None => Some(Local::introduced(Name::from(&*name.as_string()?.text()))),
            };
            let locals: Vec<_> = scope.car().pairs().filter_map(|pair| local(pair.car())).collect();
            let homes = locals.into_iter().enumerate().rev();
            variables.extend(
                homes.map(|(index, local)| (local, Home::Accessor(accessor.clone(), index))),
            );
        }
        variables.reverse();
        self.activation = Some(note.activation);
        self.frames.push(Frame {
            procedure: note.procedure,
            span: own.map_or(note.span, |frame| frame.span),
            variables: visible(variables),
            marks: Some((mark.serial, mark.serial)),
        });
    }

    /// One frame of the machine stands for each call that was inlined into it.
    fn add_frame(&mut self, frame: control::Frame, previous: Option<control::Frame>) {
        let Some((code, site)) = frame.site(&self.engine.vm) else { return };
        let sites: Vec<&Site> =
            site.with_callers(&code.sites).filter(|site| !site.span.is_none()).collect();
        let failed_here = previous
            .filter(|above| above.is_call_site())
            .and_then(|above| above.site(&self.engine.vm));
        if failed_here.is_some_and(|(other, call)| Arc::ptr_eq(&other, &code) && call == site) {
            self.frames.truncate(self.frames.len().saturating_sub(sites.len()));
        }
        let scopes: Vec<Vec<Local>> = sites.iter().map(|site| self.scope(site.span)).collect();
        let live = frame.locals();
        for (depth, site) in sites.iter().enumerate() {
            let homes = scopes[depth].iter().enumerate().map(|(index, local)| {
                // Names are shared with the code only within one top-level form, which makes them
                // nearly identities. Among equals, both sides list the outermost first.
                let is_it =
                    |other: &Name| local.name().is_some_and(|name| Arc::ptr_eq(name, other));
                let count = |locals: &[Local]| {
                    locals.iter().filter_map(Local::name).filter(|other| is_it(other)).count()
                };
                let in_scope: usize = scopes.iter().map(|scope| count(scope)).sum();
                let outside = count(&scopes[depth][..index])
                    + scopes[depth + 1..].iter().map(|scope| count(scope)).sum::<usize>();
                let kept: Vec<Value> = live
                    .iter()
                    .filter(|(other, _)| is_it(other))
                    .map(|(_, value)| *value)
                    .collect();
                let home = match kept.get(outside).filter(|_| kept.len() == in_scope) {
                    Some(cell) if cell.is(Kind::Cell) => {
                        Home::Cell(self.engine.vm.heap.handle(*cell))
                    }
                    Some(value) => Home::Copy(self.engine.vm.heap.handle(*value)),
                    None => Home::OptimisedAway,
                };
                (local.clone(), home)
            });
            let variables = visible(homes.collect());
            self.frames.push(Frame {
                procedure: site.procedure.clone(),
                span: site.span,
                variables,
                marks: None,
            });
        }
    }

    fn scope(&mut self, span: Span) -> Vec<Local> {
        let known =
            self.forms.iter().find_map(|form| form.at(span)).or_else(|| self.definitions.at(span));
        known.unwrap_or_else(|| {
            self.definitions.add_definition_around(self.engine, span);
            self.definitions.at(span).unwrap_or_default()
        })
    }
}

/// Of the variables with one name: the innermost that the user wrote, or else the innermost.
fn visible(variables: Vec<(Local, Home)>) -> Vec<(Name, Home)> {
    let mut winners = rustc_hash::FxHashMap::default();
    for (index, (local, _)) in variables.iter().enumerate() {
        let winner = winners.entry(local.name()).or_default();
        *winner = (local.is_written(), index).max(*winner);
    }
    let shown = variables.iter().enumerate().filter_map(|(index, (local, home))| {
        let name = local.name()?;
        // The procedure of a `do` loop has a name only for dumps.
        let is_loop = !local.is_written() && &**name == "do";
        (winners[&Some(name)].1 == index && !is_loop).then(|| (name.clone(), home.clone()))
    });
    shown.collect()
}
