//! The formats that have been written. Where their bytes differ, the reader asks here.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Format {
    One = 1,
    Two = 2,
}

impl Format {
    /// The one that is written.
    pub const CURRENT: Format = Format::Two;

    /// Whether a unit's code may be followed by data for the debugger.
    pub(super) fn has_origins(self) -> bool {
        self >= Format::Two
    }

    pub fn numbered(number: u32) -> Option<Format> {
        [Format::One, Format::Two].into_iter().find(|format| *format as u32 == number)
    }

    /// Those after its kind. Format 1 has no origin and no detail.
    pub(super) fn slots_of_a_condition(self) -> usize {
        if self == Format::One { 2 } else { 4 }
    }
}
