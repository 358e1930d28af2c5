//! CPS conversion by partial evaluation (Jayaprakash, "Partial Evaluation Based CPS
//! Transformation", ELS 2020, after Danvy and Filinski).
//!
//! ```text
//! before: (lambda (x) (* 2 (f (+ x 1))))
//! after:  (lambda (return x)
//!           (let t1 (+ x 1))
//!           (f k1 t1)
//!           (cont k1 (t2) (let t3 (* 2 t2)) (return t3)))
//! ```
//!
//! The conversion is `rules.scm`, or the user's changes to it. The rest of this folder is what the
//! paper calls the metalanguage interpreter:
//!
//! - `pattern` has the constructs that a rule can be for.
//! - `read` checks the text of a rule, and makes a `rule` of it.
//! - `set` keeps the rules in force.
//! - `machine` runs them.

mod machine;
mod pattern;
mod plain;
mod read;
mod rule;
mod set;

pub use machine::{Event, Filling, Place, Trace};
pub use pattern::Part;
pub use rule::Rule;
pub use set::Rules;

use crate::base::failure::Result;
use crate::ir::cps::{FunId, Program, Var};
use crate::ir::tree::{Expr, Renamed};

/// A way to convert.
#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    pub rules: &'a Rules,
    /// Build what the rules mark as static too.
    pub is_naive: bool,
}

impl Conversion<'_> {
    /// Converts a top-level form, as the body of an anonymous function, into `program`. Only a
    /// user's rule can fail.
    pub fn form(
        self,
        expr: &Expr<Renamed>,
        program: &mut Program,
        trace: Option<Trace>,
    ) -> Result<()> {
        let main = program.var(None);
        machine::run(self, expr, main, 0, program, trace).map(drop)
    }

    /// Converts a closed `lambda`, whose variables start at `first`, into a function of `program`
    /// that nothing binds yet. The rules must be the built-in ones.
    pub fn procedure(
        self,
        expr: &Expr<Renamed>,
        first: Var,
        program: &mut Program,
    ) -> Option<FunId> {
        let host = machine::run(self, expr, program.functions[0].var, first.index(), program, None);
        let host = &mut program.functions[host.ok()?];
        let procedure = host.children().next();
        host.blocks = Vec::new();
        procedure
    }
}
