//! Floating-point formats: their fields, and what each code means.

mod custom;
mod named;

pub(crate) use custom::Description;

use crate::options::keywords;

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

/// The kind of value that a code stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    /// Zero, of either sign.
    Zero,
    /// Not zero, and below the least normal.
    Subnormal,
    /// Any other finite value.
    Normal,
    /// Infinity, of either sign.
    Infinite,
    /// Not a number.
    Nan,
}

/// A binary floating-point format: `{sign, exponent, fraction}`, with subnormals.
///
/// Parse one from a name (`"e4m3"`, `"binary8p3se"`) or a YAML mapping. It prints the same way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Format {
    exponent_bits: u32,
    fraction_bits: u32,
    bias: i32,
    signed: bool,
    specials: Specials,
}

impl Format {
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

    /// p: the significand's bits, the hidden one included.
    #[inline]
    pub const fn precision(self) -> u32 {
        self.fraction_bits + 1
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
        (self.signed as u32) << self.magnitude_bits()
    }

    /// The exponent and fraction fields as a mask.
    #[inline]
    pub const fn magnitude_mask(self) -> u32 {
        (1 << self.magnitude_bits()) - 1
    }

    /// The exponent of the least normal value.
    #[inline]
    pub const fn min_exponent(self) -> i32 {
        1 - self.bias
    }

    /// The exponent of the largest finite value.
    #[inline]
    pub const fn max_exponent(self) -> i32 {
        (self.max_code() >> self.fraction_bits) as i32 - self.bias
    }

    /// The exponent of the least positive value.
    #[inline]
    pub const fn least_exponent(self) -> i32 {
        self.min_exponent() - self.fraction_bits as i32
    }

    /// The code of the least normal value.
    #[inline]
    pub const fn min_normal_code(self) -> u32 {
        1 << self.fraction_bits
    }

    /// The code of the largest finite value.
    #[inline]
    pub const fn max_code(self) -> u32 {
        let reserved = match self.specials {
            Specials::Ieee => 1 << self.fraction_bits,
            Specials::NanOnly => 1,
            Specials::None | Specials::Fnuz => 0,
            Specials::P3109Extended => 1 + !self.signed as u32,
            Specials::P3109Finite => !self.signed as u32,
        };
        self.magnitude_mask().saturating_sub(reserved)
    }

    /// The code of +∞, if there is one.
    #[inline]
    pub const fn infinity_code(self) -> Option<u32> {
        match self.specials {
            Specials::Ieee | Specials::P3109Extended => Some(self.max_code() + 1),
            _ => None,
        }
    }

    /// The canonical NaN, if there is a NaN.
    #[inline]
    pub const fn nan_code(self) -> Option<u32> {
        match self.specials {
            Specials::None => None,
            Specials::Ieee => Some((self.max_code() + 1) | (self.min_normal_code() >> 1)),
            _ if self.signed && !self.has_negative_zero() => Some(self.sign_mask()),
            _ => Some(self.magnitude_mask()),
        }
    }

    /// Whether there are two zeros.
    #[inline]
    pub const fn has_negative_zero(self) -> bool {
        matches!(self.specials, Specials::Ieee | Specials::NanOnly | Specials::None)
    }

    /// Whether `code` has its sign bit set.
    #[inline]
    pub const fn is_negative(self, code: u32) -> bool {
        code & self.sign_mask() != 0
    }

    /// The kind of value that `code` stands for. Bits above the format's width are ignored.
    #[inline]
    pub fn classify(self, code: u32) -> Class {
        match code & self.magnitude_mask() {
            0 if self.is_negative(code) && !self.has_negative_zero() => Class::Nan,
            0 => Class::Zero,
            magnitude if magnitude < self.min_normal_code() => Class::Subnormal,
            magnitude if magnitude <= self.max_code() => Class::Normal,
            magnitude if Some(magnitude) == self.infinity_code() => Class::Infinite,
            _ => Class::Nan,
        }
    }

    /// The magnitude of a finite `code` as `(m, e)`, meaning m·2^e, where 2^e is its last place.
    #[inline]
    pub fn magnitude(self, code: u32) -> (u32, i32) {
        let exponent = (code & self.magnitude_mask()) >> self.fraction_bits;
        let fraction = code & (self.min_normal_code() - 1);
        match exponent {
            0 => (fraction, self.least_exponent()),
            _ => (fraction | self.min_normal_code(), self.least_exponent() + exponent as i32 - 1),
        }
    }

    /// The value of `code`. It is exact, unless the format's range exceeds binary64's.
    pub fn decode(self, code: u32) -> f64 {
        let magnitude = match self.classify(code) {
            Class::Nan => return f64::NAN,
            Class::Infinite => f64::INFINITY,
            Class::Zero => 0.0,
            Class::Subnormal | Class::Normal => {
                // Two steps, so that neither factor leaves binary64's range before the value does.
                let (m, e) = self.magnitude(code);
                f64::from(m) * 2f64.powi(e / 2) * 2f64.powi(e - e / 2)
            }
        };
        if self.is_negative(code) { -magnitude } else { magnitude }
    }
}
