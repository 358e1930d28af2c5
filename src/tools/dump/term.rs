//! Prints CPS as the paper and the rules write it: one nested term, in which a continuation is a
//! `lambda` at the place where it is used or bound.

use lexpr::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{constant, form, formals, indexed, list, spell, word};
use crate::ir::cps::*;
use crate::passes::cps::{Event, Place};

/// The continuations that templates have named, by the block that binds them.
#[derive(Default)]
pub struct Named(FxHashMap<Place, Vec<(Label, bool)>>);

impl Named {
    pub fn note(&mut self, event: &Event, open: Place) {
        if let &Event::Named { label, is_recursive } = event {
            self.0.entry(open).or_default().push((label, is_recursive));
        }
    }
}

/// How to make Scheme of a term.
pub trait Runnable {
    /// A primitive or a global's value, as the term must have it.
    fn import(&self, atom: Atom, name: Value) -> Value;

    /// A value, as this global must have it.
    fn export(&self, global: Atom, value: Value) -> Value;

    /// The name to call a primitive by.
    fn operator(&self, name: &'static str) -> &'static str;
}

pub struct Printer<'a> {
    program: &'a Program,
    /// In a term that is being built: the block that the next piece goes into.
    open: Option<Place>,
    runnable: Option<&'a dyn Runnable>,
    named: &'a Named,
    is_named: FxHashSet<Place>,
    /// By variable.
    uses: Vec<u32>,
}

impl<'a> Printer<'a> {
    pub fn new(
        program: &'a Program,
        named: &'a Named,
        open: Option<Place>,
        runnable: Option<&'a dyn Runnable>,
    ) -> Printer<'a> {
        let mut uses = vec![0; program.names.len()];
        let blocks = program.functions.iter().flat_map(|function| &function.blocks);
        blocks.flat_map(Block::atoms).filter_map(Atom::var).for_each(|var| uses[var] += 1);
        let places = named
            .0
            .iter()
            .flat_map(|(home, all)| all.iter().map(|it| Place { label: it.0, ..*home }));
        Printer { program, open, runnable, named, is_named: places.collect(), uses }
    }

    pub fn function(&self, function: FunId) -> Value {
        let (own, entry) = (&self.program.functions[function], Place { function, label: ENTRY });
        let parameters = own.parameters().iter().map(|var| self.var(*var));
        let parameters = [self.name(Continuation::Return, function)].into_iter().chain(parameters);
        form("lambda", [formals(parameters.collect(), own.info.rest), self.body(entry)])
    }

    pub fn name(&self, continuation: Continuation, function: FunId) -> Value {
        match (continuation, self.runnable) {
            (Continuation::Block(label), _) => word(format!("k{}", label.0)),
            (Continuation::Return, None) => word("return"),
            (Continuation::Return, _) => {
                word(format!("k.{}", self.program.functions[function].var.0))
            }
        }
    }

    fn block(&self, place: Place) -> &'a Block {
        &self.program.functions[place.function].blocks[place.label]
    }

    fn lambda(&self, place: Place) -> Value {
        let parameters = self.block(place).parameters.iter().map(|var| self.var(*var));
        form("lambda", [list(parameters), self.body(place)])
    }

    fn continuation(&self, continuation: Continuation, function: FunId) -> Value {
        match continuation {
            Continuation::Block(label) if !self.is_named.contains(&Place { function, label }) => {
                self.lambda(Place { function, label })
            }
            _ => self.name(continuation, function),
        }
    }

    fn body(&self, place: Place) -> Value {
        let Block { statements, exit, .. } = self.block(place);
        let (statements, inlined) = match statements.split_last() {
            Some((last, others)) if let Some(it) = self.inlined(last, exit) => (others, Some(it)),
            _ => (&statements[..], None),
        };
        let conts = self.named.0.get(&place).map_or(&[][..], Vec::as_slice);
        let cont = |&(label, _): &(Label, bool)| {
            let name = self.name(Continuation::Block(label), place.function);
            list([name, self.lambda(Place { label, ..place })])
        };
        let mut term = self.exit(exit, place, inlined);
        if conts.iter().any(|(_, is_recursive)| *is_recursive) {
            term = form("letrec", [list(conts.iter().map(cont)), term]);
        } else {
            term = conts.iter().rfold(term, |term, it| form("let", [list([cont(it)]), term]));
        }
        statements.iter().rfold(term, |term, statement| match statement {
            Statement::Let(it) => {
                form("let", [list([list([self.var(it.var), self.value(it)])]), term])
            }
            Statement::Fix(group) => {
                let binding = |id: &FunId| {
                    list([self.var(self.program.functions[*id].var), self.function(*id)])
                };
                form("letrec", [list(group.iter().map(binding)), term])
            }
        })
    }

    /// The last statement of a block, if it can stand at the one use of its variable: the lambda of
    /// a naive application, or in the textbook's term whatever is passed or called at once.
    fn inlined(&self, last: &Statement, exit: &Exit) -> Option<Value> {
        let (Exit::Return(Atom::Var(var)) | Exit::Call(Call { callee: Atom::Var(var), .. })) = exit
        else {
            return None;
        };
        let is_wanted = self.runnable.is_some()
            || self.program.names[*var].is_none()
                && matches!((last, exit), (Statement::Fix(_), Exit::Call(_)));
        match last {
            _ if !is_wanted || self.uses[*var] > 1 => None,
            Statement::Let(binding) if binding.var == *var => Some(self.value(binding)),
            Statement::Fix(group)
                if let [only] = group[..]
                    && self.program.functions[only].var == *var =>
            {
                Some(self.function(only))
            }
            _ => None,
        }
    }

    fn exit(&self, exit: &Exit, place: Place, inlined: Option<Value>) -> Value {
        let first = |atom: &Atom| inlined.unwrap_or_else(|| self.atom(*atom));
        let (head, arguments) = match exit {
            Exit::Jump { target: ENTRY, .. } => {
                return word(if self.open == Some(place) { "<here>" } else { "<later>" });
            }
            Exit::If { test, yes, no } => {
                let arm = |label: &Label| self.body(Place { label: *label, ..place });
                return form("if", [self.atom(*test), arm(yes), arm(no)]);
            }
            Exit::Return(value) => {
                (vec![self.name(Continuation::Return, place.function), first(value)], &[][..])
            }
            Exit::Jump { target, arguments } => (
                vec![self.continuation(Continuation::Block(*target), place.function)],
                &arguments[..],
            ),
            Exit::Call(Call { callee, arguments, continuation, .. }) => (
                vec![first(callee), self.continuation(*continuation, place.function)],
                &arguments[..],
            ),
        };
        list(head.into_iter().chain(arguments.iter().map(|atom| self.atom(*atom))))
    }

    fn value(&self, Let { primitive, arguments, .. }: &Let) -> Value {
        match (primitive.name, &arguments[..], self.runnable) {
            ("%global-ref" | "%global-value", &[global], None) => self.atom(global),
            ("%global-ref" | "%global-value", &[global], Some(it)) => {
                it.import(global, self.atom(global))
            }
            ("%global-define!" | "%global-set!", &[global, value], Some(it)) => {
                form("set!", [self.atom(global), it.export(global, self.atom(value))])
            }
            (name, _, runnable) => {
                let name = runnable.map_or(name, |it| it.operator(name));
                list([spell(name, "")].into_iter().chain(arguments.iter().map(|it| self.atom(*it))))
            }
        }
    }

    fn var(&self, var: Var) -> Value {
        indexed(&self.program.names[var], var.index())
    }

    pub fn atom(&self, atom: Atom) -> Value {
        match (atom, self.runnable) {
            (Atom::Var(var), _) => self.var(var),
            (Atom::UNSPECIFIED, Some(_)) => form("if", [word("#f"), word("#f")]),
            (Atom::Immediate(value), _) => constant(value),
            (Atom::Constant(id), _) => constant(self.program.constants[id].get()),
            (Atom::Primitive(primitive), None) => spell(primitive.name, ""),
            (Atom::Primitive(primitive), Some(it)) => {
                it.import(atom, spell(it.operator(primitive.name), ""))
            }
            (Atom::Cell(id), _) => spell(&self.program.globals[id].name, ""),
        }
    }
}
