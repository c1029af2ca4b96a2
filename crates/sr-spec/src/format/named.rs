//! The formats that have names.

use std::fmt;

use super::fields::{Format, Specials};
use crate::Error;

const fn signed(exponent_bits: u32, fraction_bits: u32, bias: i32, specials: Specials) -> Format {
    Format { exponent_bits, fraction_bits, bias, signed: true, specials }
}

/// Each format's names, its own first. Case, `_` and `-` do not matter, and a name that starts
/// with `e` may follow one of `PREFIXES`.
const NAMED: &[(&[&str], Format)] = &[
    (&["binary32", "fp32", "f32", "float32", "single"], Format::BINARY32),
    (&["fp16", "binary16", "f16", "float16", "half", "e5m10"], Format::FP16),
    (&["bf16", "bfloat16", "e8m7"], Format::BF16),
    (&["e5m2", "bf8"], signed(5, 2, 15, Specials::Ieee)),
    (&["e4m3", "e4m3fn"], Format::E4M3),
    (&["e3m2", "e3m2fn"], signed(3, 2, 3, Specials::None)),
    (&["e2m3", "e2m3fn"], signed(2, 3, 1, Specials::None)),
    (&["e2m1", "e2m1fn", "fp4"], Format::E2M1),
    (&["e4m3fnuz"], signed(4, 3, 8, Specials::Fnuz)),
    (&["e5m2fnuz"], signed(5, 2, 16, Specials::Fnuz)),
    (&["tf32", "tensorfloat32", "e8m10"], signed(8, 10, 127, Specials::Ieee)),
    (&["e3m4"], signed(3, 4, 3, Specials::Ieee)),
    (&["e4m3-ieee", "e4m3ieee"], signed(4, 3, 7, Specials::Ieee)),
];

/// It can only be a source, so it is not among `NAMED`.
const BINARY64_NAMES: &[&str] = &["binary64", "fp64", "f64", "float64", "double"];

/// How many of `NAMED` the first readers of format 1 know.
const NAMED_IN_FORMAT_1: usize = 10;

const PREFIXES: &[&str] = &["ocp", "fp", "float", "f"];

impl Format {
    /// IEEE 754 binary64. It can be the source of a conversion, and nothing else.
    pub const BINARY64: Self = signed(11, 52, 1023, Specials::Ieee);
    /// IEEE 754 binary32.
    pub const BINARY32: Self = signed(8, 23, 127, Specials::Ieee);
    /// IEEE 754 binary16.
    pub const FP16: Self = signed(5, 10, 15, Specials::Ieee);
    /// bfloat16.
    pub const BF16: Self = signed(8, 7, 127, Specials::Ieee);
    /// OCP FP8 E4M3, which also holds the scale of an NVFP4 block.
    pub const E4M3: Self = signed(4, 3, 7, Specials::NanOnly);
    /// OCP FP4 E2M1.
    pub const E2M1: Self = signed(2, 1, 1, Specials::None);
    /// An 8-bit integer in two's complement.
    #[doc(hidden)]
    pub const INT8: Self = signed(0, 7, 1, Specials::None);

    /// Every format with a name of its own, but for binary64, P3109's and fixed point.
    pub fn named() -> impl Iterator<Item = Self> {
        NAMED.iter().map(|&(_, format)| format)
    }

    /// The format's name, if it has one.
    pub fn name(self) -> Option<String> {
        if let Some((names, _)) = NAMED.iter().find(|(_, format)| *format == self) {
            return Some(names[0].to_owned());
        }
        if self == Self::BINARY64 {
            return Some(BINARY64_NAMES[0].to_owned());
        }
        if self.is_fixed() {
            return Some(self.fixed_name());
        }
        let sign = if self.signed { 's' } else { 'u' };
        let domain = if self.specials == Specials::P3109Extended { 'e' } else { 'f' };
        let name = format!("binary{}p{}{sign}{domain}", self.width(), self.precision());
        (p3109(&name) == Some(Ok(self))).then_some(name)
    }

    /// This format, unless it is binary64.
    pub(crate) fn for_an_operand(self) -> Result<Self, Error> {
        match self {
            Self::BINARY64 => {
                Err(Error::new("binary64 can only be a source, as in `from: binary64`"))
            }
            _ => Ok(self),
        }
    }

    /// This format, unless it has more than 32 bits.
    pub(crate) fn for_a_result(self) -> Result<Self, Error> {
        if self.for_an_operand()?.width() > u32::BITS {
            return Err(Error::new(format!(
                "{self} can only be a source or an operand; a result has at most 32 bits"
            )));
        }
        Ok(self)
    }

    /// As it prints, but as a mapping if some reader of format 1 does not know its name.
    pub(crate) fn portable_text(self) -> String {
        let is_later = NAMED[NAMED_IN_FORMAT_1..].iter().any(|(_, format)| *format == self);
        if is_later { self.mapping() } else { self.to_string() }
    }

    fn mapping(self) -> String {
        let Self { exponent_bits, fraction_bits, bias, signed, specials } = self;
        format!(
            "{{exponent-bits: {exponent_bits}, fraction-bits: {fraction_bits}, bias: {bias}, \
             specials: {specials}, signed: {signed}}}"
        )
    }

    pub(crate) fn from_name(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_ascii_lowercase().replace(['_', '-'], "");
        if name == "float8e4m3" {
            return Err(Error::new(
                "float8_e4m3 is ambiguous: in ml_dtypes it has infinities and ends at 240. Write e4m3 for \
                 OCP's format (float8_e4m3fn), or e4m3-ieee for that one",
            ));
        }
        if BINARY64_NAMES.contains(&name.as_str()) {
            return Ok(Self::BINARY64);
        }
        let is_named = |names: &[&str], format: Format| {
            let bare = PREFIXES.iter().filter_map(|prefix| name.strip_prefix(prefix));
            let mut bare =
                bare.map(|rest| rest.strip_prefix(&format.width().to_string()).unwrap_or(rest));
            names.contains(&name.as_str())
                || bare.any(|rest| rest.starts_with('e') && names.contains(&rest))
        };
        if let Some(&(_, format)) = NAMED.iter().find(|(names, format)| is_named(names, *format)) {
            return Ok(format);
        }
        p3109(&name).or_else(|| Self::from_fixed_name(text)).unwrap_or_else(|| {
            let others = [
                "fixed point such as int8 or sfix16_En7",
                "a P3109 name such as binary8p4se",
                "or a mapping such as {exponent-bits: 4, fraction-bits: 3}",
            ];
            Err(Error::unknown(
                "format",
                text,
                NAMED.iter().map(|(names, _)| names[0]).chain(others),
            ))
        })
    }
}

/// Reads `binary{K}p{P}{s|u}{e|f}` (P3109 interim report 4.0). `None` if `name` has another shape.
fn p3109(name: &str) -> Option<Result<Format, Error>> {
    let (width, rest) = name.strip_prefix("binary")?.split_once('p')?;
    let (precision, kind) = rest.split_at_checked(rest.len().checked_sub(2)?)?;
    let (width, precision): (u32, u32) = (width.parse().ok()?, precision.parse().ok()?);
    let (signed, specials) = match kind {
        "se" => (true, Specials::P3109Extended),
        "sf" => (true, Specials::P3109Finite),
        "ue" => (false, Specials::P3109Extended),
        "uf" => (false, Specials::P3109Finite),
        _ => return None,
    };
    if !(3..=16).contains(&width) || !(1..=width - u32::from(signed)).contains(&precision) {
        return Some(Err(Error::new(format!(
            "{name} is impossible: K runs from 3 to 16, and P from 1 to K − 1 (to K if unsigned)"
        ))));
    }
    let exponent_bits = width - precision + u32::from(!signed);
    let bias = 1 << (exponent_bits - 1);
    Some(Format { exponent_bits, fraction_bits: precision - 1, bias, signed, specials }.checked())
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().unwrap_or_else(|| self.mapping()))
    }
}
