//! One lifted procedure at one moment, and the values of the source's variables that it has then.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use thence_runtime::code::origins::{Holder, Layout, Origin, Origins, Variable};
use thence_runtime::code::*;
use thence_runtime::control::{self, Evidence, Suspension};
use thence_runtime::value::Kind;
use thence_runtime::{Handle, Value, Vm};

use super::frames::Home;
use super::origins::{Found, Place, contents};
use super::scopes::Scopes;
use crate::engine::Engine;
use crate::front::expand::Evaluator;

pub(super) struct Moment {
    pub unit: Pinned,
    /// The procedure, and what it is about to do. A call that failed may not tell.
    pub at: Option<(ProcId, Position)>,
    pub site: SiteId,
    values: FxHashMap<Origin, Handle>,
    /// What the cells that were removed would hold.
    contents: Vec<(Holder, Found)>,
    /// The cell of each procedure that has been made from its source.
    pub remade: RefCell<FxHashMap<Place, Handle>>,
    pub forms: Vec<Rc<Scopes>>,
    pub engine: Weak<dyn Evaluator>,
}

/// The calls of a procedure, each with its position.
pub(super) fn calls(code: &Procedure) -> impl Iterator<Item = (Position, &Call)> {
    (0..).map(Label).zip(&code.blocks).filter_map(|(label, block)| match &block.exit {
        Exit::Call(call) => Some((Position { label, index: block.statements.len() as u32 }, call)),
        _ => None,
    })
}

impl Moment {
    pub fn new(engine: &Engine, forms: &[Rc<Scopes>], unit: &Rc<Unit>, site: SiteId) -> Moment {
        Moment {
            unit: unit.pin(&engine.vm),
            at: None,
            site,
            values: FxHashMap::default(),
            contents: Vec::new(),
            remade: RefCell::default(),
            forms: forms.to_vec(),
            engine: engine.shared(),
        }
    }

    /// Of a frame of lifted code, with the evidence of a failure in it.
    pub fn of_frame(
        engine: &Engine,
        forms: &[Rc<Scopes>],
        frame: control::Frame,
        evidence: Option<Evidence>,
    ) -> Option<Moment> {
        let (vm, Suspension { unit, id, position, live }) = (&engine.vm, frame.suspension()?);
        let (code, site) = (&unit.code.procedures[id], frame.site(vm).map(|(_, site)| site));
        let mut moment = Moment::new(engine, forms, &unit, site.unwrap_or(SiteId(0)));
        moment.at = Some((id, position));
        live.into_iter().for_each(|(var, value)| moment.learn(vm, var, value));
        match evidence {
            Some(Evidence::Variables(held)) => {
                held.into_iter().for_each(|(var, value)| moment.learn(vm, var, value))
            }
            Some(Evidence::Operands(operands)) => {
                let own = calls(code).find(|(_, call)| call.return_to == Some(position.label));
                own.inspect(|(_, call)| moment.learn_operands(vm, call, &operands));
            }
            None => {}
        }
        if frame.descriptor().procedure().is_none() {
            moment.site = moment.next_site(vm, code, position).or(site)?;
        }
        Some(moment.settled())
    }

    /// Of a tail call that has failed, and so has no frame.
    pub fn of_call(
        engine: &Engine,
        forms: &[Rc<Scopes>],
        (unit, site): (Rc<Unit>, SiteId),
        evidence: Option<Evidence>,
    ) -> Moment {
        let mut moment = Moment::new(engine, forms, &unit, site);
        let procedures = (0..).map(ProcId).zip(&unit.code.procedures);
        let mut all = procedures
            .flat_map(|(id, code)| calls(code).map(move |(at, call)| ((id, at), call)))
            .filter(|(_, call)| call.site == site && call.return_to.is_none());
        if let Some((at, call)) = all.next() {
            moment.at = Some(at);
            if let (Some(Evidence::Operands(operands)), None) = (evidence, all.next()) {
                moment.learn_operands(&engine.vm, call, &operands)
            }
        }
        moment.settled()
    }

    fn settled(mut self) -> Moment {
        let sites = self.site.with_callers(&self.code().sites);
        self.contents = sites.flat_map(|site| contents(self.origins(), site.scope)).collect();
        self
    }

    pub fn code(&self) -> &Code {
        &self.unit.unit.code
    }

    pub fn origins(&self) -> &Origins {
        &self.code().origins
    }

    pub fn layout(&self) -> Option<&Layout> {
        self.origins().layouts.get(self.at?.0.index())
    }

    /// Where a procedure that has stopped between statements goes on. Reading its closure, making
    /// one and jumping have no place in the source, so it is as far as the next step that has.
    fn next_site(&mut self, vm: &Vm, code: &Procedure, start: Position) -> Option<SiteId> {
        let (mut label, mut index) = (start.label, start.index as usize);
        let (unit, entry) = (self.unit.unit.clone(), self.layout()?.entry);
        let sites = &unit.code.sites;
        let is_entry = |site: &Site| site.scope == entry && site.span == code.span;
        let entry =
            sites.iter().position(|it| is_entry(it) && it.caller.is_none()).map(SiteId::new);
        for _ in 0..code.blocks.len() {
            let block = &code.blocks[label];
            let steps = block.statements[index..].iter();
            let own = steps.filter(|it| matches!(it.op, Op::Primitive(_))).map(|it| it.site).next();
            let call = if let Exit::Call(call) = &block.exit { Some(call.site) } else { None };
            if let Some(site) = own.or(call) {
                // The cells of its parameters are yet to be made.
                let span = sites[site].span;
                let is_prologue = label.0 == 0 && (span == code.span || span.is_none());
                return entry.filter(|_| is_prologue).or(Some(site));
            }
            (label, index) = match (&block.exit, block.role) {
                (_, Role::ReturnPoint { call, .. }) => return Some(call),
                (Exit::Branch { yes, .. }, _) => (*yes, 0),
                (Exit::Jump { target, arguments }, _) => {
                    self.pass(vm, &code.blocks[*target].parameters, arguments);
                    (*target, 0)
                }
                _ => break,
            };
        }
        entry
    }

    fn pass(&mut self, vm: &Vm, parameters: &[Var], arguments: &[Operand]) {
        let value = |operand: &Operand| match *operand {
            Operand::Var(var) => self.value_of(var),
            Operand::Immediate(value) => Some(value.value()),
            Operand::Table(index) => Some(self.unit.unit.table()[index as usize]),
        };
        let values: Vec<Option<Value>> = arguments.iter().map(value).collect();
        for (var, value) in parameters.iter().zip(values) {
            self.origin(*var).and_then(|origin| self.values.remove(&origin));
            value.inspect(|value| self.learn(vm, *var, *value));
        }
    }

    fn learn_operands(&mut self, vm: &Vm, call: &Call, values: &[Value]) {
        let operands = [&call.callee].into_iter().chain(&call.arguments);
        for (operand, value) in operands.zip(values) {
            operand.var().inspect(|var| self.learn(vm, *var, *value));
        }
    }

    fn origin(&self, var: Var) -> Option<Origin> {
        *self.layout()?.variables.get(var.index())?
    }

    /// The closure of a known function also tells the values of the variables that it holds.
    pub fn learn(&mut self, vm: &Vm, var: Var, value: Value) {
        let unit = self.unit.unit.clone();
        let mut pending: Vec<_> =
            self.origin(var).map(|origin| (origin, value)).into_iter().collect();
        while let Some((origin, value)) = pending.pop() {
            if self.values.contains_key(&origin) {
                continue;
            }
            self.values.insert(origin, vm.heap.handle(value));
            if let Some(closure) = value.as_closure()
                && let Some(procedure) = closure.descriptor().procedure()
                && Rc::ptr_eq(&procedure.unit(), &unit)
                && let Some(layout) = unit.code.origins.layouts.get(procedure.id.index())
                && layout.variables.first() == Some(&Some(origin))
            {
                pending.extend(layout.captured.iter().copied().zip(closure.iter()));
            }
        }
    }

    pub fn value_of(&self, var: Var) -> Option<Value> {
        Some(self.values.get(&self.origin(var)?)?.get())
    }

    pub fn held_by(&self, vm: &Vm, holder: Holder) -> Option<Handle> {
        match holder {
            Holder::Var(origin) => self.values.get(&origin).cloned(),
            Holder::Immediate(value) => Some(Handle::immediate(value.value())),
            Holder::Primitive(primitive) => Some(vm.primitive_closure(primitive)),
            Holder::Constant(index) => {
                Some(vm.heap.handle(*self.unit.unit.table().get(index as usize)?))
            }
            Holder::Closure(_) | Holder::Lost => None,
        }
    }

    /// Where a variable that is in scope at `place` is.
    pub fn home(self: &Rc<Self>, vm: &Vm, place: &Place, variable: &Variable) -> Home {
        let (mut found, mut cells) = (place.find(self.origins(), variable.holder), variable.cells);
        while cells > 0
            && let Some((_, content)) = self.contents.iter().find(|(cell, _)| *cell == found.0)
        {
            (found, cells) = (content.clone(), cells - 1);
        }
        let Some(mut held) = self.held_by(vm, found.0) else {
            return found.1.map_or(Home::OptimisedAway, |entry| Home::remade(self, entry));
        };
        // An internal definition that is also assigned has a cell within its cell.
        while let Some(cell) = held.get().as_object(Kind::Cell).filter(|_| cells > 0) {
            if cells == 1 {
                return Home::Cell(held);
            }
            (held, cells) = (vm.heap.handle(cell.get(0)), cells - 1);
        }
        Home::Copy(held)
    }
}
