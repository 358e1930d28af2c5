//! Inlining: a call of a small function becomes a copy of its body.
//!
//! A function that is given a known procedure may be larger, since the copy then calls that
//! procedure directly. This is how `(for-each (lambda ...) list)` becomes a plain loop.

use super::census::{self, Census};
use super::{copy, flow};
use crate::ir::cps::*;

/// Sizes in statements and exits.
const SMALL: usize = 16;
const SMALL_GIVEN_PROCEDURE: usize = 60;
const SMALL_TO_UNROLL: usize = 24;
const MOST_FOR_HOST: usize = 600;

pub fn run(program: &mut Program) -> bool {
    let census = Census::of(program);
    let mut changed = false;
    // Callees first, so that their size is final. The top-level form runs once and gains nothing.
    for &host in census.order[1..].iter().rev() {
        changed |= inline_into(program, host, |program, call| {
            let id = census.callee(program, call).filter(|id| *id != host)?;
            let is_procedure = |atom: &Atom| {
                matches!(atom, Atom::Primitive(_)) || census.function(*atom).is_some()
            };
            let most =
                if call.arguments.iter().any(is_procedure) { SMALL_GIVEN_PROCEDURE } else { SMALL };
            let function = &program.functions[id];
            weigh(program, id, [function.var, program.functions[host].var], most).map(|_| id)
        });
    }
    changed
}

/// Inlines a small recursive function into itself once, which halves its calls.
pub fn unroll(program: &mut Program) -> bool {
    let mut changed = false;
    for host in Census::of(program).order {
        let function = &program.functions[host];
        let is_own = |call: &Call| {
            call.callee == Atom::Var(function.var) && function.arity().admits(call.arguments.len())
        };
        let calls = || function.blocks.iter().filter_map(Block::call);
        let is_leaf_but_for_itself =
            calls().all(|call| is_own(call) || matches!(call.callee, Atom::Primitive(_)));
        if census::size(&function.blocks) <= SMALL_TO_UNROLL
            && is_leaf_but_for_itself
            && function.children().next().is_none()
        {
            let own: Vec<SiteId> = calls()
                .filter(|call| is_own(call) && call.continuation != Continuation::Return)
                .map(|call| call.site)
                .collect();
            let var = Atom::Var(function.var);
            changed |= inline_into(program, host, |_, call| {
                (call.callee == var && own.contains(&call.site)).then_some(host)
            });
        }
    }
    changed
}

/// What is left of `budget` after the function and those within it. None if that is nothing, or if
/// it mentions one of `recursive`.
fn weigh(program: &Program, id: FunId, recursive: [Var; 2], budget: usize) -> Option<usize> {
    let function = &program.functions[id];
    let left = budget.checked_sub(function.blocks.len())?;
    let left = left.checked_sub(census::size(&function.blocks) - function.blocks.len())?;
    let mut mentioned = function.blocks.iter().flat_map(Block::atoms).filter_map(Atom::var);
    if mentioned.any(|var| recursive.contains(&var)) {
        return None;
    }
    function.children().try_fold(left, |left, child| weigh(program, child, recursive, left))
}

/// Inlines the calls for which `choose` gives a function, but none of those in the copies.
fn inline_into(
    program: &mut Program,
    host: FunId,
    choose: impl Fn(&Program, &Call) -> Option<FunId>,
) -> bool {
    let blocks = &program.functions[host].blocks;
    let mut room = MOST_FOR_HOST.saturating_sub(census::size(blocks));
    let mut chosen = Vec::new();
    for (label, block) in (0..).map(Label).zip(blocks) {
        let Some((call, id)) = block.call().and_then(|call| Some((call, choose(program, call)?)))
        else {
            continue;
        };
        // A body no larger than the call is always worth it.
        let growth = census::size(&program.functions[id].blocks).saturating_sub(3);
        if let Some(left) = room.checked_sub(growth) {
            room = left;
            chosen.push((label, call.clone(), id));
        }
    }
    if chosen.is_empty() {
        return false;
    }
    let mut blocks = blocks.clone();
    for (label, call, id) in chosen {
        let Function { info, scope, blocks: body, .. } = program.functions[id].clone();
        let (body, scope) = copy::copy_blocks(program, body, scope);
        copy::note_return(program, scope, (host, &blocks), &call);
        let entry = copy::splice(program, &mut blocks, body, &call, info.is_loop);
        copy::jump_instead(program, &mut blocks, label, entry, info.rest);
    }
    program.functions[host].blocks = blocks;
    flow::tidy(&mut program.functions[host]);
    true
}
