//! Jump threading: a jump to a block that only passes control on takes that block's exit.
//!
//! ```text
//! before: (if a k1 k2)  (cont k1 () (j b))  (cont k2 () (j #f))  (cont j (t) (if t yes no))
//! after:  (if a k1 no)  (cont k1 () (if b yes no))
//! ```
//!
//! This is what turns `and`, `or` and inlined predicates into plain branches.

use thence_runtime::Value;
use thence_runtime::code::origins::Origins;

use super::census::Census;
use super::flow;
use crate::ir::cps::*;

pub fn run(program: &mut Program) -> bool {
    let census = Census::of_swept(program);
    let mut changed = false;
    for &id in &census.order {
        let function = &mut program.functions[id];
        if thread(&mut function.blocks, &census.uses, &mut program.origins) {
            flow::tidy(function);
            changed = true;
        }
    }
    changed
}

fn thread(blocks: &mut [Block], uses: &[u32], origins: &mut Origins) -> bool {
    // Its parameters must be used by its exit alone, and it must not head a loop.
    let mut is_relay: Vec<bool> = blocks
        .iter()
        .map(|block| {
            let in_exit = |parameter: Var| {
                block.exit.atoms().filter(|atom| *atom == Atom::Var(parameter)).count()
            };
            block.statements.is_empty()
                && block.call().is_none()
                && block.parameters.len() <= 4
                && block
                    .parameters
                    .iter()
                    .all(|parameter| in_exit(*parameter) == uses[*parameter] as usize)
        })
        .collect();
    for (label, block) in (0..).map(Label).zip(blocks.iter()) {
        block
            .exit
            .successors()
            .filter(|next| *next <= label)
            .for_each(|header| is_relay[header] = false);
    }

    let mut changed = false;
    // What its remaining edges pass is no longer all that the parameters stand for.
    let mut pass_by = |relay: &Block| {
        relay.parameters.iter().for_each(|var| origins.abandon((*var).into()));
        changed = true;
    };
    // Backwards, so that a chain of relays collapses in one pass.
    for label in (0..blocks.len()).rev().map(Label::new) {
        if let Exit::Jump { target, arguments } = &blocks[label].exit
            && is_relay[*target]
        {
            pass_by(&blocks[*target]);
            blocks[label].exit = bypass(&blocks[*target], arguments);
        }
        if !matches!(blocks[label].exit, Exit::Jump { .. }) {
            let mut exit =
                std::mem::replace(&mut blocks[label].exit, Exit::Return(Atom::UNSPECIFIED));
            exit.relabel(|next| match &blocks[next] {
                Block { parameters, exit: Exit::Jump { target, arguments }, .. }
                    if is_relay[next]
                        && arguments
                            .iter()
                            .copied()
                            .eq(parameters.iter().copied().map(Atom::Var)) =>
                {
                    pass_by(&blocks[next]);
                    *target
                }
                _ => next,
            });
            blocks[label].exit = exit;
        }
    }
    changed
}

/// The exit of `relay`, as it is for these arguments.
fn bypass(relay: &Block, arguments: &[Atom]) -> Exit {
    let mut exit = relay.exit.clone();
    for atom in exit.atoms_mut() {
        if let Some(index) =
            relay.parameters.iter().position(|parameter| Atom::Var(*parameter) == *atom)
        {
            *atom = arguments[index];
        }
    }
    match exit {
        Exit::If { test: Atom::Immediate(value), yes, no } => Exit::Jump {
            target: if value == Value::FALSE { no } else { yes },
            arguments: Vec::new(),
        },
        exit => exit,
    }
}
