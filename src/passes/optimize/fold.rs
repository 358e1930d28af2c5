//! Propagates constants and copies, and folds what they decide.
//!
//! ```text
//! before: (k 2)  (cont k (n) (let t (< n 3)) (if t yes no))
//! after:  (k 2)  (cont k (n) (yes))
//! ```
//!
//! A parameter that always gets the same atom is that atom. A call of a primitive becomes a
//! statement, a call of a `case-lambda` a call of its clause, and multiple values meet their
//! consumer. What is left unused, `prune` removes.

use std::mem;

use rustc_hash::FxHashMap;
use thence_runtime::code::origins::Holder;
use thence_runtime::primitive::{Arity, flag};
use thence_runtime::{Primitive, Value, Vm};

use super::census::Census;
use super::flow;
use crate::ir::cps::*;
use crate::passes::lower::{self, Emitter};

/// Tells whether a call or a branch was simplified.
pub fn run(vm: &Vm, program: &mut Program) -> bool {
    let census = Census::of_swept(program);
    let arities =
        program.functions.iter().map(|f| (!f.blocks.is_empty()).then(|| f.arity())).collect();
    let same = vec![None; program.names.len()];
    let mut folder = Folder {
        vm,
        program,
        census: &census,
        arities,
        is_computed: vec![false; same.len()],
        same,
        made: FxHashMap::default(),
        changed: false,
    };
    census.order.iter().for_each(|function| folder.function(*function));
    folder.changed
}

struct Folder<'a> {
    vm: &'a Vm,
    program: &'a mut Program,
    census: &'a Census,
    arities: Vec<Option<Arity>>,
    /// By variable: an atom that can replace it.
    same: Vec<Option<Atom>>,
    /// By variable: it is the result of arithmetic or of a test, which need never be boxed.
    is_computed: Vec<bool>,
    /// Variables whose making is worth remembering, with the primitive and its arguments.
    made: FxHashMap<Var, (&'static str, Vec<Atom>)>,
    changed: bool,
}

/// What all edges into a block agree on.
#[derive(Clone)]
struct Incoming {
    arguments: Vec<Option<Atom>>,
    /// The test that has just been made, and its outcome.
    test: Option<(Atom, bool)>,
}

fn meet(slot: &mut Option<Incoming>, edge: Incoming) {
    let Some(known) = slot else { return *slot = Some(edge) };
    known
        .arguments
        .iter_mut()
        .zip(edge.arguments)
        .filter(|(a, b)| **a != *b)
        .for_each(|(a, _)| *a = None);
    known.test = known.test.filter(|_| known.test == edge.test);
}

impl Folder<'_> {
    fn atom(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| *self.same.get(var.index())?).unwrap_or(atom)
    }

    fn made_by(&self, atom: Atom, name: &str) -> Option<&[Atom]> {
        self.made
            .get(&atom.var()?)
            .filter(|(primitive, _)| *primitive == name)
            .map(|(_, arguments)| &arguments[..])
    }

    fn function(&mut self, id: FunId) {
        let mut blocks = mem::take(&mut self.program.functions[id].blocks);
        let mut incoming: Vec<Option<Incoming>> = vec![None; blocks.len()];
        let varying = varying_parameters(&blocks);
        // To go on from within an extent, the debugger needs the state that its end would restore.
        let cuts = !self.program.is_for_prompt || !blocks.iter().any(saves_state);
        for label in (0..blocks.len()).map(Label::new) {
            let (edges, varies) = (incoming[label].take(), varying.get(&label));
            // A loop may still be entered from the side, so it counts as reached.
            if edges.is_none() && varies.is_none() && label != ENTRY {
                continue;
            }
            let block = &mut blocks[label];
            let arguments = edges.iter().flat_map(|edges| &edges.arguments);
            for (index, (parameter, argument)) in block.parameters.iter().zip(arguments).enumerate()
            {
                if varies.is_none_or(|varies| !varies[index]) {
                    self.substitute(*parameter, *argument);
                }
            }
            block.statements.retain_mut(|statement| match statement {
                Statement::Let(binding) => self.binding(binding),
                Statement::Fix(_) => true,
            });
            block.exit.atoms_mut().for_each(|atom| *atom = self.atom(*atom));
            let test = edges.and_then(|edges| edges.test).filter(|_| varies.is_none());
            while self.exit(block, test) {
                self.changed = true;
            }
            if cuts {
                self.cut_after_raise(&mut blocks, label);
            }
            incoming.resize(blocks.len(), None);
            record_edges(&blocks[label].exit, &mut incoming);
        }
        self.program.functions[id].blocks = blocks;
        flow::tidy(&mut self.program.functions[id]);
    }

    fn substitute(&mut self, var: Var, atom: Option<Atom>) {
        if let Some(slot) = self.same.get_mut(var.index()) {
            *slot = atom;
        }
        atom.inspect(|atom| self.program.replace(var, *atom));
    }

    /// Tells whether the statement stays.
    fn binding(&mut self, binding: &mut Let) -> bool {
        binding.arguments.iter_mut().for_each(|atom| *atom = self.atom(*atom));
        if let Some(result) = self.result(binding.primitive, &binding.arguments) {
            self.substitute(binding.var, Some(result));
            return false;
        }
        if let Some(slot) = self.is_computed.get_mut(binding.var.index()) {
            *slot = binding.primitive.is(flag::folds) && binding.primitive.name != "%defined";
        }
        if binding.primitive.name == "%case-lambda"
            && let Some(first) = binding.arguments.first().and_then(|it| self.census.function(*it))
        {
            // If its calls all go to its clauses, the debugger finds its source by one of those.
            let entry = self.program.functions[first].scope;
            self.program.origins.replace(binding.var.into(), Holder::Closure(entry));
        }
        match binding.primitive.name {
            "eqv?" | "equal?" if binding.arguments.iter().any(|atom| self.is_unique(*atom)) => {
                binding.primitive = Primitive::named("eq?")
            }
            name @ ("values" | "%case-lambda" | "not" | "list") => {
                _ = self.made.insert(binding.var, (name, binding.arguments.clone()))
            }
            _ => {}
        }
        true
    }

    /// Whether nothing but the atom itself is `equal?` to it.
    fn is_unique(&self, atom: Atom) -> bool {
        let is_unique = |value: Value| {
            value.as_symbol().is_some() || !value.is_pointer() && value.as_flonum().is_none()
        };
        self.program.literal(atom).is_some_and(is_unique)
    }

    fn result(&mut self, primitive: &'static Primitive, arguments: &[Atom]) -> Option<Atom> {
        if primitive.is(flag::folds)
            && arguments.iter().all(|atom| self.program.literal(*atom).is_some())
        {
            let values: Vec<Value> =
                arguments.iter().filter_map(|atom| self.program.literal(*atom)).collect();
            let result = primitive.call(self.vm, &values).ok()?;
            return Some(self.program.constant(&self.vm.heap.handle(result)));
        }
        let index = |atom: Atom| self.program.literal(atom)?.as_index();
        match (primitive.name, arguments) {
            ("values", &[value]) => Some(value),
            ("list", []) => Some(Atom::Immediate(Value::NIL)),
            ("procedure?", &[object]) if self.is_procedure(object) => {
                Some(Atom::Immediate(Value::TRUE))
            }
            ("%expect-values", &[value, count, _])
                if index(count) == Some(1) && self.is_single(value) =>
            {
                Some(value)
            }
            ("%expect-values", &[values, count, _]) => {
                (self.made_by(values, "values")?.len() == index(count)?).then_some(values)
            }
            ("%values-ref", &[values, at]) => {
                self.made_by(values, "values")?.get(index(at)?).copied()
            }
            _ => None,
        }
    }

    /// Whether it is known not to be several values.
    fn is_single(&self, atom: Atom) -> bool {
        let is_computed = |var: Var| self.is_computed.get(var.index()) == Some(&true);
        matches!(atom, Atom::Immediate(_))
            || self.is_procedure(atom)
            || atom.var().is_some_and(is_computed)
    }

    fn is_procedure(&self, atom: Atom) -> bool {
        matches!(atom, Atom::Primitive(_)) || self.census.function(atom).is_some()
    }

    fn arity(&self, atom: Atom) -> Option<Arity> {
        self.arities[self.census.function(atom)?]
    }

    /// Simplifies the exit by one step, if it can.
    fn exit(&mut self, block: &mut Block, tested: Option<(Atom, bool)>) -> bool {
        match &mut block.exit {
            Exit::If { test, yes, no } => {
                let outcome = match self.program.literal(*test) {
                    Some(value) => Some(value.is_true()),
                    None if self.is_procedure(*test) => Some(true),
                    None => tested.filter(|(atom, _)| atom == test).map(|(_, outcome)| outcome),
                };
                match (outcome, self.made_by(*test, "not")) {
                    (Some(outcome), _) => {
                        block.exit = Exit::Jump {
                            target: if outcome { *yes } else { *no },
                            arguments: Vec::new(),
                        }
                    }
                    (None, Some(&[negated])) => (*test, *yes, *no) = (negated, *no, *yes),
                    _ => return false,
                }
                true
            }
            Exit::Call(call) => match call.callee {
                Atom::Primitive(primitive)
                    if lower::is_statement(primitive, call.arguments.len()) =>
                {
                    let mut emitter = Emitter {
                        program: self.program,
                        statements: &mut block.statements,
                        site: call.site,
                    };
                    block.exit = call
                        .continuation
                        .pass(emitter.call(primitive, mem::take(&mut call.arguments)));
                    true
                }
                Atom::Primitive(primitive) if primitive.name == "%apply-values" => {
                    self.apply_values(call, &mut block.statements)
                }
                callee => {
                    let clauses = self.made_by(callee, "%case-lambda").unwrap_or_default();
                    let takes = |clause: &&Atom| {
                        self.arity(**clause).is_none_or(|arity| arity.admits(call.arguments.len()))
                    };
                    clauses
                        .iter()
                        .find(takes)
                        .filter(|c| self.arity(**c).is_some())
                        .map(|clause| call.callee = *clause)
                        .is_some()
                }
            },
            Exit::Jump { .. } | Exit::Return(_) => false,
        }
    }

    fn apply_values(&mut self, call: &mut Call, statements: &mut Vec<Statement>) -> bool {
        let [consumer, values] = call.arguments[..] else { return false };
        call.arguments = match (self.made_by(values, "values"), self.arity(consumer)) {
            (Some(known), _) => known.to_vec(),
            (None, Some(Arity { min, max: Some(_) })) => {
                let mut emitter = Emitter { program: self.program, statements, site: call.site };
                let counted = emitter.named(
                    "%expect-values",
                    &[values, Atom::index(min), Atom::Immediate(Value::FALSE)],
                );
                (0..min)
                    .map(|index| emitter.named("%values-ref", &[counted, Atom::index(index)]))
                    .collect()
            }
            _ => return false,
        };
        call.callee = consumer;
        true
    }

    /// A call that never returns needs no more than a frame that names it.
    fn cut_after_raise(&mut self, blocks: &mut Vec<Block>, label: Label) {
        if let Some(&Call {
            callee: Atom::Primitive(primitive),
            continuation: Continuation::Block(next),
            ..
        }) = blocks[label].call()
            && lower::raises(primitive)
            && !blocks[next].only_returns()
        {
            let (result, end) = (self.program.var(None), Label::new(blocks.len()));
            blocks.push(Block::new(vec![result], Exit::Return(Atom::Var(result))));
            blocks[label].exit.relabel(|_| end);
        }
    }
}

fn saves_state(block: &Block) -> bool {
    block.lets().any(|binding| matches!(binding.primitive.name, "%handlers" | "%parameters"))
}

fn record_edges(exit: &Exit, incoming: &mut [Option<Incoming>]) {
    match exit {
        Exit::Jump { target, arguments } => meet(
            &mut incoming[*target],
            Incoming { arguments: arguments.iter().copied().map(Some).collect(), test: None },
        ),
        Exit::If { test, yes, no } => {
            for (target, outcome) in [(yes, true), (no, false)] {
                meet(
                    &mut incoming[*target],
                    Incoming { arguments: Vec::new(), test: Some((*test, outcome)) },
                )
            }
        }
        _ => exit.successors().for_each(|next| {
            meet(&mut incoming[next], Incoming { arguments: vec![None], test: None })
        }),
    }
}

/// For each loop header: which parameters some backward edge changes.
fn varying_parameters(blocks: &[Block]) -> FxHashMap<Label, Vec<bool>> {
    let mut varying: FxHashMap<Label, Vec<bool>> = FxHashMap::default();
    for (label, block) in (0..).map(Label).zip(blocks) {
        for header in block.exit.successors().filter(|next| *next <= label) {
            let parameters = &blocks[header].parameters;
            let varies = varying.entry(header).or_insert_with(|| vec![false; parameters.len()]);
            for (index, parameter) in parameters.iter().enumerate() {
                varies[index] |= !matches!(&block.exit, Exit::Jump { arguments, .. } if arguments[index] == Atom::Var(*parameter));
            }
        }
    }
    varying
}
