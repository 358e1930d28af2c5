//! What a template builds: values, statements and functions.

use std::mem;

use thence_runtime::Primitive;

use super::frames::{Rest, Slot};
use super::{Expr, HOLE, Machine, Next, Place};
use crate::base::failure::Result;
use crate::ir::cps::*;
use crate::ir::tree::LambdaInfo;
use crate::passes::cps::pattern::Part;
use crate::passes::cps::read::check_operands;
use crate::passes::cps::rule::{Operand, Procedure, Value, Variable};
use crate::passes::lower::Emitter;

impl<'a> Machine<'a, '_> {
    #[inline]
    pub(super) fn value(&mut self, value: &'a Value, frame: usize) -> Result<Atom> {
        match value {
            Value::Named(name) => Ok(self.atom(frame + name)),
            _ => self.build_value(value, frame),
        }
    }

    fn build_value(&mut self, value: &'a Value, frame: usize) -> Result<Atom> {
        self.steps_left -= 1;
        Ok(match value {
            Value::Named(name) => self.atom(frame + name),
            Value::Constant(constant) => self.program.constant(constant),
            Value::Primitive(primitive) => Atom::Primitive(primitive),
            Value::Procedure(procedure) => {
                let name = self.lambda(procedure, frame).and_then(|it| it.info.name.clone());
                let var = self.program.var(name);
                self.block().statements.push(Statement::Fix(Vec::new()));
                self.function(var, procedure, frame)?;
                Atom::Var(var)
            }
            Value::Read(variable) => {
                self.access(variable, None, ["%global-value", "%global-ref"], frame)?
            }
            Value::Define(variable, value) => {
                self.access(variable, Some(value), ["%global-define!"; 2], frame)?
            }
            Value::Set(variable, value) => {
                self.access(variable, Some(value), ["%global-define!", "%global-set!"], frame)?
            }
            Value::Call(primitive, operands, span) => {
                let Atom::Primitive(primitive) = self.value(primitive, frame)? else {
                    unreachable!()
                };
                let arguments = self.values(operands, frame)?;
                if !self.rules.are_built_in() {
                    check_operands(primitive, arguments.len(), *span, Some(self.expr(frame).span))?;
                }
                self.emit(primitive, arguments, self.expr(frame))
            }
        })
    }

    pub(super) fn values(&mut self, operands: &'a [Operand], frame: usize) -> Result<Vec<Atom>> {
        let mut atoms = Vec::new();
        for operand in operands {
            match operand {
                Operand::One(value) => atoms.push(self.value(value, frame)?),
                Operand::All(list) => {
                    let (_, length) = self.list(frame + list.slot);
                    atoms.extend((0..length).map(|index| self.item(*list, frame, index)))
                }
            }
        }
        self.steps_left -= atoms.len() as isize;
        Ok(atoms)
    }

    /// Reads or assigns a global, by the first primitive if it is sure to have a value.
    fn access(
        &mut self,
        variable: &'a Variable,
        value: Option<&'a Value>,
        [unchecked, checked]: [&str; 2],
        frame: usize,
    ) -> Result<Atom> {
        let (global, expr) = match variable {
            Variable::Hole(hole) => self.global(frame + hole),
            Variable::Own(global) => (global, self.expr(frame)),
        };
        let mut arguments = vec![self.program.cell(global)];
        arguments.extend(value.map(|value| self.value(value, frame)).transpose()?);
        let primitive = Primitive::named(if global.is_bound() { unchecked } else { checked });
        Ok(self.emit(primitive, arguments, expr))
    }

    /// The pattern of `letrec` has the holes `fs`, `xs` and `e` in a row.
    pub(super) fn fix(&mut self, fs: usize, procedure: &'a Procedure, frame: usize) -> Result<()> {
        let Part::Procedures(group) = self.part(fs) else { unreachable!() };
        let vars: Vec<Var> = group.iter().map(|(var, _)| self.bind_itself(*var)).collect();
        self.block().statements.push(Statement::Fix(Vec::with_capacity(group.len())));
        for (var, (_, lambda)) in vars.into_iter().zip(group) {
            self.slots[fs + 1] = Slot::Part(Part::Parameters(lambda));
            self.slots[fs + 2] = Slot::Part(Part::of(&lambda.body));
            self.function(var, procedure, frame)?;
        }
        Ok(())
    }

    /// Builds all of a function, for the `fix` that the open block ends with.
    fn function(&mut self, var: Var, procedure: &'a Procedure, frame: usize) -> Result<()> {
        let (Procedure { lambda, inherited }, span) = (procedure, self.expr(frame).span);
        let source = self.lambda(procedure, frame);
        let scope = source.map_or(ScopeId::TOP, |source| self.program.entry_scope(source));
        let info = source.map(|source| source.info.clone());
        let info = info.unwrap_or(LambdaInfo { span, is_loop: true, ..LambdaInfo::default() });
        let mut parameters = Vec::new();
        self.slots[frame + lambda.parameters.start] =
            Slot::Rest(Rest::Dynamic(Continuation::Return));
        for name in lambda.parameters.clone().skip(1) {
            let var = self.program.var(None);
            self.slots[frame + name] = Slot::Atom(Atom::Var(var));
            parameters.push(var);
        }
        let inherited = inherited.map_or(&[][..], |hole| self.variables(frame + hole));
        parameters.extend(inherited.iter().map(|var| self.bind_itself(*var)));
        self.steps_left -= parameters.len() as isize;

        let function = self.add_function(var, info, scope, parameters);
        if let Some(Statement::Fix(group)) = self.block().statements.last_mut() {
            group.push(function);
        }
        let outer = (self.open, self.nested, self.floor);
        let height = self.slots.len();
        (self.open, self.nested, self.floor) =
            (Place { function, label: ENTRY }, self.nested + 1, height);
        stacker::maybe_grow(1 << 20, 16 << 20, || self.finish(Some((&lambda.body, frame))))?;
        (self.open, self.nested, self.floor) = outer;
        self.slots.truncate(height);
        Ok(())
    }

    /// A variable of a `let` just stands for its value. To bind it again would be a redex.
    pub(super) fn bind(&mut self, var: Var, value: Atom) {
        let index = var.index() - self.first;
        if value != Atom::Var(var) {
            self.program.replace(var, value);
        }
        if self.atoms[index].is_some() {
            self.program.origins.abandon(var.into());
        }
        self.trail.extend(self.atoms[index].replace(value).map(|old| (index, old)));
    }

    /// The variable, or a new one if a rule has copied its binding.
    fn bind_itself(&mut self, var: Var) -> Var {
        let new = match self.atoms[var.index() - self.first] {
            None => var,
            Some(_) => self.program.var(self.program.names[var].clone()),
        };
        self.bind(var, Atom::Var(new));
        new
    }

    pub(super) fn add_function(
        &mut self,
        var: Var,
        info: LambdaInfo,
        scope: ScopeId,
        parameters: Vec<Var>,
    ) -> FunId {
        self.program.add(Function { var, info, scope, blocks: vec![Block::new(parameters, HOLE)] })
    }

    pub(super) fn add_block(&mut self, parameters: usize) -> Label {
        let parameters = (0..parameters).map(|_| self.program.var(None)).collect();
        self.program.functions[self.open.function].add(Block::new(parameters, HOLE))
    }

    pub(super) fn block(&mut self) -> &mut Block {
        &mut self.program.functions[self.open.function].blocks[self.open.label]
    }

    pub(super) fn close(&mut self, exit: Exit) -> Result<Next<'a>> {
        self.block().exit = exit;
        Ok(None)
    }

    pub(super) fn site(&mut self, expr: &Expr) -> SiteId {
        self.program.site_at(expr.span, expr.scope)
    }

    /// `(let x (primitive argument ...))`, or the few statements that stand for it.
    fn emit(&mut self, primitive: &'static Primitive, arguments: Vec<Atom>, expr: &Expr) -> Atom {
        let (site, mut statements) = (self.site(expr), mem::take(&mut self.block().statements));
        let result = Emitter { program: self.program, statements: &mut statements, site }
            .call(primitive, arguments);
        self.block().statements = statements;
        result
    }
}
