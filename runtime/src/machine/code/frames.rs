//! Lays out a procedure: what is live in each block, and its frames. Serialised code holds none
//! of this, so the layout must follow from the blocks alone.
//!
//! A variable has one frame slot for its whole life, so it is stored once however many calls it
//! lives across.

use super::*;

/// The blocks must be in reverse postorder.
pub fn lay_out(procedure: &mut Procedure) {
    let mut predecessors: Vec<Vec<Label>> = vec![Vec::new(); procedure.blocks.len()];
    for label in (0..procedure.blocks.len()).map(Label::new) {
        for next in procedure.blocks[label].exit.successors() {
            predecessors[next].push(label);
            if next <= label {
                procedure.blocks[next].role = Role::LoopHeader;
            }
        }
    }
    find_live(procedure, &predecessors);
    assign_slots(procedure);
    find_saved(procedure, &predecessors);
}

/// Walks back from each use of a variable to its binding, so the cost is the size of the answer.
fn find_live(procedure: &mut Procedure, predecessors: &[Vec<Label>]) {
    let blocks = &mut procedure.blocks;
    let mut home = vec![Label(0); procedure.names.len()];
    let mut uses = Vec::new();
    for (label, block) in (0..).map(Label).zip(blocks.iter()) {
        block
            .parameters
            .iter()
            .chain(block.statements.iter().map(|s| &s.target))
            .for_each(|var| home[*var] = label);
        uses.extend(block.reads_from(0).filter(|var| home[*var] != label).map(|var| (var, label)));
    }
    uses.sort_unstable();
    let mut pending = Vec::new();
    for (var, user) in uses {
        pending.push(user);
        while let Some(label) = pending.pop() {
            if label != home[var] && blocks[label].live.last() != Some(&var) {
                blocks[label].live.push(var);
                pending.extend(&predecessors[label]);
            }
        }
    }
}

/// The longest-lived variables choose first, so that frames have few holes.
fn assign_slots(procedure: &mut Procedure) {
    let mut frames_of: Vec<Vec<Label>> = vec![Vec::new(); procedure.names.len()];
    for (label, block) in (0..).map(Label).zip(&procedure.blocks) {
        if matches!(block.role, Role::ReturnPoint { .. }) {
            block.live.iter().for_each(|var| frames_of[*var].push(label));
        }
    }
    let mut vars: Vec<Var> =
        (0..frames_of.len()).map(Var::new).filter(|var| !frames_of[*var].is_empty()).collect();
    vars.sort_by_key(|var| std::cmp::Reverse(frames_of[*var].len()));

    procedure.slots = vec![None; frames_of.len()];
    // By return point: which slots are taken, and the first that is not.
    let mut taken: Vec<(Vec<bool>, usize)> = vec![(Vec::new(), 0); procedure.blocks.len()];
    for var in vars {
        let frames = &frames_of[var];
        let is_taken =
            |slot: usize| frames.iter().any(|frame| taken[*frame].0.get(slot) == Some(&true));
        let mut slot = frames.iter().map(|frame| taken[*frame].1).max().unwrap_or(0);
        while is_taken(slot) {
            slot += 1;
        }
        procedure.slots[var] = Some(slot as u32);
        for frame in frames {
            let (slots, first_free) = &mut taken[*frame];
            slots.resize(slots.len().max(slot + 1), false);
            slots[slot] = true;
            *first_free += slots[*first_free..].iter().take_while(|taken| **taken).count();
        }
    }
    for (block, (taken, _)) in procedure.blocks.iter_mut().zip(taken) {
        if let Role::ReturnPoint { slots, .. } = &mut block.role {
            *slots = taken.len() as u32;
        }
    }
}

/// A variable is saved after a call, and stays so along every path. A loop that makes calls has its
/// invariants saved before it starts, instead of in every round.
fn find_saved(procedure: &mut Procedure, predecessors: &[Vec<Label>]) {
    let blocks = &mut procedure.blocks;
    for label in (1..blocks.len()).map(Label::new) {
        let mut saved = blocks[label].live.clone();
        let keeps_all = match blocks[label].role {
            Role::ReturnPoint { .. } => true,
            Role::LoopHeader => loop_has_frame(blocks, predecessors, label),
            Role::Plain => false,
        };
        if !keeps_all {
            let before = || predecessors[label].iter().filter(|earlier| **earlier < label);
            saved.retain(|var| before().all(|earlier| blocks[*earlier].is_saved(*var)));
        }
        blocks[label].saved = saved;
    }
}

/// Whether a frame in the loop holds all that is live at its header, each in a slot of its own.
fn loop_has_frame(blocks: &[Block], predecessors: &[Vec<Label>], header: Label) -> bool {
    let mut pending: Vec<Label> =
        predecessors[header].iter().copied().filter(|label| *label > header).collect();
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(label) = pending.pop() {
        if label <= header || !seen.insert(label) {
            continue;
        }
        let block = &blocks[label];
        let is_fallback = || {
            predecessors[predecessors[label][0]]
                .iter()
                .any(|guard| blocks[*guard].cold_successor() == Some(predecessors[label][0]))
        };
        if matches!(block.role, Role::ReturnPoint { .. })
            && !is_fallback()
            && blocks[header].live.iter().all(|var| block.live.binary_search(var).is_ok())
        {
            return true;
        }
        pending.extend(&predecessors[label]);
    }
    false
}
