//! A format as a grid of values: how far apart they lie, where they end, and which code each has.
//!
//! Code that asks these questions, and not for the exponent and fraction fields, serves any format.
//! A magnitude's **rank** counts the format's values that lie above zero and not above it. So zero
//! has rank 0, and the neighbour away from zero of rank n has rank n + 1.

use super::fields::Format;

#[doc(hidden)]
impl Format {
    /// log₂ ulp, for a magnitude whose leading 1 is worth 2^`lead`. The grid has no upper end.
    #[inline(always)]
    pub fn last_place(self, lead: i32) -> i32 {
        if self.is_fixed() {
            return self.least_exponent();
        }
        lead.max(self.min_exponent()) - self.fraction_bits as i32
    }

    /// The rank of `steps`·2^`last_place`, where that is the [last place](Self::last_place) there.
    #[inline(always)]
    pub fn rank(self, steps: u64, last_place: i32) -> i64 {
        let binades_below = i64::from(last_place - self.least_exponent());
        binades_below.unbounded_shl(self.fraction_bits) + steps as i64
    }

    /// The rank at which the range ends on this side of zero. An unsigned format ends at zero,
    /// and two's complement reaches one further below zero than above it.
    #[inline(always)]
    pub fn max_rank(self, negative: bool) -> u64 {
        match (negative, self.signed) {
            (true, false) => 0,
            (true, true) => self.max_magnitude() + u64::from(self.is_fixed()),
            (false, _) => self.max_magnitude(),
        }
    }

    /// The code of the value with this sign and rank. A format with one zero ignores a zero's sign.
    /// In fixed point, a rank beyond the range wraps round.
    #[inline(always)]
    pub fn code_of(self, negative: bool, rank: u64) -> u64 {
        if self.is_fixed() {
            let integer = if negative { rank.wrapping_neg() } else { rank };
            return integer & (self.sign_bit() | self.all_but_sign());
        }
        let has_sign = negative && (rank != 0 || self.has_negative_zero());
        if has_sign { rank | self.sign_bit() } else { rank }
    }

    /// The rank of a finite `code`.
    #[inline(always)]
    pub fn rank_of(self, code: u64) -> u64 {
        let below_sign = code & self.all_but_sign();
        let is_complemented = self.is_fixed() && code & self.sign_bit() != 0;
        if is_complemented { self.sign_bit() - below_sign } else { below_sign }
    }
}
