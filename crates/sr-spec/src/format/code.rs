//! What a code means.

use super::fields::Format;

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

/// A code, taken apart. If it is finite, it stands for ±`significand`·2^`exponent`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parts {
    /// The kind of value.
    pub class: Class,
    /// Whether the sign bit is set.
    pub negative: bool,
    /// The fraction field, below a hidden bit unless the exponent field is zero. In fixed point,
    /// the integer's magnitude.
    pub significand: u64,
    /// The exponent of the last place.
    pub exponent: i32,
}

impl Parts {
    /// The value. It is exact, unless it lies beyond binary64's range.
    pub fn value(self) -> f64 {
        let magnitude = match self.class {
            Class::Nan => return f64::NAN,
            Class::Infinite => f64::INFINITY,
            Class::Zero => 0.0,
            // Two steps, so that neither factor leaves binary64's range before the value does.
            Class::Subnormal | Class::Normal => {
                let half = self.exponent / 2;
                self.significand as f64 * power(half) * power(self.exponent - half)
            }
        };
        if self.negative { -magnitude } else { magnitude }
    }
}

/// 2^`exponent`, as far as binary64's normal range reaches. `powi` is a call, and a loop.
#[doc(hidden)]
#[inline]
pub fn power(exponent: i32) -> f64 {
    let bias = Format::BINARY64.bias();
    f64::from_bits(
        ((exponent.clamp(1 - bias, bias) + bias) as u64) << Format::BINARY64.fraction_bits(),
    )
}

impl Format {
    /// Takes a code of any width apart. Bits above the format's width are ignored.
    #[inline(always)]
    pub fn split(self, code: u64) -> Parts {
        let (negative, magnitude) = (code & self.sign_bit() != 0, self.rank_of(code));
        if self.is_fixed() {
            let class = if magnitude == 0 { Class::Zero } else { Class::Normal };
            return Parts {
                class,
                negative,
                significand: magnitude,
                exponent: self.min_exponent(),
            };
        }
        let hidden_bit = 1 << self.fraction_bits;
        let class = match magnitude {
            0 if negative && !self.has_negative_zero() => Class::Nan,
            0 => Class::Zero,
            _ if magnitude < hidden_bit => Class::Subnormal,
            _ if magnitude <= self.max_magnitude() => Class::Normal,
            _ if self.has_infinity() && magnitude == self.max_magnitude() + 1 => Class::Infinite,
            _ => Class::Nan,
        };
        let binade = (magnitude >> self.fraction_bits).max(1) - 1;
        Parts {
            class,
            negative,
            significand: magnitude - (binade << self.fraction_bits),
            exponent: self.least_exponent() + binade as i32,
        }
    }

    /// The kind of value that `code` stands for. Bits above the format's width are ignored.
    #[inline]
    pub fn classify(self, code: u32) -> Class {
        self.split(code.into()).class
    }

    /// The magnitude of a finite `code` as `(m, e)`, meaning m·2^e, where 2^e is its last place.
    #[inline]
    pub fn magnitude(self, code: u32) -> (u32, i32) {
        let parts = self.split(code.into());
        (parts.significand as u32, parts.exponent)
    }

    /// The value of `code`. It is exact, unless the format's range exceeds binary64's.
    pub fn decode(self, code: u32) -> f64 {
        self.split(code.into()).value()
    }
}
