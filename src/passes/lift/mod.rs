//! Lifting: every function becomes a first-order procedure, with its own variables.
//!
//! A closure is now made and read by explicit statements. A recursive group is allocated first and
//! tied afterwards. Every `if` and every call gets successors of its own, and then `lay_out` lays
//! out the stack frames, which no later step may change.

mod origins;
mod raises;

use std::sync::Arc;

use raises::Raise;
use rustc_hash::FxHashMap;
use thence_runtime::code::origins::{Layout, Origin};
use thence_runtime::code::*;
use thence_runtime::value::Immediate;
use thence_runtime::{Handle, Primitive, Value, Vm};

use super::lower;
use crate::ir::global::{Global, Knowledge, Stable};
use crate::ir::{closed, cps};

/// A program, and the globals whose cells it uses.
pub struct Lifted {
    pub program: Program,
    pub globals: Vec<Global>,
}

pub fn lift(vm: &Vm, closed: &closed::Program) -> Lifted {
    let mut ids = vec![ProcId(0); closed.cps.functions.len()];
    closed
        .order
        .iter()
        .enumerate()
        .for_each(|(index, function)| ids[*function] = ProcId::new(index));
    let mut unit = UnitLifter {
        vm,
        closed,
        ids,
        table: Vec::new(),
        indices: FxHashMap::default(),
        globals: Vec::new(),
        sites: Vec::new(),
        site_ids: vec![None; closed.cps.sites.len()],
        vars: vec![None; closed.cps.names.len()],
        layouts: Vec::new(),
        raisers: Vec::new(),
    };
    let procedures = closed.order.iter().map(|function| unit.procedure(*function)).collect();
    let origins = unit.origins();
    let class = |entry: &Entry| match entry {
        Entry::Constant(constant) => Classes::of(constant.get()),
        Entry::Closure(_) => Classes::OTHER,
    };
    let code = Code {
        procedures,
        sites: unit.sites,
        classes: unit.table.iter().map(class).collect(),
        origins,
    };
    Lifted { program: Program { code: Arc::new(code), table: unit.table }, globals: unit.globals }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// No collection happens during the pass, so an address identifies an object.
    Object(Value),
    Closure(ProcId),
}

struct UnitLifter<'a> {
    vm: &'a Vm,
    closed: &'a closed::Program,
    ids: Vec<ProcId>,
    table: Vec<Entry>,
    indices: FxHashMap<Key, u32>,
    globals: Vec<Global>,
    sites: Vec<Site>,
    site_ids: Vec<Option<SiteId>>,
    /// Each variable's new self, in the procedure that binds it.
    vars: Vec<Option<Var>>,
    layouts: Vec<Layout>,
    /// The primitives that raise, and the cells of the globals that are likely to hold one.
    raisers: Vec<(Operand, &'static Primitive)>,
}

impl UnitLifter<'_> {
    fn entry(&mut self, key: Key, make: impl FnOnce() -> Entry) -> Operand {
        Operand::Table(*self.indices.entry(key).or_insert_with(|| {
            self.table.push(make());
            self.table.len() as u32 - 1
        }))
    }

    fn object(&mut self, object: &Handle) -> Operand {
        self.entry(Key::Object(object.get()), || Entry::Constant(object.clone()))
    }

    /// Keeps only the sites that the code still mentions.
    fn site(&mut self, old: cps::SiteId) -> SiteId {
        self.site_ids[old].unwrap_or_else(|| {
            let site = &self.closed.cps.sites[old];
            let site = Site { caller: site.caller.map(|caller| self.site(caller)), ..site.clone() };
            self.sites.push(site);
            *self.site_ids[old].insert(SiteId::new(self.sites.len() - 1))
        })
    }

    fn procedure(&mut self, id: cps::FunId) -> Procedure {
        let closed = self.closed;
        let (function, captured) = (&closed.cps.functions[id], &closed.captured[id]);
        let (span, scope) = (function.info.span, function.scope);
        let procedure = closed.cps.origins.lambda(scope).and_then(|(_, it)| it.shown_as.clone());
        self.sites.push(Site { span, procedure, caller: None, scope });
        let site = SiteId::new(self.sites.len() - 1);
        let mut lifter = Lifter {
            unit: self,
            function,
            captured,
            site,
            names: vec![None],
            origins: vec![Some(function.var.into())],
            statements: Vec::new(),
            loaded: Vec::new(),
        };
        let (blocks, variables) = (lifter.blocks(), lifter.origins);
        let mut procedure = Procedure {
            name: function.info.name.clone(),
            span: function.info.span,
            rest: function.info.rest,
            captured: captured.iter().map(|var| closed.cps.names[*var].clone()).collect(),
            names: lifter.names,
            slots: Vec::new(),
            blocks,
        };
        sort_blocks(&mut procedure.blocks);
        lay_out(&mut procedure);
        if closed.cps.is_for_prompt {
            raises::keep_variables(&mut procedure, |block| self.raise(block));
        }
        let captured = captured.iter().map(|var| Origin::from(*var)).collect();
        self.layouts.push(Layout { entry: scope, variables, captured });
        procedure
    }

    /// Whether a block of the user's code ends by raising.
    fn raise(&mut self, block: &Block) -> Option<Raise> {
        let Exit::Call(call) = &block.exit else { return None };
        let read = block.statements.last().filter(|last| call.callee == Operand::Var(last.target));
        let (callee, is_global) = match read {
            Some(Statement { op: Op::Primitive(op), operands, .. })
                if op.name == "%global-value" =>
            {
                (operands[0], true)
            }
            _ => (call.callee, false),
        };
        let primitive = self.raisers.iter().find(|(raiser, _)| *raiser == callee)?.1;
        (!self.sites[call.site].span.is_none()).then(|| match is_global {
            true => Raise::IfStill(self.object(&self.vm.primitive_closure(primitive))),
            false => Raise::Surely,
        })
    }

    fn note_raiser(&mut self, operand: Operand, primitive: &'static Primitive) -> Operand {
        if lower::raises(primitive) && !self.raisers.contains(&(operand, primitive)) {
            self.raisers.push((operand, primitive));
        }
        operand
    }
}

/// The closure of the running procedure.
const SELF: Var = Var(0);
/// How many captured variables a block remembers having read.
const MOST_LOADED: usize = 16;

struct Lifter<'a, 'b> {
    unit: &'a mut UnitLifter<'b>,
    function: &'a cps::Function,
    captured: &'a [cps::Var],
    /// For statements that have no place of their own.
    site: SiteId,
    names: Vec<Option<Name>>,
    origins: Vec<Option<Origin>>,
    statements: Vec<Statement>,
    /// Captured variables that have been read on the way to this point, since the last call or join.
    loaded: Vec<(cps::Var, Var)>,
}

fn block(role: Role, parameters: Vec<Var>, statements: Vec<Statement>, exit: Exit) -> Block {
    Block { role, parameters, live: Vec::new(), saved: Vec::new(), statements, exit }
}

fn sort_blocks(blocks: &mut Vec<Block>) {
    let order = cps::reverse_postorder(blocks.len(), |label| blocks[label].exit.successors());
    let mut new = vec![Label(0); blocks.len()];
    order.iter().enumerate().for_each(|(index, label)| new[*label] = Label::new(index));
    let mut old: Vec<Option<Block>> = blocks.drain(..).map(Some).collect();
    blocks.extend(order.iter().filter_map(|label| old[*label].take()));
    for block in blocks {
        match &mut block.exit {
            Exit::Jump { target, .. } | Exit::Call(Call { return_to: Some(target), .. }) => {
                *target = new[*target]
            }
            Exit::Branch { yes, no, .. } => (*yes, *no) = (new[*yes], new[*no]),
            Exit::Call(_) | Exit::Return(_) => {}
        }
    }
}

impl Lifter<'_, '_> {
    /// Blocks keep their labels, and those that split an edge come after them.
    fn blocks(&mut self) -> Vec<Block> {
        let source = &self.function.blocks;
        let order = cps::reverse_postorder(source.len(), |label| source[label].exit.successors());
        let mut predecessors = vec![0; source.len()];
        order
            .iter()
            .flat_map(|label| source[*label].exit.successors())
            .for_each(|next| predecessors[next] += 1);

        let unreached =
            || block(Role::Plain, Vec::new(), Vec::new(), Exit::Return(Operand::Var(SELF)));
        let mut blocks: Vec<Block> = source.iter().map(|_| unreached()).collect();
        let mut inherited = vec![None; source.len()];
        let mut everywhere = Vec::new();
        for &label in &order {
            let old = &source[label];
            self.loaded = inherited[label].take().unwrap_or_else(|| everywhere.clone());
            let own = (label == cps::ENTRY).then_some(SELF);
            let parameters =
                own.into_iter().chain(old.parameters.iter().map(|var| self.bind(*var))).collect();
            if label == cps::ENTRY && self.is_leaf_loop(&order) {
                self.captured.iter().for_each(|var| _ = self.var(*var));
                everywhere = self.loaded.clone();
            }
            old.statements.iter().for_each(|statement| self.statement(statement));

            let mut exit = self.exit(&old.exit);
            let mut own_successor = |target: &mut Label, role: Role, this: &mut Self| {
                if predecessors[*target] > 1 {
                    let parameters =
                        if role == Role::Plain { Vec::new() } else { vec![this.fresh(None)] };
                    let arguments = parameters.iter().map(|var| Operand::Var(*var)).collect();
                    blocks.push(block(
                        role,
                        parameters,
                        Vec::new(),
                        Exit::Jump { target: *target, arguments },
                    ));
                    *target = Label::new(blocks.len() - 1);
                } else if role == Role::Plain {
                    inherited[*target] = Some(this.loaded.clone());
                } else {
                    blocks[*target].role = role;
                }
            };
            match &mut exit {
                Exit::Branch { yes, no, .. } => [yes, no]
                    .into_iter()
                    .for_each(|target| own_successor(target, Role::Plain, self)),
                Exit::Call(Call { return_to: Some(target), site, .. }) => {
                    own_successor(target, Role::ReturnPoint { slots: 0, call: *site }, self)
                }
                _ => {}
            }
            blocks[label] =
                block(blocks[label].role, parameters, std::mem::take(&mut self.statements), exit);
        }
        blocks
    }

    /// Whether the function loops and needs no frame to do so. It then reads its closure only once.
    fn is_leaf_loop(&self, order: &[Label]) -> bool {
        let blocks = &self.function.blocks;
        let mut seen = vec![false; blocks.len()];
        let mut loops = false;
        for &label in order {
            seen[label] = true;
            for next in blocks[label].exit.successors() {
                loops |= seen[next];
                if blocks[label].call().is_some()
                    && !matches!(blocks[next].exit, cps::Exit::Return(_))
                {
                    return false;
                }
            }
        }
        loops && self.captured.len() <= MOST_LOADED
    }

    fn fresh(&mut self, old: Option<cps::Var>) -> Var {
        self.names.push(old.and_then(|old| self.unit.closed.cps.names[old].clone()));
        self.origins.push(old.map(Origin::from));
        Var::new(self.names.len() - 1)
    }

    fn bind(&mut self, old: cps::Var) -> Var {
        let var = self.fresh(Some(old));
        *self.unit.vars[old].insert(var)
    }

    fn var(&mut self, old: cps::Var) -> Operand {
        if let Some(function) = self.unit.closed.static_function(old) {
            let id = self.unit.ids[function];
            return self.unit.entry(Key::Closure(id), || Entry::Closure(id));
        }
        if old == self.function.var {
            return Operand::Var(SELF);
        }
        let Ok(slot) = self.captured.binary_search(&old) else {
            return Operand::Var(
                self.unit.vars[old].expect("a variable is bound before it is used"),
            );
        };
        if let Some((_, var)) = self.loaded.iter().find(|(loaded, _)| *loaded == old) {
            return Operand::Var(*var);
        }
        let target = self.fresh(Some(old));
        self.push(target, Op::Captured(slot as u32), vec![Operand::Var(SELF)]);
        if self.loaded.len() < MOST_LOADED {
            self.loaded.push((old, target));
        }
        Operand::Var(target)
    }

    fn atom(&mut self, atom: cps::Atom) -> Operand {
        let (vm, program) = (self.unit.vm, &self.unit.closed.cps);
        match atom {
            cps::Atom::Var(var) => self.var(var),
            cps::Atom::Immediate(value) => Operand::Immediate(Immediate::new(value)),
            cps::Atom::Constant(id) => self.unit.object(&program.constants[id]),
            cps::Atom::Primitive(primitive) => {
                let operand = self.unit.object(&vm.primitive_closure(primitive));
                self.unit.note_raiser(operand, primitive)
            }
            cps::Atom::Cell(id) => {
                let (global, entries) = (&program.globals[id], self.unit.table.len());
                let operand = self.unit.object(&global.cell(vm));
                if self.unit.table.len() > entries {
                    self.unit.globals.push(global.clone());
                    if let Knowledge::Likely(likely) = global.knowledge()
                        && let Stable::Primitive(primitive) = likely.resolve()
                    {
                        self.unit.note_raiser(operand, primitive);
                    }
                }
                operand
            }
        }
    }

    fn atoms(&mut self, atoms: &[cps::Atom]) -> Vec<Operand> {
        atoms.iter().map(|atom| self.atom(*atom)).collect()
    }

    fn push(&mut self, target: Var, op: Op, operands: Vec<Operand>) {
        self.statements.push(Statement { target, op, operands, site: self.site });
    }

    fn statement(&mut self, statement: &cps::Statement) {
        match statement {
            cps::Statement::Let(binding) => {
                let (operands, site) =
                    (self.atoms(&binding.arguments), self.unit.site(binding.site));
                let target = self.bind(binding.var);
                self.statements.push(Statement {
                    target,
                    op: Op::Primitive(binding.primitive),
                    operands,
                    site,
                });
            }
            cps::Statement::Fix(group) => self.fix(group),
        }
    }

    fn fix(&mut self, group: &[cps::FunId]) {
        let closed = self.unit.closed;
        let made =
            || group.iter().copied().filter(|function| !closed.captured[*function].is_empty());
        let mut unmade: rustc_hash::FxHashSet<cps::Var> =
            made().map(|function| closed.cps.functions[function].var).collect();
        let mut patches = Vec::new();
        for function in made() {
            let own = closed.cps.functions[function].var;
            let mut operands = Vec::new();
            for (slot, var) in closed.captured[function].iter().enumerate() {
                if unmade.contains(var) {
                    patches.push((own, slot as u32, *var));
                    operands.push(Operand::Immediate(Immediate::new(Value::FALSE)));
                } else {
                    operands.push(self.var(*var));
                }
            }
            let target = self.bind(own);
            self.push(target, Op::Closure(self.unit.ids[function]), operands);
            unmade.remove(&own);
        }
        for (closure, slot, var) in patches {
            let (operands, target) = (vec![self.var(closure), self.var(var)], self.fresh(None));
            self.push(target, Op::Patch(slot), operands);
        }
    }

    fn exit(&mut self, exit: &cps::Exit) -> Exit {
        match exit {
            cps::Exit::Jump { target, arguments } => {
                Exit::Jump { target: *target, arguments: self.atoms(arguments) }
            }
            cps::Exit::If { test, yes, no } => {
                Exit::Branch { test: self.atom(*test), yes: *yes, no: *no }
            }
            cps::Exit::Return(value) => Exit::Return(self.atom(*value)),
            cps::Exit::Call(call) => {
                let closed = self.unit.closed;
                let known =
                    call.callee.var().and_then(|var| closed.function_of[var]).filter(|function| {
                        let function = &closed.cps.functions[*function];
                        !function.info.rest && function.parameters().len() == call.arguments.len()
                    });
                Exit::Call(Call {
                    callee: self.atom(call.callee),
                    known: known.map(|function| self.unit.ids[function]),
                    arguments: self.atoms(&call.arguments),
                    return_to: exit.successors().next(),
                    site: self.unit.site(call.site),
                })
            }
        }
    }
}
