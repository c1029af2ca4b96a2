//! The two kinds of number on which the definitions are computed, both without error.
//!
//! Rationals hold any input. binary64 holds every quantity that arises from a source's code, and
//! is far faster: x has at most 24 significant bits, scaling by a power of two and splitting at the
//! point add none, and all exponents stay within ±600.

use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use sr_spec::{Class, Format, Word};

/// A number that is not negative.
pub(crate) trait Exact:
    Clone + PartialOrd + Add<Output = Self> + Sub<Output = Self>
{
    fn integer(value: u32) -> Self;
    /// self·2^`exponent`.
    fn scaled(&self, exponent: i32) -> Self;
    /// ⌊self⌋.
    fn whole(&self) -> Self;
    /// ⌊log₂ self⌋, of a number above zero.
    fn exponent(&self) -> i32;
    /// Of an integer below 2^256.
    fn to_word(&self) -> Word;
}

impl Exact for f64 {
    #[inline(always)]
    fn integer(value: u32) -> Self {
        value.into()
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

    #[inline]
    fn to_word(&self) -> Word {
        let trailing_zeros = (self.exponent() - 52).max(0);
        Word::from(self.scaled(-trailing_zeros) as u64) << trailing_zeros as u32
    }
}

impl Exact for BigRational {
    fn integer(value: u32) -> Self {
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
        let mut limbs = self.numer().iter_u64_digits();
        Word::from_limbs(std::array::from_fn(|_| limbs.next().unwrap_or(0)))
    }
}

/// |x| for a finite `code`.
pub(crate) fn magnitude<N: Exact>(format: Format, code: u32) -> N {
    let (significand, exponent) = format.magnitude(code);
    N::integer(significand).scaled(exponent)
}

/// The exact value of `code`, or `None` for an infinity or a NaN.
pub fn value(format: Format, code: u32) -> Option<BigRational> {
    if matches!(format.classify(code), Class::Infinite | Class::Nan) {
        return None;
    }
    let magnitude: BigRational = magnitude(format, code);
    Some(if format.is_negative(code) { -magnitude } else { magnitude })
}
