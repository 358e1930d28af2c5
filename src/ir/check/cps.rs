//! The rules of CPS:
//!
//! - A variable is bound once in the program, and used only where its binding dominates.
//! - A function that a `fix` binds has blocks, and a parameter for any remaining arguments.
//! - An exit names blocks that exist, never the first, and passes each what it takes.
//! - A statement's primitive is no control primitive, and takes that many arguments.
//! - Constants, globals and sites are in their tables, and an immediate is no pointer.
//! - Within the optimiser, every block but the first follows some block that leads to it.

use thence_runtime::primitive::flag;

use super::{Checked, ensure};
use crate::ir::cps::*;

pub fn check(program: &Program, is_optimized: bool) -> Checked {
    let states = vec![State::Unbound; program.names.len()];
    Checker { program, is_optimized, states, scope: Vec::new() }.function(MAIN)
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unbound,
    InScope,
    OutOfScope,
}

struct Checker<'a> {
    program: &'a Program,
    is_optimized: bool,
    states: Vec<State>,
    scope: Vec<Var>,
}

/// As a dump shows it.
pub(super) fn name(program: &Program, var: Var) -> String {
    let name = program.names.get(var.index()).and_then(Option::as_deref);
    format!("{}.{}", name.unwrap_or("t"), var.0)
}

impl Checker<'_> {
    fn function(&mut self, id: FunId) -> Checked {
        let function = &self.program.functions[id];
        self.edges(function)
            .map_err(|rule| format!("in {}, {rule}", name(self.program, function.var)))?;
        let dominated = dominator_tree(&function.blocks);
        let outer = self.scope.len();
        // Each block waits with the size of the scope that its dominator left.
        let mut pending = vec![(ENTRY, outer)];
        while let Some((label, size)) = pending.pop() {
            self.leave(size);
            self.block(&function.blocks[label])?;
            pending.extend(dominated[label].iter().map(|next| (*next, self.scope.len())));
        }
        self.leave(outer);
        Ok(())
    }

    fn edges(&self, Function { blocks, info, .. }: &Function) -> Checked {
        ensure!(!blocks.is_empty(), "there is no block");
        ensure!(!info.rest || !blocks[ENTRY].parameters.is_empty(), "a rest parameter is missing");
        let mut is_reached = vec![false; blocks.len()];
        for (index, block) in blocks.iter().enumerate() {
            let is_in_order = index == 0 || is_reached[index] || !self.is_optimized;
            ensure!(is_in_order, "k{index} comes before all that lead to it");
            let passed = match &block.exit {
                Exit::Jump { arguments, .. } => arguments.len(),
                Exit::Call(_) => 1,
                Exit::If { .. } | Exit::Return(_) => 0,
            };
            for next in block.exit.successors().map(Label::index) {
                ensure!((1..blocks.len()).contains(&next), "k{index} cannot go to k{next}");
                let taken = blocks[next].parameters.len();
                ensure!(
                    passed == taken,
                    "k{index} passes {passed} to k{next}, which takes {taken}"
                );
                is_reached[next] = true;
            }
        }
        Ok(())
    }

    fn block(&mut self, block: &Block) -> Checked {
        block.parameters.iter().try_for_each(|var| self.bind(*var))?;
        for statement in &block.statements {
            match statement {
                Statement::Let(Let { var, primitive, arguments, site }) => {
                    let (name, count) = (primitive.name, arguments.len());
                    ensure!(!primitive.is(flag::control), "{name} cannot be a statement");
                    ensure!(primitive.arity().admits(count), "{name} cannot take {count}");
                    arguments.iter().try_for_each(|atom| self.atom(*atom))?;
                    self.site(*site)?;
                    self.bind(*var)?
                }
                Statement::Fix(group) => {
                    group.iter().try_for_each(|id| self.bind(self.program.functions[*id].var))?;
                    group.iter().try_for_each(|id| self.function(*id))?
                }
            }
        }
        block.call().into_iter().try_for_each(|call| self.site(call.site))?;
        block.exit.atoms().try_for_each(|atom| self.atom(atom))
    }

    fn atom(&self, atom: Atom) -> Checked {
        let program = self.program;
        match atom {
            Atom::Var(var) => {
                let is_in_scope = self.states.get(var.index()) == Some(&State::InScope);
                ensure!(is_in_scope, "{} is used out of scope", name(program, var))
            }
            Atom::Immediate(value) => ensure!(!value.is_pointer(), "an immediate is a pointer"),
            Atom::Constant(id) => ensure!(id.index() < program.constants.len(), "no such {id:?}"),
            Atom::Cell(id) => ensure!(id.index() < program.globals.len(), "no such {id:?}"),
            Atom::Primitive(_) => {}
        }
        Ok(())
    }

    fn site(&self, site: SiteId) -> Checked {
        ensure!(site.index() < self.program.sites.len(), "no such {site:?}");
        Ok(())
    }

    fn bind(&mut self, var: Var) -> Checked {
        ensure!(var.index() < self.states.len(), "no such {var:?}");
        ensure!(self.states[var] == State::Unbound, "{} is bound twice", name(self.program, var));
        self.states[var] = State::InScope;
        self.scope.push(var);
        Ok(())
    }

    fn leave(&mut self, size: usize) {
        self.scope.drain(size..).for_each(|var| self.states[var] = State::OutOfScope);
    }
}

/// By block: those that it dominates immediately (Cooper, Harvey and Kennedy, "A simple, fast
/// dominance algorithm", 2001).
fn dominator_tree(blocks: &[Block]) -> Vec<Vec<Label>> {
    let order = reverse_postorder(blocks.len(), |label| blocks[label].exit.successors());
    let mut rank = vec![0; blocks.len()];
    order.iter().enumerate().for_each(|(index, label)| rank[*label] = index);
    // All by rank. Every block has an earlier one among its sources.
    let mut sources = vec![Vec::new(); order.len()];
    for (from, label) in order.iter().enumerate() {
        blocks[*label].exit.successors().for_each(|next| sources[rank[next]].push(from));
    }
    let mut parents: Vec<Option<usize>> = vec![None; order.len()];
    // No walk for one block passes a place twice, or the join of a long `cond` would be quadratic.
    let (mut passed_in, mut walk) = (vec![0; order.len()], 0);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (to, sources) in sources.iter().enumerate().skip(1) {
            walk += 1;
            let known = sources.iter().copied().filter(|it| *it == 0 || parents[*it].is_some());
            let common = known.reduce(|mut common, mut from| {
                while from != common && passed_in[from] != walk {
                    let later = if from > common { &mut from } else { &mut common };
                    passed_in[*later] = walk;
                    *later = parents[*later].unwrap_or(0);
                }
                common
            });
            changed |= std::mem::replace(&mut parents[to], common) != common;
        }
    }
    let mut dominated = vec![Vec::new(); blocks.len()];
    for (label, parent) in order.iter().zip(parents) {
        parent.inspect(|parent| dominated[order[*parent]].push(*label));
    }
    dominated
}
