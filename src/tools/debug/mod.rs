//! Looking into a running program: its frames and their variables, and where its time goes.
//!
//! Ordinary code has only what the optimiser left in its frames. Instrumented code also marks the
//! continuation at each expression, with the place and the variables in scope.

mod flame;
pub mod frames;
pub mod profile;
pub mod scopes;
mod substitute;

pub use substitute::within_frame;

use crate::ir::tree::{self, Kernel};

type Expr = tree::Expr<Kernel>;
