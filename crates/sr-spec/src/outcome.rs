//! What a conversion gives: a result and its flags.

use std::fmt;

use crate::Word;

bitflags::bitflags! {
    /// Exception flags, at the bit positions that TestFloat and RISC-V use.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Flags: u8 {
        /// A discarded bit was 1, or the result overflowed or was flushed.
        const INEXACT = 0x01;
        /// The result is tiny and inexact.
        const UNDERFLOW = 0x02;
        /// The rounded value is beyond the target's range.
        const OVERFLOW = 0x04;
        /// A signalling NaN, or a NaN or an infinity that does not come out as one.
        const INVALID = 0x10;
    }
}

impl Flags {
    /// The width of a `flags` port. Bit 3, division by zero, is never raised.
    pub const WIDTH: u32 = 5;
}

/// The flags' names, such as `inexact underflow`, or `none`.
impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names: Vec<_> = self.iter_names().map(|(name, _)| name.to_lowercase()).collect();
        let unnamed = self.bits() & !Self::all().bits();
        if unnamed != 0 {
            names.push(format!("{unnamed:#04x}"));
        }
        f.write_str(&if names.is_empty() { "none".to_owned() } else { names.join(" ") })
    }
}

/// A result with its flags.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[must_use]
pub struct Outcome {
    /// The target's code; for a packed instruction, the lanes' codes with lane 0 lowest.
    pub y: Word,
    /// The flags; for a packed instruction, the OR of the lanes'.
    pub flags: Flags,
}
