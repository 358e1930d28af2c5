//! What the types of each IR cannot enforce. A violation is our bug, never the user's.

pub mod closed;
pub mod cps;
pub mod lifted;
pub mod tree;

/// The rule that is broken, and where.
pub type Checked = Result<(), String>;

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(format!($($message)*));
        }
    };
}
use ensure;
