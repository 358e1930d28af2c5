//! Importing: a global that always holds one procedure gives way to that procedure.
//!
//! ```text
//! before: (fix (f.1 ...)) (%global-define! f f.1) ... (let t (%global-value f)) (t k x)
//! after:  (fix (f.1 ...)) ...                         (f.1 k x)
//! ```
//!
//! If another unit defines it, a call gets a copy, compiled from its source. Other uses still read
//! the cell, so the procedure stays `eq?` to itself.

use std::mem;

use rustc_hash::FxHashMap;
use thence_runtime::Vm;

use super::{Options, census, flow};
use crate::ir::cps::*;
use crate::ir::global::Owner;
use crate::ir::tree::Kind;
use crate::passes::cps::Conversion;
use crate::passes::translate::{Calls, SMALL_PROCEDURE};
use crate::passes::{assign, rename, translate};

/// The nodes that a unit may import when its latency matters more than its speed.
const BUDGET: usize = 5 * SMALL_PROCEDURE;

pub struct Importer<'a> {
    options: Options<'a>,
    spent: usize,
    /// The procedures that the unit itself defines. None until they have been looked for.
    own: Option<FxHashMap<GlobalId, FunId>>,
    /// By global and clause.
    copies: FxHashMap<(GlobalId, usize), FunId>,
}

fn read_global(binding: &Let) -> Option<GlobalId> {
    match binding.arguments[..] {
        [Atom::Cell(global)]
            if matches!(binding.primitive.name, "%global-value" | "%global-ref") =>
        {
            Some(global)
        }
        _ => None,
    }
}

fn bind_first(program: &mut Program, group: Vec<FunId>) {
    let statements = &mut program.functions[MAIN].blocks[ENTRY].statements;
    match statements.first_mut() {
        _ if group.is_empty() => {}
        // Whatever is bound first is closed, so it can join them.
        Some(Statement::Fix(first)) => first.extend(group),
        _ => statements.insert(0, Statement::Fix(group)),
    }
}

impl Importer<'_> {
    pub fn new(options: Options) -> Importer {
        // What a user's rules make of a definition need not be a closed function.
        let own = options.has_own_rules.then(FxHashMap::default);
        Importer { options, spent: 0, own, copies: FxHashMap::default() }
    }

    pub fn run(&mut self, vm: &Vm, program: &mut Program) -> bool {
        let mut own = self.own.take().unwrap_or_else(|| hoist_own(program));
        let (before, mut changed) = (program.functions.len(), false);
        let mut reads = FxHashMap::default();
        let mut imported = Vec::new();
        // A function comes after those around it, except where inlining has reordered them.
        program.functions.iter().for_each(|function| note_reads(program, function, &mut reads));
        let mut next = 0;
        while next < program.functions.len() {
            if next >= before {
                note_reads(program, &program.functions[next], &mut reads);
            }
            let mut blocks = mem::take(&mut program.functions[next].blocks);
            for block in &mut blocks {
                let in_statements =
                    block.statements.iter_mut().flat_map(|statement| match statement {
                        Statement::Let(binding) => &mut binding.arguments[..],
                        Statement::Fix(_) => &mut [],
                    });
                for atom in in_statements.chain(block.exit.atoms_mut()) {
                    let Some(&global) = atom.var().and_then(|var| reads.get(&var)) else {
                        continue;
                    };
                    let Some(function) = own.get_mut(&global) else { continue };
                    // A copy may name a procedure that has since gone, and whose cell is never set.
                    if !is_alive(program, *function, next)
                        && let Some(again) = self.compile(vm, program, global, 0)
                    {
                        *function = again;
                        imported.push(again);
                    }
                    let own = Atom::Var(program.functions[*function].var);
                    atom.var().inspect(|read| program.replace(*read, own));
                    (*atom, changed) = (own, true);
                }
                if let Exit::Call(call) = &mut block.exit
                    && let Some(&global) = call.callee.var().and_then(|var| reads.get(&var))
                    && (next != MAIN.index() || self.options.whole_program)
                    && let Some(function) =
                        self.copy(vm, program, global, call.arguments.len(), next, &mut imported)
                {
                    (call.callee, changed) = (Atom::Var(program.functions[function].var), true);
                }
            }
            program.functions[next].blocks = blocks;
            next += 1;
        }
        bind_first(program, imported);
        self.own = Some(own);
        changed
    }

    fn copy(
        &mut self,
        vm: &Vm,
        program: &mut Program,
        global: GlobalId,
        count: usize,
        caller: usize,
        imported: &mut Vec<FunId>,
    ) -> Option<FunId> {
        let procedure = program.globals[global].known_procedure()?;
        let is_users = program.globals[global].owner != Owner::Builtin;
        if procedure.has_own_rules.get() || is_users && self.options.has_own_rules {
            return None;
        }
        let clause = procedure.clause(count)?;
        if let Some(function) =
            self.copies.get(&(global, clause)).filter(|f| is_alive(program, **f, caller))
        {
            return Some(*function);
        }
        let size = procedure.sizes[clause];
        if !self.options.whole_program && (size > SMALL_PROCEDURE || self.spent + size > BUDGET) {
            return None;
        }
        if is_users && self.options.allowance.is_some_and(|allowance| !allowance.spend(size)) {
            return None;
        }
        self.spent += size;
        let function = self.compile(vm, program, global, clause)?;
        self.copies.insert((global, clause), function);
        imported.push(function);
        Some(function)
    }

    /// Compiles one clause of a known procedure into the program.
    fn compile(
        &self,
        vm: &Vm,
        program: &mut Program,
        global: GlobalId,
        clause: usize,
    ) -> Option<FunId> {
        let lambda = program.globals[global].known_procedure()?.clauses[clause].clone();
        let source = Kind::Lambda(lambda).at(Default::default());
        let core = translate::translate(vm, &assign::convert(&source), Calls::Simplified);
        let first = Var::new(program.names.len());
        let renamed = rename::rename(&core, program);
        let is_naive =
            self.options.conversion.is_naive && program.globals[global].owner != Owner::Builtin;
        let function = Conversion { is_naive, ..self.options.conversion }
            .procedure(&renamed, first, program)?;
        program.functions[function.index()..].iter_mut().for_each(flow::tidy);
        Some(function)
    }
}

/// A function may have been inlined everywhere, and removed. `open` is the one being worked on.
fn is_alive(program: &Program, function: FunId, open: usize) -> bool {
    function.index() == open || !program.functions[function].blocks.is_empty()
}

fn note_reads(program: &Program, function: &Function, reads: &mut FxHashMap<Var, GlobalId>) {
    let lets = function.blocks.iter().flat_map(Block::lets);
    let all = lets.filter_map(|binding| Some((binding.var, read_global(binding)?)));
    reads.extend(all.filter(|(_, global)| program.globals[*global].known_procedure().is_some()));
}

/// Binds the unit's own constant procedures first of all, where everything can see them. They are
/// closed, being at top level.
fn hoist_own(program: &mut Program) -> FxHashMap<GlobalId, FunId> {
    let function_of = census::function_of(program);
    let (mut own, mut group) = (FxHashMap::default(), Vec::new());
    let mut blocks = mem::take(&mut program.functions[MAIN].blocks);
    for block in &mut blocks {
        for statement in mem::take(&mut block.statements) {
            if let Statement::Let(Let { primitive, arguments, var, site }) = &statement
                && let (&[Atom::Cell(id), Atom::Var(value)], "%global-define!") =
                    (&arguments[..], primitive.name)
                && let Some(function) =
                    function_of[value].filter(|_| program.globals[id].known_procedure().is_some())
                && matches!(block.statements.last(), Some(Statement::Fix(last)) if *last == [function])
            {
                block.statements.pop();
                own.insert(id, function);
                group.push(function);
                // With no one to read the cell, the function need not be a value.
                let global = &program.globals[id];
                if global.owner == Owner::Script
                    && global.always_bound.get()
                    && !global.is_kept.get()
                {
                    let (primitive, arguments) =
                        (thence_runtime::Primitive::named("values"), vec![Atom::UNSPECIFIED]);
                    block.statements.push(Statement::Let(Let {
                        var: *var,
                        primitive,
                        arguments,
                        site: *site,
                    }));
                    continue;
                }
            }
            block.statements.push(statement);
        }
    }
    if !group.is_empty() {
        blocks[ENTRY].statements.insert(0, Statement::Fix(group));
    }
    program.functions[MAIN].blocks = blocks;
    own
}
