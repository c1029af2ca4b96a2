//! The fields of a format, and the codes that they set apart.

use crate::options::{Overflow, keywords};

keywords! {
    /// Which codes of a format are not numbers.
    Specials, "kind of special values" {
        /// As IEEE 754: the top exponent holds the infinities and the NaNs.
        Ieee = "ieee",
        /// No infinity; the all-ones magnitude is NaN, with either sign (OCP E4M3).
        NanOnly = "nan-only",
        /// No infinity and no NaN (OCP FP6 and FP4).
        None = "none",
        /// No infinity; the code of −0 is the one NaN, and overflow gives it.
        Fnuz = "fnuz",
        /// P3109 extended: one zero, one NaN, and infinity just above max.
        P3109Extended = "p3109-extended",
        /// P3109 finite: one zero, one NaN and no infinity; overflow gives max.
        P3109Finite = "p3109-finite",
    }
}

/// A binary format: floating-point, as `{sign, exponent, fraction}` with subnormals, or
/// [fixed-point](Self::is_fixed).
///
/// Parse one from a name (`"e4m3"`, `"binary8p3se"`, `"sfix16_En7"`) or a YAML mapping. It prints
/// the same way.
///
/// A code is a `u32`, except in a format of more than 32 bits, whose codes only
/// [`split`](Self::split) and the methods that say so take.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Format {
    pub(super) exponent_bits: u32,
    pub(super) fraction_bits: u32,
    pub(super) bias: i32,
    pub(super) signed: bool,
    pub(super) specials: Specials,
}

impl Format {
    /// Whether a code is an integer, in two's complement if it is signed, times a constant power
    /// of two. Such a format has no exponent field, and its fraction field is all but the sign. It
    /// has one zero, and every other value is normal.
    #[inline]
    pub const fn is_fixed(self) -> bool {
        self.exponent_bits == 0
    }

    /// The values of `overflow` that a result of this format can have, its default first.
    pub(crate) fn overflow_choices(self) -> &'static [Overflow] {
        use Overflow::{Ieee, Infinity, Nan, Propagate, Saturate, Wrap};
        if self.is_fixed() {
            &[Saturate, Wrap, Ieee]
        } else {
            &[Ieee, Saturate, Propagate, Nan, Infinity]
        }
    }

    /// The width of the exponent field.
    #[inline]
    pub const fn exponent_bits(self) -> u32 {
        self.exponent_bits
    }

    /// The width of the fraction field.
    #[inline]
    pub const fn fraction_bits(self) -> u32 {
        self.fraction_bits
    }

    /// The exponent's bias.
    #[inline]
    pub const fn bias(self) -> i32 {
        self.bias
    }

    /// Whether there is a sign bit.
    #[inline]
    pub const fn is_signed(self) -> bool {
        self.signed
    }

    /// Which codes are not numbers.
    #[inline]
    pub const fn specials(self) -> Specials {
        self.specials
    }

    /// p: the significand's bits, the hidden one included. Fixed point has no hidden bit.
    #[inline]
    pub const fn precision(self) -> u32 {
        self.fraction_bits + !self.is_fixed() as u32
    }

    /// The width of a code.
    #[inline]
    pub const fn width(self) -> u32 {
        self.signed as u32 + self.magnitude_bits()
    }

    /// The width of a code less its sign.
    #[inline]
    pub const fn magnitude_bits(self) -> u32 {
        self.exponent_bits + self.fraction_bits
    }

    /// The sign bit as a mask; 0 if the format is unsigned.
    #[inline]
    pub const fn sign_mask(self) -> u32 {
        self.sign_bit() as u32
    }

    /// As [`sign_mask`](Self::sign_mask), for a code of any width.
    #[inline]
    pub const fn sign_bit(self) -> u64 {
        (self.signed as u64).unbounded_shl(self.magnitude_bits())
    }

    /// The exponent and fraction fields as a mask.
    #[inline]
    pub const fn magnitude_mask(self) -> u32 {
        self.all_but_sign() as u32
    }

    /// As [`magnitude_mask`](Self::magnitude_mask), for a code of any width.
    #[inline]
    pub(super) const fn all_but_sign(self) -> u64 {
        !u64::MAX.unbounded_shl(self.magnitude_bits())
    }

    /// The exponent of the least normal value.
    #[inline]
    pub const fn min_exponent(self) -> i32 {
        1 - self.bias
    }

    /// The exponent of the largest finite value.
    #[inline]
    pub const fn max_exponent(self) -> i32 {
        if self.is_fixed() {
            return self.min_exponent() + self.fraction_bits as i32 - 1;
        }
        (self.max_magnitude() >> self.fraction_bits) as i32 - self.bias
    }

    /// The exponent of the least positive value.
    #[inline]
    pub const fn least_exponent(self) -> i32 {
        self.min_exponent() - if self.is_fixed() { 0 } else { self.fraction_bits as i32 }
    }

    /// The code of the least normal value.
    #[inline]
    pub const fn min_normal_code(self) -> u32 {
        if self.is_fixed() { 1 } else { (1u64 << self.fraction_bits) as u32 }
    }

    /// The code of the largest finite value.
    #[inline]
    pub const fn max_code(self) -> u32 {
        self.max_magnitude() as u32
    }

    /// As [`max_code`](Self::max_code), for a code of any width.
    #[inline]
    pub const fn max_magnitude(self) -> u64 {
        let reserved = match self.specials {
            Specials::Ieee => 1 << self.fraction_bits,
            Specials::NanOnly => 1,
            Specials::None | Specials::Fnuz => 0,
            Specials::P3109Extended => 1 + !self.signed as u64,
            Specials::P3109Finite => !self.signed as u64,
        };
        self.all_but_sign().saturating_sub(reserved)
    }

    /// The code of +∞, if there is one.
    #[inline]
    pub const fn infinity_code(self) -> Option<u32> {
        if self.has_infinity() { Some(self.max_code().wrapping_add(1)) } else { None }
    }

    /// The code of +∞, or else of the largest finite value. Any greater magnitude is a NaN.
    #[doc(hidden)]
    #[inline]
    pub const fn last_number_code(self) -> u32 {
        self.max_code().wrapping_add(self.has_infinity() as u32)
    }

    /// Whether there are infinities.
    #[inline]
    pub const fn has_infinity(self) -> bool {
        matches!(self.specials, Specials::Ieee | Specials::P3109Extended)
    }

    /// The canonical NaN, if there is a NaN.
    #[inline]
    pub const fn nan_code(self) -> Option<u32> {
        match self.specials {
            Specials::None => None,
            Specials::Ieee => Some(self.max_code().wrapping_add(1) | (self.min_normal_code() >> 1)),
            _ if self.has_nan_for_negative_zero() => Some(self.sign_mask()),
            _ => Some(self.magnitude_mask()),
        }
    }

    /// Whether its special values are P3109's, and so its rules of saturation too.
    #[doc(hidden)]
    #[inline]
    pub const fn is_p3109(self) -> bool {
        matches!(self.specials, Specials::P3109Extended | Specials::P3109Finite)
    }

    /// Whether there are two zeros.
    #[inline]
    pub const fn has_negative_zero(self) -> bool {
        matches!(self.specials, Specials::Ieee | Specials::NanOnly | Specials::None)
            && !self.is_fixed()
    }

    /// Whether the code with only its sign bit set is the one NaN.
    #[doc(hidden)]
    #[inline]
    pub const fn has_nan_for_negative_zero(self) -> bool {
        self.signed && !self.has_negative_zero() && !self.is_fixed()
    }

    /// Whether `code` has its sign bit set.
    #[inline]
    pub const fn is_negative(self, code: u32) -> bool {
        code & self.sign_mask() != 0
    }
}
