//! At the prompt, a call of `error` or `raise` has a frame with the variables that were at hand.
//!
//! ```text
//! before: (if t k1 k2)  (label k1 () (error "no" b))
//! after:  (if t k1 k2)  (label k1 () (error k3 "no" b))  (label k3 (r) (let u (%keep a b)) (return r))
//! ```
//!
//! The debugger shows them, and needs them to go on. They were all live at the last branch or join
//! before the call, so no path but the one that raises holds anything for longer.

use thence_runtime::Primitive;
use thence_runtime::code::*;

use super::{block, sort_blocks};

/// A call that never returns.
pub(super) enum Raise {
    Surely,
    /// Unless the global that it calls no longer holds this.
    IfStill(Operand),
}

/// The procedure must have been laid out.
pub(super) fn keep_variables(
    procedure: &mut Procedure,
    mut raise: impl FnMut(&Block) -> Option<Raise>,
) {
    let blocks = (0..).map(Label).zip(&procedure.blocks);
    let found = |(label, block)| Some((raise(block)?, label, at_hand(procedure, label)));
    let raises: Vec<_> = blocks.filter_map(found).collect();
    if raises.is_empty() {
        return;
    }
    for (raise, label, vars) in raises {
        let Exit::Call(Call { return_to, site, .. }) = procedure.blocks[label].exit else {
            continue;
        };
        let next = return_to.unwrap_or_else(|| match raise {
            Raise::Surely => add_return_point(procedure, label),
            Raise::IfStill(expected) => {
                let own = split_off(procedure, label, expected);
                add_return_point(procedure, own)
            }
        });
        let keep =
            statement(procedure, "%keep", vars.into_iter().map(Operand::Var).collect(), site);
        procedure.blocks[next].statements.insert(0, keep);
    }
    procedure.blocks.iter_mut().for_each(|block| block.live.clear());
    sort_blocks(&mut procedure.blocks);
    lay_out(procedure);
}

fn fresh(procedure: &mut Procedure) -> Var {
    procedure.names.push(None);
    Var::new(procedure.names.len() - 1)
}

fn statement(
    procedure: &mut Procedure,
    name: &str,
    operands: Vec<Operand>,
    site: SiteId,
) -> Statement {
    Statement {
        target: fresh(procedure),
        op: Op::Primitive(Primitive::named(name)),
        operands,
        site,
    }
}

/// For the tail call that ends `label`.
fn add_return_point(procedure: &mut Procedure, label: Label) -> Label {
    let (result, end) = (fresh(procedure), Label::new(procedure.blocks.len()));
    let Exit::Call(call) = &mut procedure.blocks[label].exit else { unreachable!("it raises") };
    call.return_to = Some(end);
    let (role, exit) =
        (Role::ReturnPoint { slots: 0, call: call.site }, Exit::Return(Operand::Var(result)));
    procedure.blocks.push(block(role, vec![result], Vec::new(), exit));
    end
}

/// Gives the tail call a copy, for when its callee is `expected`. Any other stays a tail call.
fn split_off(procedure: &mut Procedure, label: Label, expected: Operand) -> Label {
    let Exit::Call(call) = &procedure.blocks[label].exit else { unreachable!("it raises") };
    let (callee, site, yes) = (call.callee, call.site, Label::new(procedure.blocks.len()));
    let copies = [(); 2].map(|()| Exit::Call(Call { arguments: call.arguments.clone(), ..*call }));
    procedure.blocks.extend(copies.map(|exit| block(Role::Plain, Vec::new(), Vec::new(), exit)));
    let test = statement(procedure, "eq?", vec![callee, expected], site);
    let fork = &mut procedure.blocks[label];
    fork.exit = Exit::Branch { test: Operand::Var(test.target), yes, no: Label(yes.0 + 1) };
    fork.statements.push(test);
    yes
}

/// Those of the source, and those that the paths which do not raise go on with.
fn at_hand(procedure: &Procedure, raise: Label) -> Vec<Var> {
    let (blocks, mut held) = (&procedure.blocks, Vec::new());
    let earlier = |label: Label| {
        let leads_here = |block: &Block| block.exit.successors().any(|next| next == label);
        blocks[..label.index()].iter().rposition(leads_here).map(Label::new)
    };
    // Calls may come between the last branch and the raise.
    let mut label = raise;
    loop {
        let index = blocks[label].statements.len() as u32;
        held.extend(procedure.held_at(None, Position { label, index }));
        let is_after_call = matches!(blocks[label].role, Role::ReturnPoint { .. });
        let Some(caller) = is_after_call.then(|| earlier(label)).flatten() else { break };
        label = caller;
    }
    let mut others: Vec<Var> = blocks[0].parameters.clone();
    while let Some(fork) =
        earlier(label).filter(|it| matches!(blocks[*it].exit, Exit::Branch { .. }))
    {
        others.extend(blocks[fork].exit.successors().flat_map(|arm| &blocks[arm].live));
        label = fork;
    }
    others.extend(blocks[label].live.iter());
    // Native code does not pass a static closure to itself.
    held.retain(|var| *var != blocks[0].parameters[0] || !procedure.captured.is_empty());
    held.retain(|var| procedure.names[*var].is_some() || others.contains(var));
    held.sort_unstable();
    held.dedup();
    held
}
