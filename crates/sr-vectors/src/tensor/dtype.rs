//! The types of a tensor's values, and their exact conversion to a spec's source.

use std::{fmt, str::FromStr};

use sr_spec::{Class, Format, Parts, Specials};

use crate::{Error, error::quoted};

/// The type of a tensor's values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dtype {
    /// IEEE 754 binary16.
    F16,
    /// bfloat16.
    Bf16,
    /// IEEE 754 binary32.
    F32,
    /// IEEE 754 binary64.
    F64,
}

impl Dtype {
    /// The type that is `format`, if there is one.
    pub fn of(format: Format) -> Option<Self> {
        let all = [Self::F16, Self::Bf16, Self::F32, Self::F64];
        all.into_iter().find(|dtype| dtype.format() == format)
    }

    fn format(self) -> Format {
        match self {
            Self::F16 => Format::FP16,
            Self::Bf16 => Format::BF16,
            Self::F32 => Format::BINARY32,
            Self::F64 => Format::BINARY64,
        }
    }

    pub(super) fn bytes(self) -> u64 {
        u64::from(self.format().width() / 8)
    }

    pub(super) fn value(self, bits: u64) -> f64 {
        match self {
            Self::F16 => Format::FP16.decode(bits as u32),
            Self::Bf16 => f32::from_bits((bits as u32) << 16).into(),
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
        }
    }

    /// The code of `source` that has the same value. As far as `source` has such things, a zero
    /// keeps its sign, and a NaN its sign, the top of its payload, and whether it signals.
    pub(super) fn code(self, bits: u64, source: Format) -> Option<u64> {
        if self.format() == source {
            return Some(bits);
        }
        let Parts { class, negative, significand, exponent, .. } = self.format().split(bits);
        let infinity = source.max_magnitude() + 1;
        let magnitude = match class {
            Class::Zero => 0,
            Class::Subnormal | Class::Normal => finite_code(significand, exponent, source)?,
            Class::Infinite => source.has_infinity().then_some(infinity)?,
            Class::Nan if source.specials() == Specials::Ieee => {
                let fraction = bits << (u64::BITS - self.format().fraction_bits());
                infinity | (fraction >> (u64::BITS - source.fraction_bits())).max(1)
            }
            Class::Nan => source.nan_code()?.into(),
        };
        match class {
            _ if !negative => Some(magnitude),
            Class::Zero | Class::Nan if !source.has_negative_zero() => Some(magnitude),
            _ => source.is_signed().then(|| source.sign_bit() | magnitude),
        }
    }
}

/// The code of `significand`·2^`exponent`, which is not zero, if `format` has that value.
fn finite_code(significand: u64, exponent: i32, format: Format) -> Option<u64> {
    let zeros = significand.trailing_zeros();
    let binade = (exponent + significand.ilog2() as i32).max(format.min_exponent());
    let places = exponent + zeros as i32 - (binade - format.fraction_bits() as i32);
    if places < 0 || binade > format.max_exponent().max(format.min_exponent()) {
        return None;
    }
    let below = ((binade - format.min_exponent()) as u64) << format.fraction_bits();
    Some(below + (significand >> zeros << places)).filter(|&code| code <= format.max_magnitude())
}

impl FromStr for Dtype {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let dtype = match text.to_ascii_lowercase().as_str() {
            "binary64" | "f64" | "fp64" | "float64" | "double" => Some(Self::F64),
            name => name.parse().ok().and_then(Self::of),
        };
        dtype.ok_or_else(|| {
            Error::new(format!(
                "unknown type {}; choose from binary32, fp16, bf16, binary64",
                quoted(text)
            ))
        })
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.format().fmt(f)
    }
}
