//! The types of a tensor's values, and their exact conversion to a spec's source.

use std::{fmt, str::FromStr, sync::LazyLock};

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
    /// OCP's FP8 E4M3.
    E4m3,
    /// OCP's FP8 E5M2.
    E5m2,
    /// The E4M3 that has one zero and one NaN.
    E4m3Fnuz,
    /// The E5M2 that has one zero and one NaN.
    E5m2Fnuz,
    /// OCP's FP6 E3M2.
    E3m2,
    /// OCP's FP6 E2M3.
    E2m3,
    /// OCP's FP4.
    E2m1,
    /// A signed integer of 8 bits.
    I8,
    /// An unsigned integer of 8 bits.
    U8,
    /// A signed integer of 16 bits.
    I16,
    /// An unsigned integer of 16 bits.
    U16,
    /// A signed integer of 32 bits.
    I32,
    /// An unsigned integer of 32 bits.
    U32,
    /// A signed integer of 64 bits.
    I64,
    /// An unsigned integer of 64 bits.
    U64,
}

/// Each type in the order of its declaration, with its name in a spec and in a `.safetensors` file.
/// Integers have no name there: in a checkpoint they are indices or packed codes, and are left out.
const TYPES: [(Dtype, &str, &str); 19] = [
    (Dtype::F16, "fp16", "F16"),
    (Dtype::Bf16, "bf16", "BF16"),
    (Dtype::F32, "binary32", "F32"),
    (Dtype::F64, "binary64", "F64"),
    (Dtype::E4m3, "e4m3", "F8_E4M3"),
    (Dtype::E5m2, "e5m2", "F8_E5M2"),
    (Dtype::E4m3Fnuz, "e4m3fnuz", "F8_E4M3FNUZ"),
    (Dtype::E5m2Fnuz, "e5m2fnuz", "F8_E5M2FNUZ"),
    (Dtype::E3m2, "e3m2", "F6_E3M2"),
    (Dtype::E2m3, "e2m3", "F6_E2M3"),
    (Dtype::E2m1, "e2m1", "F4"),
    (Dtype::I8, "int8", ""),
    (Dtype::U8, "uint8", ""),
    (Dtype::I16, "int16", ""),
    (Dtype::U16, "uint16", ""),
    (Dtype::I32, "int32", ""),
    (Dtype::U32, "uint32", ""),
    (Dtype::I64, "int64", ""),
    (Dtype::U64, "uint64", ""),
];

static FORMATS: LazyLock<[Format; TYPES.len()]> = LazyLock::new(|| {
    TYPES.map(|(_, name, _)| Format::parse_source(name).expect("each of these formats has a name"))
});

impl Dtype {
    /// The type that is `format`, if there is one.
    pub fn of(format: Format) -> Option<Self> {
        TYPES.iter().map(|row| row.0).find(|dtype| dtype.format() == format)
    }

    pub(super) fn in_safetensors(name: &str) -> Option<Self> {
        TYPES.iter().find(|row| row.2 == name && !name.is_empty()).map(|row| row.0)
    }

    fn format(self) -> Format {
        FORMATS[self as usize]
    }

    pub(super) fn is_integer(self) -> bool {
        self.format().is_fixed()
    }

    /// How many bits a value has.
    pub fn bits(self) -> u32 {
        self.format().width()
    }

    /// How many bytes a value takes, unless several are packed into one.
    pub(super) fn bytes(self) -> u64 {
        self.bits().div_ceil(8).into()
    }

    /// It is exact, unless an integer has more digits than binary64.
    pub(super) fn value(self, bits: u64) -> f64 {
        match self {
            Self::Bf16 => f32::from_bits((bits as u32) << 16).into(),
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
            _ => self.format().split(bits).value(),
        }
    }

    /// The code of `source` that has the same value. As far as `source` has such things, a zero
    /// keeps its sign, and a NaN its sign, the top of its payload, and whether it signals.
    pub(super) fn code(self, bits: u64, source: Format) -> Option<u64> {
        if self.format() == source {
            return Some(bits);
        }
        let Parts { class, negative, significand, exponent, .. } = self.format().split(bits);
        let infinity = source.max_magnitude().wrapping_add(1);
        let magnitude = match class {
            Class::Zero => 0,
            Class::Subnormal | Class::Normal => rank(significand, exponent, source)
                .filter(|&rank| rank <= source.max_rank(negative))?,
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
            _ => source.is_signed().then(|| source.code_of(true, magnitude)),
        }
    }
}

/// The rank of `significand`·2^`exponent`, which is not zero, if that lies on the grid of `format`
/// and not far beyond its range.
fn rank(significand: u64, exponent: i32, format: Format) -> Option<u64> {
    let (zeros, lead) = (significand.trailing_zeros(), exponent + significand.ilog2() as i32);
    let last_place = format.last_place(lead);
    let places = u32::try_from(exponent + zeros as i32 - last_place).ok()?;
    let is_near =
        lead <= format.max_exponent().max(format.min_exponent()) + 1 && lead - last_place < 64;
    is_near.then(|| format.rank(significand >> zeros << places, last_place) as u64)
}

impl FromStr for Dtype {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let dtype = match text.to_ascii_lowercase().as_str() {
            "binary64" | "f64" | "fp64" | "float64" | "double" => Some(Self::F64),
            name => Format::parse_source(name).ok().and_then(Self::of),
        };
        dtype.ok_or_else(|| {
            let names = TYPES.map(|row| row.1).join(", ");
            Error::new(format!("unknown type {}; choose from {names}", quoted(text)))
        })
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.format().fmt(f)
    }
}
