//! Exact arithmetic on the values of codes, for every crate that needs it.
//!
//! A finite code, and any sum or product of such, is an integer times a power of two. A
//! **position** is the exponent of a bit's weight: the bit at position 0 is worth 1.
//!
//! | type | integer | exact |
//! |---|---|---|
//! | [`BigDyadic`] | any size | always |
//! | [`Dyadic`] | `i128`, so it is `Copy` and fast | a product that fits; a sum, in its 126 leading bits and in whether any follow |

use std::{
    cmp::Ordering,
    ops::{Add, Mul, Neg, Shl, Shr, Sub},
};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use sr_spec::{Class, Format};

/// A number of at most 127 bits.
pub type Dyadic = Scaled<i128>;
/// A number of any size.
pub type BigDyadic = Scaled<BigInt>;

/// `units`·2^`last`. Zero has no sign. Two compare by value, whatever their last places.
#[derive(Debug, Clone, Copy, Default)]
pub struct Scaled<I> {
    /// The value in units of the last place.
    pub units: I,
    /// The position of the last place.
    pub last: i32,
}

/// The integer inside a [`Scaled`].
pub trait Integer:
    Signed + Ord + Clone + ToPrimitive + From<u64> + Shl<u32, Output = Self> + Shr<u32, Output = Self>
{
    /// How far below the larger term's leading 1 a sum may reach, if there is a limit.
    const MAX_DEPTH: Option<i32>;

    /// The width of the magnitude.
    fn bit_len(&self) -> u32;

    /// How many zeros lie below the lowest 1, unless it is zero.
    fn low_zeros(&self) -> Option<u32>;

    /// ⌊√self⌋.
    fn floor_root(&self) -> Self;
}

impl Integer for i128 {
    // That leaves a bit for the carry and one for the sign.
    const MAX_DEPTH: Option<i32> = Some(125);

    #[inline]
    fn bit_len(&self) -> u32 {
        u128::BITS - self.unsigned_abs().leading_zeros()
    }

    #[inline]
    fn low_zeros(&self) -> Option<u32> {
        (*self != 0).then(|| self.trailing_zeros())
    }

    fn floor_root(&self) -> Self {
        self.isqrt()
    }
}

impl Integer for BigInt {
    const MAX_DEPTH: Option<i32> = None;

    fn bit_len(&self) -> u32 {
        self.bits() as u32
    }

    fn low_zeros(&self) -> Option<u32> {
        self.trailing_zeros().map(|count| count as u32)
    }

    fn floor_root(&self) -> Self {
        self.sqrt()
    }
}

impl<I: Integer> Scaled<I> {
    /// 2^`position`.
    #[inline]
    pub fn power(position: i32) -> Self {
        Self { units: I::one(), last: position }
    }

    /// The value of `code`, at its own last place; `None` for an infinity or a NaN.
    #[inline]
    pub fn of_code(format: Format, code: u64) -> Option<Self> {
        let parts = format.split(code);
        let magnitude = Self { units: parts.significand.into(), last: parts.exponent };
        let is_finite = !matches!(parts.class, Class::Infinite | Class::Nan);
        is_finite.then(|| magnitude.negated_if(parts.negative))
    }

    /// The code of this value, if `format` holds it exactly. Zero gives +0.
    pub fn to_code(&self, format: Format) -> Option<u64> {
        if self.is_zero() {
            return Some(0);
        }
        if self.lead() > format.max_exponent() + 1 {
            return None;
        }
        let last_place = format.last_place(self.lead());
        let steps = self.clone().into_units_at(last_place).abs().to_u64()?;
        let rank = format.rank(steps, last_place) as u64;
        let is_held = self.cut(last_place) == *self && rank <= format.max_rank(self.is_negative());
        is_held.then(|| format.code_of(self.is_negative(), rank))
    }

    /// The nearest binary64, unless that is subnormal: then it may be one off.
    pub fn to_f64(&self) -> f64 {
        if self.is_zero() {
            return 0.0;
        }
        let short = self.cut_sticky(self.lead() - 62);
        // Two steps, so that neither factor leaves binary64's range before the value does.
        let half = short.last / 2;
        short.units.to_f64().unwrap_or_default() * 2f64.powi(half) * 2f64.powi(short.last - half)
    }

    /// Whether it is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.units.is_zero()
    }

    /// Whether it is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.units.is_negative()
    }

    /// Its negative if `condition` holds, and else itself.
    #[inline]
    pub fn negated_if(self, condition: bool) -> Self {
        if condition { -self } else { self }
    }

    /// Its magnitude.
    #[inline]
    pub fn abs(&self) -> Self {
        Self { units: self.units.abs(), last: self.last }
    }

    /// The position of the leading 1; for zero, the one under the last place.
    #[inline]
    pub fn lead(&self) -> i32 {
        self.last + self.units.bit_len() as i32 - 1
    }

    /// The position of the lowest 1, unless it is zero.
    #[inline]
    fn lowest_one(&self) -> Option<i32> {
        Some(self.last + self.units.low_zeros()? as i32)
    }

    /// Cut toward zero: without the bits below `position`.
    #[inline]
    pub fn cut(&self, position: i32) -> Self {
        if position <= self.last {
            return self.clone();
        }
        let places = position.abs_diff(self.last);
        let units = match self.is_negative() {
            _ if position > self.lead() => I::zero(),
            true => -(self.units.abs() >> places),
            false => self.units.clone() >> places,
        };
        Self { units, last: position }
    }

    /// As [`cut`](Self::cut), but the bit at `position` is sticky: it is 1 if a 1 was lost.
    #[inline]
    pub fn cut_sticky(&self, position: i32) -> Self {
        let kept = self.cut(position);
        if self.lowest_one().is_none_or(|lowest| lowest >= position) {
            return kept;
        }
        let odd = (kept.units.abs() >> 1 << 1) + I::one();
        Self { units: odd, last: position }.negated_if(self.is_negative())
    }

    /// `self` / `divisor`, of two above zero: at least `precision` bits, and then a sticky bit.
    #[inline]
    pub(crate) fn quotient(&self, divisor: &Self, precision: u32) -> Self {
        let shift = (precision + divisor.units.bit_len()).saturating_sub(self.units.bit_len());
        let dividend = self.units.clone() << shift;
        let whole = dividend.clone() / divisor.units.clone();
        let is_exact = whole.clone() * divisor.units.clone() == dividend;
        Self::with_sticky_bit(whole, self.last - shift as i32 - divisor.last, is_exact)
    }

    /// √`self`, of a number above zero: at least `precision` bits, and then a sticky bit.
    pub(crate) fn root(&self, precision: u32) -> Self {
        let lowest = self.last.min(self.lead() + 1 - 2 * precision as i32);
        let last = lowest.div_euclid(2);
        let square = self.clone().into_units_at(2 * last);
        let whole = square.floor_root();
        let is_exact = whole.clone() * whole.clone() == square;
        Self::with_sticky_bit(whole, last, is_exact)
    }

    #[inline]
    fn with_sticky_bit(units: I, last: i32, is_exact: bool) -> Self {
        Self { units: (units << 1) + u64::from(!is_exact).into(), last: last - 1 }
    }

    /// The value in units of 2^`position`, with a sticky bit if that is above the last place.
    #[inline]
    fn into_units_at(self, position: i32) -> I {
        match position > self.last {
            true => self.cut_sticky(position).units,
            false => self.units << self.last.abs_diff(position),
        }
    }
}

/// Single bits, for those who build operands.
impl Dyadic {
    /// The bits of the magnitude from `position` up, as far as 128 reach.
    #[inline]
    pub fn bits_from(self, position: i32) -> u128 {
        let (magnitude, places) = (self.units.unsigned_abs(), self.last.abs_diff(position));
        match self.last >= position {
            true => magnitude.unbounded_shl(places),
            false => magnitude.unbounded_shr(places),
        }
    }

    /// The same in two's complement.
    #[inline]
    pub fn signed_bits_from(self, position: i32) -> u128 {
        let places = self.last.abs_diff(position);
        match self.last >= position {
            true => self.units.unbounded_shl(places) as u128,
            false => self.units.unbounded_shr(places) as u128,
        }
    }

    /// What [`cut`](Self::cut) drops: the bits of the magnitude below `position`, with the sign.
    #[inline]
    pub fn below(self, position: i32) -> Self {
        let mask = !u128::MAX.unbounded_shl((position - self.last).max(0) as u32);
        let units = (self.units.unsigned_abs() & mask) as i128;
        Self { units, ..self }.negated_if(self.is_negative())
    }

    /// The position of the magnitude's only 1, if it has just one.
    #[inline]
    pub fn single_bit(self) -> Option<i32> {
        self.units.unsigned_abs().is_power_of_two().then(|| self.lead())
    }
}

impl<I: Integer> PartialEq for Scaled<I> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<I: Integer> PartialOrd for Scaled<I> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let sign = |number: &Self| (!number.is_negative(), !number.is_zero());
        let signs = sign(self).cmp(&sign(other));
        if signs.is_ne() || self.is_zero() {
            return Some(signs);
        }
        // Numbers are aligned only within one binade, where that makes neither wider than the other.
        if self.lead() != other.lead() {
            let leads = self.lead().cmp(&other.lead());
            return Some(if self.is_negative() { leads.reverse() } else { leads });
        }
        let places = self.last.abs_diff(other.last);
        Some(match self.last > other.last {
            true => (self.units.clone() << places).cmp(&other.units),
            false => self.units.cmp(&(other.units.clone() << places)),
        })
    }
}

impl<I: Integer> Neg for Scaled<I> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { units: -self.units, last: self.last }
    }
}

impl<I: Integer> Add for Scaled<I> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if other.is_zero() { self } else { other };
        }
        let mut last = self.last.min(other.last);
        if let Some(depth) = I::MAX_DEPTH {
            last = last.max(self.lead().max(other.lead()) - depth);
        }
        Self { units: self.into_units_at(last) + other.into_units_at(last), last }
    }
}

impl<I: Integer> Sub for Scaled<I> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<I: Integer> Mul for Scaled<I> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { units: self.units * other.units, last: self.last + other.last }
    }
}
