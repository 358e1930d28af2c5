//! Folds away what the prompt adds so that globals may be redefined.
//!
//! ```text
//! before: (let t (%unchanged? f f.1)) (if t k1 k2) (cont k1 () (f.1 k3 x)) (cont k2 () ...)
//! after:  (f.1 k3 x)
//! ```
//!
//! What is left is the path that runs while nothing has been redefined, with its names and labels.

use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::is_hidden;
use crate::ir::cps::*;

pub const GUARD: &str = "%unchanged?";
pub const DEFINE: &str = "%global-define!";

pub fn folded(program: &Program) -> Program {
    let (mut folded, mut same) = (program.clone(), FxHashMap::default());
    for function in &mut folded.functions {
        let joins = predecessors(&function.blocks);
        let mut opened = FxHashSet::default();
        for block in &mut function.blocks {
            opened.extend(drop_guard(block));
            drop_hidden_definitions(program, block, &mut same);
        }
        if !opened.is_empty() {
            straighten(&mut function.blocks, &joins, &opened, &mut same);
        }
    }
    let rename = |atom: &mut Atom| {
        while let Some(next) = atom.var().and_then(|var| same.get(&var)) {
            *atom = *next;
        }
    };
    for block in folded.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for statement in &mut block.statements {
            if let Statement::Let(binding) = statement {
                binding.arguments.iter_mut().for_each(rename);
            }
        }
        block.exit.atoms_mut().for_each(rename);
    }
    folded
}

fn as_let(statement: &Statement) -> Option<&Let> {
    if let Statement::Let(binding) = statement { Some(binding) } else { None }
}

/// If the block ends in a guard, makes it jump to where that leads when it holds.
fn drop_guard(block: &mut Block) -> Option<Label> {
    let (guard, &Exit::If { test, yes, .. }) = (as_let(block.statements.last()?)?, &block.exit)
    else {
        return None;
    };
    if guard.primitive.name != GUARD || test != Atom::Var(guard.var) {
        return None;
    }
    let expected = *guard.arguments.last()?;
    block.statements.pop();
    let reads_it =
        |read: &Let| read.primitive.name == "%global-value" && Atom::Var(read.var) == expected;
    block.statements.pop_if(|statement| as_let(statement).is_some_and(reads_it));
    block.exit = Exit::Jump { target: yes, arguments: Vec::new() };
    Some(yes)
}

/// A procedure goes into its hidden global, and is read back for the one that the user sees.
fn drop_hidden_definitions(program: &Program, block: &mut Block, same: &mut FxHashMap<Var, Atom>) {
    let mut defined = FxHashMap::default();
    block.statements.retain(|statement| {
        let Some(Let { var, primitive, arguments, .. }) = as_let(statement) else { return true };
        let value = match (primitive.name, &arguments[..]) {
            (DEFINE, &[Atom::Cell(id), value]) if is_hidden(&program.globals[id]) => {
                defined.insert(id, value);
                Atom::UNSPECIFIED
            }
            ("%global-value", [Atom::Cell(id)]) if defined.contains_key(id) => defined[id],
            _ => return true,
        };
        same.insert(*var, value);
        false
    });
}

/// By block, among those that are reached.
fn predecessors(blocks: &[Block]) -> Vec<usize> {
    let mut counts = vec![0; blocks.len()];
    if !blocks.is_empty() {
        let order = reverse_postorder(blocks.len(), |label| blocks[label].exit.successors());
        let edges = order.into_iter().flat_map(|label| blocks[label].exit.successors());
        edges.for_each(|next| counts[next] += 1);
    }
    counts
}

/// Merges the blocks that stood apart only because of a guard. `before` counted their predecessors.
fn straighten(
    blocks: &mut [Block],
    before: &[usize],
    opened: &FxHashSet<Label>,
    same: &mut FxHashMap<Var, Atom>,
) {
    let now = predecessors(blocks);
    for label in reverse_postorder(blocks.len(), |label| blocks[label].exit.successors()) {
        while let Exit::Jump { target, arguments } = blocks[label].exit.clone()
            && now[target] == 1
            && (before[target] > 1 || opened.contains(&target))
        {
            let spent = Block::new(Vec::new(), Exit::Return(Atom::UNSPECIFIED));
            let next = std::mem::replace(&mut blocks[target], spent);
            same.extend(next.parameters.into_iter().zip(arguments));
            blocks[label].statements.extend(next.statements);
            blocks[label].exit = next.exit;
        }
    }
}
