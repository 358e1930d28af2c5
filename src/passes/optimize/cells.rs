//! A cell that nothing can capture becomes plain variables.
//!
//! ```text
//! before: (let c (%cell 0)) (k)  (cont k () (let x (%cell-ref c)) ... (%cell-set! c y) (k))
//! after:  (k 0)                  (cont k (x) ... (k y))
//! ```
//!
//! No closure may hold the cell, and no frame either: a continuation that is entered twice must
//! find the assignments that were made in between.

use rustc_hash::{FxHashMap, FxHashSet};
use thence_runtime::Primitive;
use thence_runtime::code::origins::Addition;

use super::census::Census;
use super::flow;
use crate::ir::cps::*;

/// Each cell costs a walk over its function.
const MOST_CELLS: usize = 32;

pub fn run(program: &mut Program) -> bool {
    let census = Census::of(program);
    let mut changed = false;
    for &id in &census.order[1..] {
        let lets = program.functions[id].blocks.iter().flat_map(Block::lets);
        let made = lets.filter(|binding| binding.primitive.name == "%cell");
        for cell in made.map(|binding| binding.var).take(MOST_CELLS).collect::<Vec<_>>() {
            if let Some(joins) = joins(&program.functions[id].blocks, cell, census.uses[cell]) {
                dissolve(program, id, cell, &joins);
                changed = true;
            }
        }
    }
    changed
}

fn accesses(binding: &Let, cell: Var) -> bool {
    matches!(binding.primitive.name, "%cell-ref" | "%cell-set!")
        && binding.arguments[0] == Atom::Var(cell)
}

/// The blocks where the cell is live and paths meet, in order. None if it can be captured.
fn joins(blocks: &[Block], cell: Var, uses: u32) -> Option<Vec<Label>> {
    let mut predecessors: Vec<Vec<Label>> = vec![Vec::new(); blocks.len()];
    let (mut pending, mut home) = (Vec::new(), ENTRY);
    for (label, block) in (0..).map(Label).zip(blocks) {
        block.exit.successors().for_each(|next| predecessors[next].push(label));
        pending.extend(block.lets().filter(|binding| accesses(binding, cell)).map(|_| label));
        if block.lets().any(|binding| binding.var == cell) {
            home = label;
        }
    }
    if pending.len() != uses as usize {
        return None;
    }
    let mut live = FxHashSet::default();
    while let Some(label) = pending.pop() {
        if label != home && live.insert(label) {
            if predecessors[label].iter().any(|earlier| blocks[*earlier].call().is_some()) {
                return None;
            }
            pending.extend(&predecessors[label]);
        }
    }
    let labels = (0..blocks.len()).map(Label::new);
    Some(labels.filter(|label| live.contains(label) && predecessors[*label].len() > 1).collect())
}

/// Tells the debugger, at each site, what the cell would hold there.
fn note_contents(program: &mut Program, id: FunId, cell: Var, parameters: &FxHashMap<Label, Var>) {
    program.origins.abandon(cell.into());
    if program.origins.lambda(program.functions[id].scope).is_none() {
        return;
    }
    let mut blocks = std::mem::take(&mut program.functions[id].blocks);
    // By block: what the edges into it agree on. A backward edge agrees with nothing.
    let mut contents: Vec<Option<Option<Atom>>> = vec![None; blocks.len()];
    for (label, block) in (0..).map(Label).zip(&blocks) {
        let headers = block.exit.successors().filter(|next| *next <= label);
        headers.for_each(|header| contents[header] = Some(None));
    }
    let mut note = |site: &mut SiteId, content: Option<Atom>| {
        let old = &program.sites[*site];
        let Some(content) = content.filter(|_| !old.span.is_none()) else { return };
        let scope =
            program.origins.extend(old.scope, Addition::Content(cell.into(), content.into()));
        *site = program.site(Site { scope, ..old.clone() });
    };
    for (label, block) in (0..).map(Label).zip(&mut blocks) {
        let mut content =
            parameters.get(&label).map(|var| Atom::Var(*var)).or(contents[label].flatten());
        for statement in &mut block.statements {
            let Statement::Let(binding) = statement else { continue };
            if binding.var != cell && !accesses(binding, cell) {
                note(&mut binding.site, content)
            } else if binding.primitive.name != "%cell-ref" {
                content = binding.arguments.last().copied();
            }
        }
        if let Exit::Call(call) = &mut block.exit {
            note(&mut call.site, content)
        }
        for next in block.exit.successors() {
            contents[next] =
                Some(content.filter(|_| contents[next].is_none_or(|it| it == content)));
        }
    }
    program.functions[id].blocks = blocks;
}

fn dissolve(program: &mut Program, id: FunId, cell: Var, joins: &[Label]) {
    let name = program.names[cell].clone();
    let parameters: FxHashMap<Label, Var> =
        joins.iter().map(|label| (*label, program.var(name.clone()))).collect();
    note_contents(program, id, cell, &parameters);
    let function = &mut program.functions[id];
    let mut contents = vec![Atom::UNSPECIFIED; function.blocks.len()];
    for label in (0..function.blocks.len()).map(Label::new) {
        let block = &mut function.blocks[label];
        let mut content = parameters.get(&label).map_or(contents[label], |var| Atom::Var(*var));
        block.parameters.extend(parameters.get(&label));
        for statement in &mut block.statements {
            let Statement::Let(binding) = statement else { continue };
            if binding.var == cell || accesses(binding, cell) {
                let is_read = binding.primitive.name == "%cell-ref";
                if !is_read {
                    content = binding.arguments[binding.arguments.len() - 1];
                }
                // `fold` removes this copy.
                binding.primitive = Primitive::named("values");
                binding.arguments = vec![if is_read { content } else { Atom::UNSPECIFIED }];
            }
        }

        block.exit.successors().for_each(|next| contents[next] = content);
        let mut exit = std::mem::replace(&mut block.exit, Exit::Return(Atom::UNSPECIFIED));
        match &mut exit {
            Exit::Jump { target, arguments } => {
                arguments.extend(parameters.contains_key(target).then_some(content))
            }
            // The arms of an `if` take no arguments, so they go by way of a jump.
            exit => exit.relabel(|target| match parameters.contains_key(&target) {
                true => function
                    .add(Block::new(Vec::new(), Exit::Jump { target, arguments: vec![content] })),
                false => target,
            }),
        }
        function.blocks[label].exit = exit;
    }
    flow::tidy(function);
}
