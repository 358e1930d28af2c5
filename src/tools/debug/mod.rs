//! Looking into a running program: its frames and their variables, and where its time goes.
//!
//! Ordinary code has only what the optimiser left in its frames, and a log of what each variable
//! became. Instrumented code also marks the continuation at each expression, with the place, the
//! variables in scope and the call.

pub mod closures;
mod extents;
mod flame;
pub mod frames;
mod moment;
mod origins;
pub mod profile;
mod resume;
pub mod scopes;
mod substitute;

pub use substitute::within_frame;

use crate::ir::tree::{self, Kernel};

type Expr = tree::Expr<Kernel>;
