//! A continuation that is only used to leave its receiver needs no capture.
//!
//! ```text
//! before: (fix (f (return out) ... (out k x) ...))  (call/cc k0 f)
//! after:  (fix (f (return out) ... (return x) ...))  (f k0 #f)
//! ```
//!
//! Every use must be a call in the receiver's own body, as it is once a `for-each` and its lambda
//! have been inlined there. The receiver must not change the dynamic state itself.

use thence_runtime::Value;

use super::census::Census;
use super::flow;
use crate::ir::cps::*;

pub fn run(program: &mut Program) -> bool {
    let census = Census::of(program);
    let mut changed = false;
    for &host in &census.order {
        for index in 0..program.functions[host].blocks.len() {
            if let Some(call) = program.functions[host].blocks[index].call()
                && let (Atom::Primitive(primitive), &[receiver]) =
                    (call.callee, &call.arguments[..])
                && primitive.name == "call/cc"
                && let Some(id) = census
                    .function(receiver)
                    .filter(|id| only_escapes(&program.functions[*id], &census))
            {
                let arguments = vec![Atom::Immediate(Value::FALSE)];
                program.functions[host].blocks[index].exit =
                    Exit::Call(Call { callee: receiver, arguments, ..*call });
                return_instead(&mut program.functions[id]);
                program.origins.abandon(program.functions[id].parameters()[0].into());
                changed = true;
            }
        }
    }
    changed
}

fn only_escapes(receiver: &Function, census: &Census) -> bool {
    let &[continuation] = receiver.parameters() else { return false };
    let is_escape =
        |call: &&Call| call.callee == Atom::Var(continuation) && call.arguments.len() == 1;
    let escapes = receiver.blocks.iter().filter_map(Block::call).filter(is_escape).count();
    let changes_state = |binding: &Let| {
        matches!(
            binding.primitive.name,
            "%enter-wind!"
                | "%leave-wind!"
                | "%set-handlers!"
                | "%bind-parameter!"
                | "%set-parameters!"
        )
    };
    !receiver.info.rest
        && census.uses[receiver.var] == 1
        && census.uses[continuation] as usize == escapes
        && !receiver.blocks.iter().flat_map(Block::lets).any(changes_state)
}

fn return_instead(receiver: &mut Function) {
    let continuation = Atom::Var(receiver.parameters()[0]);
    for block in &mut receiver.blocks {
        if let Some(call) = block.call().filter(|call| call.callee == continuation) {
            block.exit = Exit::Return(call.arguments[0]);
        }
    }
    flow::tidy(receiver);
}
