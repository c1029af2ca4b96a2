//! The kinds of number on which the definitions are computed.
//!
//! Rationals hold any input, and a `BigDyadic` any result of an operation on codes. binary64 is far
//! faster, and loses nothing if operands have at most 24 bits and exponents within ±160: a product
//! has 48 bits, scaling by a power of two and splitting at the point add none, and all exponents
//! stay within ±1,000. Only a sum can need more, for which see [`Exact::combined`].

use std::ops::{Add, Mul, Sub};

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use sr_spec::{Format, Word};

use crate::dyadic::{BigDyadic, Dyadic};

/// A number that is not negative.
pub trait Exact:
    Clone + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// `value` itself.
    fn integer(value: u64) -> Self;
    /// self·2^`exponent`.
    fn scaled(&self, exponent: i32) -> Self;
    /// ⌊self⌋.
    fn whole(&self) -> Self;
    /// ⌊log₂ self⌋, of a number above zero.
    fn exponent(&self) -> i32;
    /// Of an integer below 2^256.
    fn to_word(&self) -> Word;
    /// The nearest binary64.
    fn to_f64(&self) -> f64;

    /// Of an integer below 2^32.
    fn to_u32(&self) -> u32 {
        self.to_word().low_u32()
    }

    /// `larger` + `smaller`, or their difference.
    fn combined(larger: Self, smaller: Self, subtracts: bool) -> Self {
        if subtracts { larger - smaller } else { larger + smaller }
    }
}

/// An `Exact` with the operations whose results have no end. Each takes numbers above zero, and
/// gives `precision` bits or more and then a sticky bit. binary64 gives 52, whatever is asked.
pub trait Divisible: Exact {
    /// Whether an operand whose last place is 2^`exponent` leaves every result within range.
    fn holds(exponent: i32) -> bool;
    /// `self` / `divisor`.
    fn quotient(&self, divisor: &Self, precision: u32) -> Self;
    /// √`self`.
    fn root(&self, precision: u32) -> Self;
}

/// These work on integers, so that no mode of the processor can change a result.
impl Divisible for f64 {
    #[inline(always)]
    fn holds(exponent: i32) -> bool {
        exponent.abs() <= 220
    }

    #[inline]
    fn quotient(&self, divisor: &Self, _: u32) -> Self {
        rounded_to_odd(dyadic(*self).quotient(&dyadic(*divisor), Self::MANTISSA_DIGITS))
    }

    fn root(&self, _: u32) -> Self {
        rounded_to_odd(dyadic(*self).root(Self::MANTISSA_DIGITS))
    }
}

impl Divisible for BigDyadic {
    fn holds(_: i32) -> bool {
        true
    }

    fn quotient(&self, divisor: &Self, precision: u32) -> Self {
        Self::quotient(self, divisor, precision)
    }

    fn root(&self, precision: u32) -> Self {
        Self::root(self, precision)
    }
}

#[inline]
fn dyadic(finite: f64) -> Dyadic {
    Dyadic::of_code(Format::BINARY64, finite.to_bits()).unwrap_or_default()
}

#[inline]
fn rounded_to_odd(number: Dyadic) -> f64 {
    let last = number.lead() - Format::BINARY64.fraction_bits() as i32;
    let sticky = !number.below(last).is_zero();
    f64::integer(number.bits_from(last) as u64 | u64::from(sticky)).scaled(last)
}

impl Exact for f64 {
    #[inline(always)]
    fn integer(value: u64) -> Self {
        value as i64 as f64
    }

    #[inline(always)]
    fn scaled(&self, exponent: i32) -> Self {
        self * f64::from_bits(((1023 + exponent) as u64) << 52)
    }

    #[inline(always)]
    fn whole(&self) -> Self {
        self.floor()
    }

    #[inline]
    fn exponent(&self) -> i32 {
        (self.to_bits() >> 52) as i32 - 1023
    }

    #[inline(always)]
    fn to_word(&self) -> Word {
        match self.exponent() - 52 {
            ..=0 => Word::from(*self as i64 as u64),
            zeros => Word::from(self.scaled(-zeros) as u64) << zeros as u32,
        }
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn to_u32(&self) -> u32 {
        *self as u32
    }

    /// A sum of more than 53 bits gives way to whichever of its two binary64 neighbours is odd.
    /// No number of 52 bits or fewer lies between the two or equals either, so a rounding that looks
    /// at 52 bits and at whether any follow cannot tell them apart.
    #[inline(always)]
    fn combined(larger: Self, smaller: Self, subtracts: bool) -> Self {
        let term = if subtracts { -smaller } else { smaller };
        let nearest = larger + term;
        // Exact, by Dekker's Fast2Sum.
        let error = term - (nearest - larger);
        let below = nearest.to_bits() - u64::from(error < 0.0);
        Self::from_bits(below | u64::from(error != 0.0))
    }
}

impl Exact for BigRational {
    fn integer(value: u64) -> Self {
        Self::from_integer(value.into())
    }

    fn scaled(&self, exponent: i32) -> Self {
        let power = BigInt::from(1) << exponent.unsigned_abs();
        if exponent < 0 { self / power } else { self * power }
    }

    fn whole(&self) -> Self {
        self.floor()
    }

    fn exponent(&self) -> i32 {
        let at_most = (self.numer().bits() as i64 - self.denom().bits() as i64) as i32;
        at_most - i32::from(*self < Self::integer(1).scaled(at_most))
    }

    fn to_word(&self) -> Word {
        Word::from_parts(self.numer().iter_u32_digits())
    }

    fn to_f64(&self) -> f64 {
        ToPrimitive::to_f64(self).unwrap_or_default()
    }
}

impl Exact for BigDyadic {
    fn integer(value: u64) -> Self {
        Self { units: value.into(), last: 0 }
    }

    fn scaled(&self, exponent: i32) -> Self {
        Self { units: self.units.clone(), last: self.last + exponent }
    }

    fn whole(&self) -> Self {
        self.cut(0)
    }

    fn exponent(&self) -> i32 {
        self.lead()
    }

    fn to_word(&self) -> Word {
        let whole = self.whole();
        Word::from_parts(whole.units.iter_u32_digits()) << whole.last as u32
    }

    fn to_f64(&self) -> f64 {
        Self::to_f64(self)
    }
}

impl BigDyadic {
    pub(crate) fn of_word(units: Word, last: i32) -> Self {
        Self { units: BigInt::new(Sign::Plus, units.parts().collect()), last }
    }

    /// The same number.
    pub fn rational(&self) -> BigRational {
        BigRational::from_integer(self.units.clone()).scaled(self.last)
    }
}

/// The exact value of `code`, or `None` for an infinity or a NaN.
pub fn value(format: Format, code: u32) -> Option<BigRational> {
    BigDyadic::of_code(format, code.into()).map(|value| value.rational())
}
