//! Which instructions compiled code may use.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    /// The processor that this process runs on.
    Host,
    /// Any x86-64 processor.
    Portable,
}

macro_rules! has {
    ($($feature:tt)*) => { $(is_x86_feature_detected!($feature))&&* };
}

impl Cpu {
    /// A feature level of the x86-64 psABI. The fourth adds only vector instructions, which
    /// emitted code has no use for.
    pub(super) fn level(self) -> &'static str {
        if self == Cpu::Portable || !has!("cmpxchg16b" "popcnt" "sse3" "ssse3" "sse4.1" "sse4.2") {
            "x86-64"
        } else if has!("avx" "avx2" "bmi1" "bmi2" "f16c" "fma" "lzcnt" "movbe" "xsave") {
            "x86-64-v3"
        } else {
            "x86-64-v2"
        }
    }
}

/// Names all that code compiled for [`Cpu::Host`] assumes, without starting LLVM.
pub fn host_cpu() -> String {
    Cpu::Host.level().to_owned()
}
