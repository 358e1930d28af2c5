//! The ends of blocks: branches, calls and returns.

use thence_runtime::code::*;

use super::edges::Edge;
use super::procedure::{Emitter, pass_arguments, put};
use super::state::Kind;

impl Emitter<'_, '_> {
    pub(super) fn exit(&mut self, label: Label) {
        let block = &self.procedure.blocks[label];
        if self.state.owes_poll && matches!(block.exit, Exit::Return(_) | Exit::Call(_)) {
            self.checkpoint(Position { label, index: block.statements.len() as u32 });
            (self.state.heap_checked, self.state.stack_checked) = (false, false);
            if matches!(block.exit, Exit::Return(_)) {
                self.poll();
            }
        }
        match &block.exit {
            Exit::Return(value) => {
                let value = self.word(*value);
                put!(self, "RETURN({value});");
            }
            Exit::Call(call) => self.call(call),
            Exit::Branch { test, yes, no } => self.branch(label, *test, *yes, *no),
            Exit::Jump { target, .. } if !self.regions.has_edge(label, *target) => self.give_up(),
            Exit::Jump { target, .. } if *target <= label => {
                self.poll();
                self.transfer(Some(label), *target, &self.signatures[target].clone());
            }
            Exit::Jump { target, .. } => self.leave_for(label, *target),
        }
    }

    fn give_up(&mut self) {
        let slow = self.slow_label();
        put!(self, "goto {slow};");
    }

    fn leave_for(&mut self, from: Label, target: Label) {
        self.incoming[target].push(Edge { from, cursor: self.cursor, state: self.state.clone() });
    }

    fn branch(&mut self, label: Label, test: Operand, yes: Label, no: Label) {
        let value = self.word(test);
        let (has_yes, has_no) =
            (self.regions.has_edge(label, yes), self.regions.has_edge(label, no));
        match (has_yes, has_no) {
            (true, true) => put!(self, "if ({value} == FALSE) goto k{};", no.0),
            (true, false) => self.guard(&format!("{value} != FALSE")),
            (false, true) => self.guard(&format!("{value} == FALSE")),
            (false, false) => return self.give_up(),
        }
        if has_yes != has_no {
            self.assume_untaken(label, if has_yes { no } else { yes });
        }
        put!(self, "goto k{};", if has_yes { yes.0 } else { no.0 });
        if has_no {
            self.leave_for(label, no);
        }
        if has_yes {
            // A test made in an earlier block may be of a variable that a loop has since rebound.
            let made_here = |var: &Var| {
                self.procedure.blocks[label]
                    .statements
                    .iter()
                    .any(|statement| statement.target == *var)
            };
            if let Some((subject, kind)) =
                test.var().filter(made_here).and_then(|var| self.tests.get(&var).copied())
            {
                self.learn(subject, kind);
            }
            self.leave_for(label, yes);
        }
    }

    fn call(&mut self, call: &Call) {
        if call.known.is_none() {
            self.require(call.callee, Kind::Procedure);
        }
        match call.return_to {
            Some(_) if !self.state.stack_checked => self.guard("STACK_OK"),
            Some(_) => {}
            None => self.poll(),
        }
        let count = call.arguments.len();
        let (stores, arguments) = pass_arguments(self.words(&call.arguments));
        let target = match call.known {
            Some(id) if self.batch.called_directly.contains(&id) => {
                let closure = if self.batch.code.procedures[id].captured.is_empty() {
                    "ANY".to_owned()
                } else {
                    self.word(call.callee)
                };
                format!("{}, {closure}, ANY", self.batch.function_name(id, Label(0)))
            }
            Some(id) => format!(
                "ENTRY({}), {}, {count}",
                self.batch.link(Link::Procedure(id)),
                self.word(call.callee)
            ),
            None => {
                let (callee, sites) = (self.word(call.callee), self.batch.link(Link::Sites));
                format!(
                    "CLOSURE_ENTRY({callee}), {callee}, ARGC({sites}, {}, {count})",
                    call.site.0
                )
            }
        };
        if let Some(label) = call.return_to {
            self.push_frame(label);
        }
        put!(self, "{stores}CALL({target}, {arguments});");
    }

    fn push_frame(&mut self, label: Label) {
        let block = &self.procedure.blocks[label];
        let Role::ReturnPoint { slots, .. } = block.role else {
            unreachable!("a call returns to a return point")
        };
        // A hole is cleared, since the collector takes every slot for a value.
        let mut values = vec![Some("0".to_owned()); slots as usize];
        for var in block.live.iter().map(|var| (*var, Operand::Var(*var))) {
            values[self.procedure.slot(var.0)] =
                (!self.held(var.1).saved).then(|| self.word(var.1));
        }
        values.push(Some(self.batch.link(Link::ReturnPoint(self.member.procedure, label))));
        let stores = values
            .iter()
            .enumerate()
            .filter_map(|(slot, value)| Some(format!("sp[{slot}] = {}, ", value.as_ref()?)));
        put!(self, "{}sp += {};", stores.collect::<String>(), slots + 1);
    }
}
