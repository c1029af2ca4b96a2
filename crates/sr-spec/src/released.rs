//! An earlier name of a constant, and a conversion's `x` and `y` as whole words.
//! [`Row`](crate::Row) does the same for any unit.

use crate::{Signature, Spec, WidthError, Word};

impl Signature {
    /// The same as [`MAX_BITS`](Self::MAX_BITS).
    pub const MOST_BITS: u32 = Self::MAX_BITS;
}

/// These serve a conversion whose source has at most 32 bits.
impl Spec {
    /// Fails if `x` or `r` is wider than its field, or if the spec is no conversion.
    #[inline]
    pub fn check_inputs(&self, x: Word, r: Word) -> Result<(), WidthError> {
        if !self.is_conversion() {
            return Err(WidthError::no_conversion(x));
        }
        WidthError::check("x", x, self.x_bits())?;
        WidthError::check("r", r, self.r_bits())
    }

    /// The width of `x`.
    #[inline]
    pub fn x_bits(&self) -> u32 {
        self.source().width() * self.lane_count() as u32
    }

    /// A lane's input.
    #[inline]
    pub fn lane_input(&self, x: Word, lane: usize) -> u32 {
        x.field(lane as u32 * self.source().width(), self.source().width()).low_u32()
    }

    /// A lane's result, with its padding.
    #[inline]
    pub fn lane_result(&self, y: Word, lane: usize) -> u32 {
        y.field(lane as u32 * self.lane_bits, self.lane_bits).low_u32()
    }

    /// `x` with one lane's input replaced.
    pub fn with_lane_input(&self, x: Word, lane: usize, input: u32) -> Word {
        x ^ (Word::from(self.lane_input(x, lane) ^ input) << (lane as u32 * self.source().width()))
    }
}
