//! The optimiser: CPS to CPS, one module for each transformation.
//!
//! None may change a result, lose an error or break a redefinition. Each leaves every function's
//! blocks reachable and in reverse postorder, which the next relies on.

mod allowance;
mod cells;
mod census;
mod contify;
mod copy;
mod escape;
mod flow;
mod fold;
mod import;
mod inline;
mod loops;
mod prune;
mod thread;

pub use allowance::Allowance;
use thence_runtime::Vm;

use crate::ir::cps::Program;
use crate::passes::cps::Conversion;

/// The transformations, by the names that switch them off.
pub const TRANSFORMATIONS: &[&str] = &[
    "import", "fold", "thread", "prune", "loops", "contify", "escape", "inline", "cells", "unroll",
];

/// Each round exposes work for the next: an inlined `map` brings a loop, which brings a known call.
const MOST_ROUNDS: usize = 6;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// Copy every procedure that the program calls into it, not only small ones.
    pub whole_program: bool,
    /// Limits its copies of what is not built in, if the program may have many units like this.
    pub allowance: Option<&'a Allowance>,
    /// For the procedures that it copies. The rules are the built-in ones.
    pub conversion: Conversion<'a>,
    /// A user's rules made the program, so it copies none but built-in procedures.
    pub has_own_rules: bool,
    pub disabled: &'a [&'static str],
    /// Called after each transformation that ran, with its name.
    pub observe: &'a dyn Fn(&'static str, &Program),
}

pub fn optimize(vm: &Vm, program: &mut Program, options: Options) {
    program.functions.iter_mut().for_each(flow::tidy);
    let mut optimizer = Optimizer { vm, program, options };
    let mut importer = import::Importer::new(options);
    for _ in 0..MOST_ROUNDS {
        let mut changed = optimizer.run("import", |program| importer.run(vm, program));
        changed |= optimizer.shrink();
        // The top-level form runs once, so there is nothing more to gain in it alone.
        if optimizer.program.functions.len() == 1 {
            return;
        }
        changed |= optimizer.run("loops", loops::run);
        changed |= optimizer.run("contify", contify::run);
        changed |= optimizer.run("escape", escape::run);
        changed |= optimizer.run("inline", inline::run);
        if !changed {
            break;
        }
    }
    optimizer.run("import", |program| importer.run(vm, program));
    optimizer.shrink();
    if optimizer.run("cells", cells::run) | optimizer.run("unroll", inline::unroll) {
        optimizer.shrink();
    }
}

struct Optimizer<'a> {
    vm: &'a Vm,
    program: &'a mut Program,
    options: Options<'a>,
}

impl Optimizer<'_> {
    /// Tells whether the transformation changed anything.
    fn run(&mut self, name: &'static str, transform: impl FnOnce(&mut Program) -> bool) -> bool {
        if self.options.disabled.contains(&name) {
            return false;
        }
        let changed = transform(self.program);
        (self.options.observe)(name, self.program);
        changed
    }

    /// The reductions that never make the program larger. Tells whether a call became known.
    fn shrink(&mut self) -> bool {
        let vm = self.vm;
        let changed = self.run("fold", |program| fold::run(vm, program));
        self.run("prune", prune::run);
        if self.run("thread", thread::run) {
            self.run("prune", prune::run);
            return true;
        }
        changed
    }
}
