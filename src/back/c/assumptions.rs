//! What the C takes for granted, so that a dump can say it. A check that only an error can fail,
//! such as that of `car`, is no assumption.

use thence_runtime::code::{Classes, Label, Operand, Position, ProcId, SiteId, Var};

use super::procedure::Emitter;
use super::state::Kind;

#[derive(Clone, Copy)]
pub enum Claim {
    Is(Var, Classes),
    Unreached(Label),
    /// The global that is called at this site, whose redefinition would lead to that block.
    Unchanged(SiteId, Label),
}

pub struct Assumption {
    pub procedure: ProcId,
    pub claim: Claim,
    /// Where the interpreter takes over if it is false.
    pub fallback: Position,
}

impl Emitter<'_, '_> {
    pub(super) fn assume(&mut self, claim: Claim) {
        let (procedure, fallback) = (self.member.procedure, self.fallback());
        self.batch.assumptions.push(Assumption { procedure, claim, fallback });
    }

    /// As `require`, where another kind would be no error. The interpreter sees the value in `var`.
    pub(super) fn speculate(&mut self, operand: Operand, kind: Kind, var: Option<Var>) {
        let classes = match kind {
            _ if self.held(operand).kind == kind => None,
            Kind::Fixnum => Some(Classes::FIXNUM),
            Kind::Flonum => Some(Classes::DOUBLE),
            Kind::Vector => Some(Classes::VECTOR),
            Kind::String => Some(Classes::STRING),
            Kind::Bytevector => Some(Classes::BYTEVECTOR),
            _ => None,
        };
        if let Some((var, classes)) = var.zip(classes) {
            self.assume(Claim::Is(var, classes));
        }
        self.require(operand, kind);
    }

    /// A branch at the end of `from` leaves `to` to the interpreter.
    pub(super) fn assume_untaken(&mut self, from: Label, to: Label) {
        let block = &self.procedure.blocks[from];
        self.assume(match block.statements.last() {
            Some(guard) if block.cold_successor() == Some(to) => Claim::Unchanged(guard.site, to),
            _ => Claim::Unreached(to),
        });
    }
}
