//! Which blocks get compiled, and into which C function.
//!
//! A call leaves the C function, so its return point starts another. So does a loop header, where
//! the interpreter must be able to enter, and a block that two C functions both jump to.

use thence_runtime::code::{Label, Procedure, Role};

use super::{Member, Speculation};

pub struct Regions {
    /// By block: the block that starts its C function. None if it is left to the interpreter.
    root: Vec<Option<Label>>,
    /// By block, among those that are compiled.
    predecessors: Vec<Vec<Label>>,
}

impl Regions {
    pub fn of(procedure: &Procedure, member: &Member) -> Regions {
        let count = procedure.blocks.len();
        let mut regions =
            Regions { root: vec![None; count], predecessors: vec![Vec::new(); count] };
        let has_run = |label: Label| member.profile.reached.get(label.index()) == Some(&true);
        for (label, block) in (0..).map(Label).zip(&procedure.blocks) {
            let mut roots =
                regions.predecessors[label].iter().map(|earlier| regions.root[*earlier]);
            regions.root[label] = match roots.next() {
                None if label.0 != 0 => continue,
                Some(first) if block.role == Role::Plain && roots.all(|root| root == first) => {
                    first
                }
                _ => Some(label),
            };
            let is_branch = block.exit.successors().count() == 2;
            let arm_has_run = block.exit.successors().any(has_run);
            for next in block.exit.successors() {
                let is_cold = block.cold_successor() == Some(next)
                    || member.speculation == Speculation::OnlyReached && is_branch && arm_has_run;
                // A loop that is entered only from its middle is left to the interpreter too.
                let is_lost = next <= label && regions.root[next].is_none();
                if (has_run(next) || !is_cold) && !is_lost {
                    regions.predecessors[next].push(label);
                }
            }
        }
        regions
    }

    pub fn root(&self, label: Label) -> Option<Label> {
        self.root[label]
    }

    pub fn has_edge(&self, from: Label, to: Label) -> bool {
        self.predecessors[to].contains(&from)
    }

    pub fn predecessors(&self, label: Label) -> &[Label] {
        &self.predecessors[label]
    }

    /// The blocks on the way from a loop header back to it.
    pub fn loop_body(&self, header: Label) -> Vec<Label> {
        let mut body = vec![header];
        let mut seen = rustc_hash::FxHashSet::default();
        let mut next = 0;
        while let Some(&label) = body.get(next) {
            body.extend(
                self.predecessors[label]
                    .iter()
                    .filter(|earlier| **earlier > header && seen.insert(**earlier)),
            );
            next += 1;
        }
        body
    }
}
