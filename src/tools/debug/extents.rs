//! The winds, handlers and parameters beneath some frames of a continuation.
//!
//! No frame records them. But the code that changes them brackets each change, and has what it will
//! restore among its variables, so they can be worked out from where each frame waits.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use thence_runtime::Value;
use thence_runtime::code::{Label, Op, Operand, Position, Procedure, Statement, Var};
use thence_runtime::control::{DynamicState, Frame, Role, Suspension};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Wind,
    /// With the variable that has those from before.
    Handlers(Var),
    Parameters(Var),
    /// A change that has no bracket, as in `exit`.
    Other,
}

/// Those that a procedure has entered and not left at a position, outermost first.
pub(super) fn open_at(code: &Procedure, at: Position) -> Vec<Extent> {
    let mut entering: Vec<Option<Vec<Extent>>> = vec![None; code.blocks.len()];
    for (label, block) in (0..).map(Label).zip(&code.blocks[..at.label.index()]) {
        let mut open = entering[label].take().unwrap_or_default();
        block.statements.iter().for_each(|statement| pass(&mut open, statement));
        for next in block.exit.successors() {
            entering[next].get_or_insert_with(|| open.clone());
        }
    }
    let mut open = entering[at.label].take().unwrap_or_default();
    let statements = &code.blocks[at.label].statements[..at.index as usize];
    statements.iter().for_each(|statement| pass(&mut open, statement));
    open
}

fn pass(open: &mut Vec<Extent>, statement: &Statement) {
    let Op::Primitive(primitive) = statement.op else { return };
    match (primitive.name, open.last().copied()) {
        ("%enter-wind!", _) => open.push(Extent::Wind),
        ("%handlers", _) => open.push(Extent::Handlers(statement.target)),
        ("%parameters", _) => open.push(Extent::Parameters(statement.target)),
        ("%leave-wind!", Some(Extent::Wind)) => _ = open.pop(),
        ("%set-handlers!", Some(Extent::Handlers(outer)))
        | ("%set-parameters!" | "%bind-parameter!", Some(Extent::Parameters(outer))) => {
            open.pop_if(|_| statement.operands == [Operand::Var(outer)]);
        }
        ("%leave-wind!" | "%set-handlers!" | "%set-parameters!" | "%bind-parameter!", _) => {
            open.push(Extent::Other)
        }
        _ => {}
    }
}

/// The dynamic state on the way down a continuation. A part that is lost may be found again.
pub(super) struct Descent {
    winds: Option<Value>,
    handlers: Option<Value>,
    parameters: Option<Value>,
}

impl Descent {
    pub fn from(state: DynamicState) -> Descent {
        let DynamicState { winds, handlers, parameters } = state;
        Descent { winds: Some(winds), handlers: Some(handlers), parameters: Some(parameters) }
    }

    pub fn state(&self) -> Option<DynamicState> {
        Some(DynamicState {
            winds: self.winds?,
            handlers: self.handlers?,
            parameters: self.parameters?,
        })
    }

    pub fn leave(&mut self, extents: &[Extent], value: impl Fn(Var) -> Option<Value>) {
        for extent in extents.iter().rev() {
            match *extent {
                Extent::Handlers(outer) => self.handlers = value(outer),
                Extent::Parameters(outer) => self.parameters = value(outer),
                Extent::Wind if let Some(outside) = self.winds.and_then(DynamicState::outside) => {
                    *self = Descent::from(outside)
                }
                _ => *self = Descent { winds: None, handlers: None, parameters: None },
            }
        }
    }

    pub fn drop_frames(&mut self, frames: impl Iterator<Item = Frame>) {
        let mut known = FxHashMap::default();
        for frame in frames {
            if let Some(Suspension { unit, id, position: at, live }) = frame.suspension() {
                let open = known
                    .entry((Arc::as_ptr(&unit.code), id, at))
                    .or_insert_with(|| open_at(&unit.code.procedures[id], at));
                self.leave(open, |wanted| Some(live.iter().find(|(var, _)| *var == wanted)?.1));
                continue;
            }
            match frame.descriptor().role {
                Role::Frame("continue", _) => self.handlers = Some(frame.slot(0)),
                Role::Frame("no-return", _) => self.handlers = None,
                // The thunks that have run since the jump began have changed all of it.
                Role::Frame("rewind", _) => self.leave(&[Extent::Other], |_| None),
                _ => {}
            }
        }
    }
}
