//! The rules of lifted code, which the interpreter and the C emitter trust:
//!
//! - Every block but the first follows one that leads to it, and gets the values that it takes.
//! - A branch's target and a return point have one predecessor. A block's role fits its edges.
//! - A variable is bound once, before its uses, and `live` has what is read from a block on.
//! - What is saved is live, and has a slot to itself. A frame holds all that is live after its call.
//! - Primitives, closures and known calls get as many operands as they take.
//! - Entries of the table, sites and slots of the closure exist.

use std::collections::BTreeSet;

use thence_runtime::code::*;
use thence_runtime::primitive::flag;

use super::{Checked, ensure};

pub fn check(code: &Code) -> Checked {
    for (index, procedure) in code.procedures.iter().enumerate() {
        let within = |rule| format!("in p{index}, {rule}");
        edges(procedure).map_err(within)?;
        let mut is_bound = vec![false; procedure.names.len()];
        for (label, block) in procedure.blocks.iter().enumerate() {
            variables(procedure, block, &mut is_bound)
                .and_then(|()| frame(procedure, block))
                .and_then(|()| operands(code, procedure, block))
                .map_err(|rule| within(format!("at k{label}, {rule}")))?;
        }
    }
    Ok(())
}

fn edges(Procedure { blocks, rest, .. }: &Procedure) -> Checked {
    let has_parameters = |entry: &Block| entry.parameters.len() > *rest as usize;
    ensure!(blocks.first().is_some_and(has_parameters), "the entry lacks a parameter");
    ensure!(blocks[0].live.is_empty(), "{:?} is used where it may be unbound", blocks[0].live[0]);
    let mut predecessors = vec![Vec::new(); blocks.len()];
    for (index, block) in blocks.iter().enumerate() {
        let passed = match &block.exit {
            Exit::Jump { arguments, .. } => arguments.len(),
            Exit::Call(_) => 1,
            Exit::Branch { .. } | Exit::Return(_) => 0,
        };
        for next in block.exit.successors().map(Label::index) {
            ensure!((1..blocks.len()).contains(&next), "k{index} cannot go to k{next}");
            let taken = blocks[next].parameters.len();
            ensure!(passed == taken, "k{index} passes {passed} to k{next}, which takes {taken}");
            predecessors[next].push(index);
        }
    }
    for (index, (block, sources)) in blocks.iter().zip(predecessors).enumerate().skip(1) {
        let is_in_order = sources.first().is_some_and(|first| *first < index);
        ensure!(is_in_order, "k{index} comes before all that lead to it");
        let is_jump = |source: &usize| matches!(blocks[*source].exit, Exit::Jump { .. });
        ensure!(sources.len() == 1 || sources.iter().all(is_jump), "k{index} is shared");
        let fits = match (block.role, &blocks[sources[0]].exit) {
            (Role::ReturnPoint { call: site, .. }, Exit::Call(call)) => site == call.site,
            (Role::ReturnPoint { .. }, _) | (_, Exit::Call(_)) => false,
            (role, _) => (role == Role::LoopHeader) == (sources[sources.len() - 1] >= index),
        };
        ensure!(fits, "k{index} cannot be {:?}", block.role);
    }
    Ok(())
}

/// With nothing live at the entry, this shows that every path to a use passes the binding.
fn variables(procedure: &Procedure, block: &Block, is_bound: &mut [bool]) -> Checked {
    for var in block.parameters.iter().chain(block.statements.iter().map(|s| &s.target)) {
        ensure!(var.index() < is_bound.len(), "there is no {var:?}");
        ensure!(!std::mem::replace(&mut is_bound[*var], true), "{var:?} is bound twice");
    }
    let later = block.exit.successors().flat_map(|next| &procedure.blocks[next].live).copied();
    let mut live: BTreeSet<Var> = later.chain(block.reads_from(block.statements.len())).collect();
    for statement in block.statements.iter().rev() {
        live.remove(&statement.target);
        live.extend(statement.operands.iter().filter_map(|operand| operand.var()));
    }
    block.parameters.iter().for_each(|var| _ = live.remove(var));
    ensure!(live.iter().eq(&block.live), "expected {live:?} to be live, found {:?}", block.live);
    Ok(())
}

fn frame(procedure: &Procedure, block: &Block) -> Checked {
    ensure!(block.saved.is_sorted(), "what is saved is not sorted");
    let mut taken = BTreeSet::new();
    for var in &block.saved {
        ensure!(block.live.binary_search(var).is_ok(), "{var:?} is saved but not live");
        let slot = procedure.slots.get(var.index()).copied().flatten();
        ensure!(slot.is_some() && taken.insert(slot), "{var:?} has no slot to itself");
    }
    if let Role::ReturnPoint { slots, .. } = block.role {
        ensure!(block.saved == block.live, "the frame lacks a live variable");
        ensure!(taken.last().is_none_or(|last| *last < Some(slots)), "the frame is too small");
    }
    Ok(())
}

fn operands(code: &Code, procedure: &Procedure, block: &Block) -> Checked {
    let other = |id: ProcId| code.procedures.get(id.index());
    for Statement { op, operands, site, .. } in &block.statements {
        let count = operands.len();
        let fits = match *op {
            Op::Primitive(primitive) => {
                !primitive.is(flag::control) && primitive.arity().admits(count)
            }
            Op::Closure(id) => other(id).is_some_and(|made| made.captured.len() == count),
            Op::Captured(slot) => count == 1 && (slot as usize) < procedure.captured.len(),
            Op::Patch(_) => count == 2,
        };
        ensure!(fits, "{op:?} cannot be a statement with {count} operands");
        ensure!(site.index() < code.sites.len(), "there is no {site:?}");
    }
    if let Exit::Call(Call { known, arguments, site, .. }) = &block.exit {
        let takes = |callee: &Procedure| {
            let parameters = callee.blocks.first().map(|entry| entry.parameters.len());
            !callee.rest && parameters == Some(1 + arguments.len())
        };
        ensure!(known.is_none_or(|id| other(id).is_some_and(takes)), "a known call does not fit");
        ensure!(site.index() < code.sites.len(), "there is no {site:?}");
    }
    let in_statements = block.statements.iter().flat_map(|s| s.operands.iter().copied());
    for operand in in_statements.chain(block.exit.operands()) {
        match operand {
            Operand::Table(index) => {
                ensure!((index as usize) < code.classes.len(), "there is no {operand:?}")
            }
            Operand::Immediate(_) => {}
            Operand::Var(_) => {}
        }
    }
    Ok(())
}
