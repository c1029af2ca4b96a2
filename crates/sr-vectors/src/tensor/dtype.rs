//! The types of a tensor's values, and their exact conversion to a spec's source.

use std::{fmt, str::FromStr};

use sr_spec::Format;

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
        [Self::F16, Self::Bf16, Self::F32].into_iter().find(|dtype| dtype.format() == Some(format))
    }

    fn format(self) -> Option<Format> {
        match self {
            Self::F16 => Some(Format::FP16),
            Self::Bf16 => Some(Format::BF16),
            Self::F32 => Some(Format::BINARY32),
            Self::F64 => None,
        }
    }

    pub(super) fn bytes(self) -> u64 {
        self.format().map_or(8, |format| u64::from(format.width() / 8))
    }

    pub(super) fn value(self, bits: u64) -> f64 {
        match self {
            Self::F16 => Format::FP16.decode(bits as u32),
            Self::Bf16 => f32::from_bits((bits as u32) << 16).into(),
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
        }
    }

    /// The code of `source`, a format laid out as IEEE 754's, that has the same value. A NaN keeps
    /// its sign and the top of its payload, and stays signalling if it can.
    pub(super) fn code(self, bits: u64, source: Format) -> Option<u32> {
        if self.format() == Some(source) {
            return Some(bits as u32);
        }
        let sign = if bits >> (8 * self.bytes() - 1) == 1 { source.sign_mask() } else { 0 };
        let magnitude = self.value(bits).abs();
        if magnitude.is_finite() {
            return finite_code(magnitude, source).map(|code| sign | code);
        }
        let fraction = bits << (u64::BITS - self.format().map_or(52, Format::fraction_bits));
        let payload = (fraction >> (u64::BITS - source.fraction_bits())) as u32;
        Some(sign | source.infinity_code()? | payload.max(u32::from(magnitude.is_nan())))
    }
}

fn finite_code(magnitude: f64, format: Format) -> Option<u32> {
    let exponent = ((magnitude.to_bits() >> 52) as i32 - 1023).max(format.min_exponent());
    if exponent > format.max_exponent() {
        return None;
    }
    let last_place = exponent - format.fraction_bits() as i32;
    let significand = magnitude * f64::from_bits(((1023 - last_place) as u64) << 52);
    let binade = ((exponent - format.min_exponent()) as u32) << format.fraction_bits();
    (f64::from(significand as u32) == significand).then_some(binade + significand as u32)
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
        match self.format() {
            Some(format) => format.fmt(f),
            None => f.write_str("binary64"),
        }
    }
}
