//! A format as a grid of values: how far apart they lie, where they end, and which code each has.
//!
//! Code that asks these questions, and not for the exponent and fraction fields, serves any format.
//! A magnitude's **rank** counts the format's values that lie above zero and not above it. So zero
//! has rank 0, and the neighbour away from zero of rank n has rank n + 1.

use std::ops::RangeInclusive;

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

    /// The same, if a floating-point format's exponent had no lower end.
    #[inline(always)]
    pub fn normalized_last_place(self, lead: i32) -> i32 {
        if self.is_fixed() { self.least_exponent() } else { lead - self.fraction_bits as i32 }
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

    /// As [`code_of`](Self::code_of), in a circuit that checks nothing: a zero keeps its sign, and
    /// a rank that is too wide carries into the sign.
    pub fn wrapping_code_of(self, negative: bool, rank: u64) -> u64 {
        if self.is_fixed() {
            return self.code_of(negative, rank);
        }
        let sign = if negative { self.sign_bit() } else { 0 };
        sign.wrapping_add(rank) & (self.sign_bit() | self.all_but_sign())
    }

    /// Whether `code` is the greatest finite value, or the least.
    pub fn is_at_an_end(self, code: u64) -> bool {
        self.rank_of(code) == self.max_rank(code & self.sign_bit() != 0)
    }

    /// The rank of a finite `code`.
    #[inline(always)]
    pub fn rank_of(self, code: u64) -> u64 {
        let below_sign = code & self.all_but_sign();
        let is_complemented = self.is_fixed() && code & self.sign_bit() != 0;
        if is_complemented { self.sign_bit() - below_sign } else { below_sign }
    }

    /// All codes in rising order, in ranges that each have one sign and one class.
    pub fn codes_by_class(self) -> Vec<RangeInclusive<u64>> {
        if self.is_fixed() {
            let negatives = self.is_signed().then(|| self.sign_bit()..=self.code_of(true, 1));
            return [0..=0, 1..=self.max_magnitude()].into_iter().chain(negatives).collect();
        }
        let all_ones = (1 << self.magnitude_bits()) - 1;
        let least_normal = 1 << self.fraction_bits();
        let greatest = self.max_magnitude();
        // A format may lack a class, and then two of these are equal.
        let mut starts = vec![0, 1, least_normal, greatest + 1, greatest + 2, all_ones + 1];
        starts.retain(|&start| start <= all_ones + 1);
        starts.sort_unstable();
        starts.dedup();

        let signs = if self.is_signed() { vec![0, self.sign_bit()] } else { vec![0] };
        let mut classes = Vec::new();
        for sign in signs {
            classes.extend(starts.windows(2).map(|pair| sign | pair[0]..=sign | (pair[1] - 1)));
        }
        classes
    }

    /// Whether each value of `narrow`, special or not, is one of its own.
    pub fn holds_every_value_of(self, narrow: Self) -> bool {
        let has_the_range = [false, true].into_iter().all(|negative| {
            let end =
                |format: Self| format.split(format.code_of(negative, format.max_rank(negative)));
            end(self).value().abs() >= end(narrow).value().abs()
        });
        let has_the_places = self.least_exponent() <= narrow.least_exponent()
            && (self.is_fixed() || self.precision() >= narrow.precision());
        let specials = |format: Self| {
            [format.has_infinity(), format.nan_code().is_some(), format.has_negative_zero()]
        };
        let has_the_specials =
            specials(self).into_iter().zip(specials(narrow)).all(|(has, needs)| has || !needs);
        has_the_range && has_the_places && has_the_specials
    }
}
