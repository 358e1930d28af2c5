//! Prints lifted code. Procedures, labels and variables have the numbers that they have in the C.

use lexpr::Value;
use rustc_hash::FxHashMap;
use thence_runtime::code::*;

use super::Unit;
use super::cps::label;
use super::guards::DEFINE;
use super::notation::{Redefinable, at, constant, form, formals, indexed, list, spell, word};
use crate::passes::lift::Lifted;

/// The procedures that hold any of the user's code.
pub fn shown<'a>(unit: &'a Unit, code: &'a Code) -> impl Iterator<Item = ProcId> {
    (0..code.procedures.len()).map(ProcId::new).filter(|id| {
        let procedure = &code.procedures[*id];
        let mut spans = procedure.blocks.iter().flat_map(sites).map(|site| code.sites[site].span);
        unit.shows(procedure.span) || spans.any(|span| unit.shows(span))
    })
}

fn sites(block: &Block) -> impl Iterator<Item = SiteId> {
    let call = if let Exit::Call(call) = &block.exit { Some(call.site) } else { None };
    block.statements.iter().map(|statement| statement.site).chain(call)
}

pub fn procedures(unit: &Unit, lifted: &Lifted) -> Vec<Value> {
    let code = &*lifted.program.code;
    let names = Redefinable::among(lifted.globals.iter().filter(|_| !unit.folds));
    let globals = lifted.globals.iter();
    let cells: FxHashMap<_, _> = globals.map(|g| (g.cell(&unit.engine.vm).get(), g)).collect();
    let entry = |entry: &Entry| match entry {
        Entry::Closure(id) => name(code, *id),
        Entry::Constant(value) => match cells.get(&value.get()) {
            Some(global) => names.global(global),
            None => constant(value.get()),
        },
    };
    let table: Vec<Value> = lifted.program.table.iter().map(entry).collect();
    let printer = |id| Printer { unit, code, table: &table, procedure: &code.procedures[id] };
    shown(unit, code).map(|id: ProcId| printer(id).procedure(name(code, id))).collect()
}

fn name(code: &Code, id: ProcId) -> Value {
    let anonymous = if id.0 == 0 { "toplevel" } else { "lambda" };
    spell(code.procedures[id].name.as_deref().unwrap_or(anonymous), &format!(".p{}", id.0))
}

struct Printer<'a> {
    unit: &'a Unit<'a>,
    code: &'a Code,
    table: &'a [Value],
    procedure: &'a Procedure,
}

impl Printer<'_> {
    fn procedure(&self, name: Value) -> Value {
        let Procedure { blocks, rest, span, .. } = self.procedure;
        let mut items = vec![name, formals(self.vars(&blocks[0].parameters).collect(), *rest)];
        items.extend(self.body(&blocks[0]));
        let has_label = self.labelled();
        for (next, block) in (0..).map(Label).zip(blocks).filter(|(next, _)| has_label[*next]) {
            let header = [label(next), list(self.vars(&block.parameters))];
            let role = match block.role {
                Role::Plain => None,
                Role::LoopHeader => Some(form("loop", self.vars(&block.live))),
                Role::ReturnPoint { slots, .. } => Some(self.frame(block, slots)),
            };
            items.push(form("label", header.into_iter().chain(role).chain(self.body(block))));
        }
        at(*span, form("procedure", items))
    }

    /// What each slot holds.
    fn frame(&self, block: &Block, slots: u32) -> Value {
        let mut frame = vec![word("_"); slots as usize];
        block.live.iter().for_each(|var| frame[self.procedure.slot(*var)] = self.var(*var));
        form("frame", frame)
    }

    /// Where a block goes on if it ends in a guard that is folded.
    fn past_guard(&self, block: &Block) -> Option<Label> {
        block.cold_successor().filter(|_| self.unit.folds).and(block.exit.successors().next())
    }

    /// By block: whether an exit that is shown names it.
    fn labelled(&self) -> Vec<bool> {
        let blocks = &self.procedure.blocks;
        let (mut labelled, mut pending) = (vec![false; blocks.len()], vec![Label(0)]);
        while let Some(label) = pending.pop() {
            let is_new = |next: &Label| !std::mem::replace(&mut labelled[*next], true);
            match self.past_guard(&blocks[label]) {
                Some(next) => pending.push(next),
                None => pending.extend(blocks[label].exit.successors().filter(is_new)),
            }
        }
        labelled
    }

    fn body(&self, first: &Block) -> Vec<Value> {
        let (mut statements, mut block) = (Vec::from_iter(&first.statements), first);
        while let Some(next) = self.past_guard(block) {
            block = &self.procedure.blocks[next];
            statements.pop();
            statements.extend(&block.statements);
        }
        // A definition at the prompt stores into a hidden global first.
        let defined = |statement: &Statement| match statement.op {
            Op::Primitive(primitive) if primitive.name == DEFINE && self.unit.folds => {
                Some(self.operands(&statement.operands).collect::<Vec<_>>())
            }
            _ => None,
        };
        let is_repeated = |index: usize| {
            let next = || statements.get(index + 1).and_then(|next| defined(next));
            defined(statements[index]).is_some_and(|operands| Some(operands) == next())
        };
        let shown = (0..statements.len()).filter(|index| !is_repeated(*index));
        shown
            .map(|index| self.statement(statements[index]))
            .chain([self.exit(&block.exit)])
            .collect()
    }

    fn statement(&self, Statement { target, op, operands, site }: &Statement) -> Value {
        let head = match *op {
            Op::Primitive(primitive) => vec![word(primitive.name)],
            Op::Closure(id) => vec![word("closure"), name(self.code, id)],
            Op::Captured(slot) => vec![word("captured"), slot.into()],
            Op::Patch(slot) => vec![word("patch"), slot.into()],
        };
        let span = match *op {
            Op::Closure(id) => self.code.procedures[id].span,
            _ => self.unit.place(&self.code.sites, *site),
        };
        let value = list(head.into_iter().chain(self.operands(operands)));
        at(span, form("let", [self.var(*target), value]))
    }

    fn exit(&self, exit: &Exit) -> Value {
        match exit {
            Exit::Jump { target, arguments } => {
                form("jump", [label(*target)].into_iter().chain(self.operands(arguments)))
            }
            Exit::Branch { test, yes, no } => {
                form("if", [self.operand(*test), label(*yes), label(*no)])
            }
            Exit::Return(value) => form("return", [self.operand(*value)]),
            Exit::Call(Call { callee, known, arguments, return_to, site }) => {
                let head = [self.operand(*callee), return_to.map_or(word("return"), label)];
                let keyword = if known.is_some() { "call-known" } else { "call" };
                let call = form(keyword, head.into_iter().chain(self.operands(arguments)));
                at(self.unit.place(&self.code.sites, *site), call)
            }
        }
    }

    fn var(&self, var: Var) -> Value {
        match var == self.procedure.blocks[0].parameters[0] {
            true => word("self"),
            false => indexed(&self.procedure.names[var], var.index()),
        }
    }

    fn vars(&self, vars: &[Var]) -> impl Iterator<Item = Value> {
        vars.iter().map(|var| self.var(*var))
    }

    fn operand(&self, operand: Operand) -> Value {
        match operand {
            Operand::Var(var) => self.var(var),
            Operand::Immediate(value) => constant(value.value()),
            Operand::Table(index) => self.table[index as usize].clone(),
        }
    }

    fn operands(&self, operands: &[Operand]) -> impl Iterator<Item = Value> {
        operands.iter().map(|operand| self.operand(*operand))
    }
}
