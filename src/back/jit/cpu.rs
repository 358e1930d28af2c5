//! Which instructions compiled code may use.

use thence_runtime::target;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    /// The processor that this process runs on.
    Host,
    /// Any processor of its family.
    Portable,
}

impl Cpu {
    pub(super) fn level(self) -> &'static str {
        match self {
            Cpu::Host => target::host_cpu(),
            Cpu::Portable => target::PORTABLE_CPU,
        }
    }
}

/// Names all that code compiled for [`Cpu::Host`] assumes, without starting LLVM.
pub fn host_cpu() -> String {
    Cpu::Host.level().to_owned()
}
