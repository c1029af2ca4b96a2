//! Exact sums and products of operands. A position is the exponent of a bit's weight.

use std::ops::{Add, Neg, Sub};

/// `units`·2^`last`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Dyadic {
    pub units: i128,
    pub last: i32,
}

/// A sum keeps this many bits. What lies below them is gathered into the last.
const KEPT_BITS: i32 = 125;

impl Dyadic {
    /// 2^`position`.
    pub fn power(position: i32) -> Self {
        Self { units: 1, last: position }
    }

    pub fn is_zero(self) -> bool {
        self.units == 0
    }

    pub fn is_negative(self) -> bool {
        self.units < 0
    }

    pub fn negated_if(self, condition: bool) -> Self {
        if condition { -self } else { self }
    }

    pub fn abs(self) -> Self {
        self.negated_if(self.is_negative())
    }

    /// The position of the leading one; for zero, the one under the last place.
    pub fn lead(self) -> i32 {
        self.last + 127 - self.units.unsigned_abs().leading_zeros() as i32
    }

    /// The bits of the magnitude from `position` up, as far as 128 reach.
    pub fn bits_from(self, position: i32) -> u128 {
        shifted(self.units.unsigned_abs(), self.last - position)
    }

    /// The same in two's complement.
    pub fn signed_bits_from(self, position: i32) -> u128 {
        match self.last - position {
            places @ 0.. => shifted(self.units as u128, places),
            places => (self.units >> (-places).min(127)) as u128,
        }
    }

    /// The bits of the magnitude below `position`, with the sign.
    pub fn below(self, position: i32) -> Self {
        let units = (self.units.unsigned_abs() & ones(position - self.last)) as i128;
        Self { units, ..self }.negated_if(self.is_negative())
    }

    /// The position of the only one, if there is just one.
    pub fn lone_bit(self) -> Option<i32> {
        self.units.unsigned_abs().is_power_of_two().then(|| self.lead())
    }

    fn units_at(self, last: i32) -> i128 {
        let units = (self.bits_from(last) | u128::from(!self.below(last).is_zero())) as i128;
        if self.is_negative() { -units } else { units }
    }
}

impl Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self { units: -self.units, ..self }
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if other.is_zero() { self } else { other };
        }
        let last = self.last.min(other.last).max(self.lead().max(other.lead()) - KEPT_BITS);
        Self { units: self.units_at(last) + other.units_at(last), last }
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// The low `count` bits: none if that is negative, and 128 at most.
pub(super) fn ones(count: i32) -> u128 {
    !shifted(u128::MAX, count.max(0))
}

/// `bits`·2^`places`, less what falls off either end.
pub(super) fn shifted(bits: u128, places: i32) -> u128 {
    match places {
        0.. => bits.unbounded_shl(places as u32),
        _ => bits.unbounded_shr(places.unsigned_abs()),
    }
}
