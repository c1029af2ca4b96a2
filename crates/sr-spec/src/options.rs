//! The values that the keys of a spec take.

use std::{fmt, str::FromStr};

use crate::{Error, Word, error::quoted};

/// Declares an enum whose variants are spelled as words in YAML and flags.
///
/// Programs build a spec from each value in `ALL`, so that list never grows. The variants after
/// `..` are in `EVERY` alone.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident, $what:literal {
        $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)*
        $(.. $($(#[$more_doc:meta])* $more:ident = $more_text:literal,)*)?
    }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
            $($($(#[$more_doc])* $more,)*)?
        }

        impl $name {
            /// The usual values, the default first. [`EVERY`](Self::EVERY) has them all.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Every value, the default first. Some may need a certain format or another key.
            pub const EVERY: &'static [Self] = &[$(Self::$variant,)* $($(Self::$more,)*)?];

            /// The value as YAML and flags spell it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                    $($(Self::$more => $more_text,)*)?
                }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::ALL[0]
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let wanted = $crate::options::keyword(text);
                let names = Self::EVERY.iter().map(|value| value.name());
                let found = Self::EVERY.iter().find(|value| value.name() == wanted);
                found.copied().ok_or_else(|| $crate::Error::unknown($what, text, names))
            }
        }
    };
}
pub(crate) use keywords;

/// The one spelling of a keyword: lower case, with hyphens.
pub(crate) fn keyword(text: &str) -> String {
    text.trim().to_ascii_lowercase().replace('_', "-")
}

keywords! {
    /// The operation whose exact result is rounded.
    Op, "operation" {
        /// x.
        Convert = "convert",
        /// a + b.
        Add = "add",
        /// a − b.
        Sub = "sub",
        /// a·b.
        Mul = "mul",
        /// a·b + c.
        Fma = "fma",
        ..
        /// c + Σ aᵢ·bᵢ.
        Dot = "dot",
    }
}

impl Op {
    /// The names of its operands, which are their fields' too.
    #[inline]
    pub const fn operands(self) -> &'static [&'static str] {
        match self {
            Self::Convert => &["x"],
            Self::Add | Self::Sub | Self::Mul => &["a", "b"],
            Self::Fma | Self::Dot => &["a", "b", "c"],
        }
    }

    /// Whether a spec of this operation may have `key`.
    pub(crate) fn takes(self, key: &str) -> bool {
        match key {
            "from" | "block" | "scaling" => self == Self::Convert,
            "a" | "b" | "c" => self.operands().contains(&key),
            "window" => self.is_sum(),
            "product" => matches!(self, Self::Fma | Self::Dot),
            "terms" | "group" | "keep" | "zero-exponent" | "zeros" => self == Self::Dot,
            _ => true,
        }
    }

    /// Whether its last step is an addition or a subtraction.
    #[inline]
    pub const fn is_sum(self) -> bool {
        matches!(self, Self::Add | Self::Sub | Self::Fma | Self::Dot)
    }
}

keywords! {
    /// When a magnitude rounds away from zero. ν is its place in the gap between its neighbours,
    /// from 0 to 1, and R is the r-bit random word.
    Rule, "rule" {
        /// ⌊ν·2^r⌋ + R ≥ 2^r: the summation datapath, P3109 StochasticA.
        Sr = "sr",
        /// ⌊ν·2^(r+1)⌋ + 2R + 1 ≥ 2^(r+1): P3109 StochasticB.
        SrB = "sr-b",
        /// nearest-even(ν·2^r) + R ≥ 2^r: P3109 StochasticC.
        SrC = "sr-c",
        /// R < ⌊ν·2^r⌋: a comparator instead of an adder.
        SrCompare = "sr-compare",
        /// ν > 0 and R's top bit is 1: mode 2.
        SrEqual = "sr-equal",
        /// To nearest, ties to even.
        Rne = "rne",
        /// To nearest, ties away from zero.
        Rna = "rna",
        /// Toward zero.
        Rtz = "rtz",
        /// Toward +∞.
        Rup = "rup",
        /// Toward −∞.
        Rdn = "rdn",
        /// To the neighbour whose code is odd.
        Rto = "rto",
        ..
        /// To nearest, ties toward +∞.
        Rnu = "rnu",
        /// To nearest, ties toward zero.
        Rnz = "rnz",
    }
}

impl Rule {
    /// Whether the rule takes a random word.
    #[inline]
    pub const fn is_stochastic(self) -> bool {
        matches!(self, Self::Sr | Self::SrB | Self::SrC | Self::SrCompare | Self::SrEqual)
    }
}

keywords! {
    /// What a value beyond the target's range becomes.
    Overflow, "overflow mode" {
        /// Infinity; lacking that, NaN; lacking that, ±max. Directed rules stop at max. In fixed
        /// point, the end of the range with invalid alone.
        Ieee = "ieee",
        /// Overflow and infinity give ±max.
        Saturate = "saturate",
        /// Overflow gives ±max; infinity is treated as under `ieee`.
        Propagate = "propagate",
        /// Overflow and infinity give NaN; lacking that, ±max. Directed rules stop at max.
        Nan = "nan",
        ..
        /// The low bits, in a fixed-point target.
        Wrap = "wrap",
        /// As `ieee` in a floating-point target, but `rtz` and `rto` do not stop at max.
        Infinity = "infinity",
    }
}

keywords! {
    /// What a stochastic rule rounds, where the result is fixed-point.
    RoundOn, "value of round-on" {
        /// |x|, as in floating point: a greater word rounds away from zero.
        Magnitude = "magnitude",
        /// x itself, as a two's complement adder does: a greater word rounds toward +∞.
        Value = "value",
    }
}

keywords! {
    /// The sign of a dot product's result, where that is zero.
    Zeros, "sign of zeros" {
        /// As in IEEE 754.
        Ieee = "ieee",
        /// Always +0.
        Positive = "positive",
    }
}

keywords! {
    /// Which subnormals become a zero of the same sign.
    Flush, "flush mode" {
        /// None do.
        None = "none",
        /// Subnormal inputs, with no flag.
        Inputs = "inputs",
        /// Subnormal results, with underflow and inexact.
        Outputs = "outputs",
        /// Inputs and results.
        Both = "both",
    }
}

impl Flush {
    pub(crate) const fn of(inputs: bool, outputs: bool) -> Self {
        match (inputs, outputs) {
            (false, false) => Self::None,
            (true, false) => Self::Inputs,
            (false, true) => Self::Outputs,
            (true, true) => Self::Both,
        }
    }

    /// Whether subnormal inputs are flushed.
    #[inline]
    pub const fn inputs(self) -> bool {
        matches!(self, Self::Inputs | Self::Both)
    }

    /// Whether subnormal results are flushed.
    #[inline]
    pub const fn outputs(self) -> bool {
        matches!(self, Self::Outputs | Self::Both)
    }
}

keywords! {
    /// When a result is judged subnormal, if results are flushed.
    FlushAt, "moment to flush" {
        /// After rounding, so a value that rounds up to the least normal is kept.
        After = "after",
        /// Before rounding, so every value below the least normal becomes zero.
        Before = "before",
    }
}

keywords! {
    /// Where the random word sits when the result is subnormal.
    Align, "alignment" {
        /// Just below the target's last place.
        Target = "target",
        /// Where it would for a normal result; the sum is then cut to the subnormal grid.
        Source = "source",
    }
}

keywords! {
    /// When a result counts as tiny, for the underflow flag.
    Tininess, "tininess mode" {
        /// The input is below the least normal.
        Before = "before",
        /// It is still below once rounded with the same word and no lower exponent bound.
        After = "after",
    }
}

/// The result for a NaN input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Nan {
    /// The target's canonical NaN, or +max where it has no NaN.
    #[default]
    Canonical,
    /// The canonical result with the input's sign, where the target can hold it.
    Signed,
    /// As `Signed`, with the top payload bits and the quiet bit, where the target has a payload.
    Payload,
    /// This code.
    Code(u32),
}

impl fmt::Display for Nan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Canonical => f.write_str("canonical"),
            Self::Signed => f.write_str("signed"),
            Self::Payload => f.write_str("payload"),
            Self::Code(code) => write!(f, "{code:#04x}"),
        }
    }
}

impl FromStr for Nan {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match keyword(text).as_str() {
            "canonical" => Ok(Self::Canonical),
            "signed" => Ok(Self::Signed),
            "payload" => Ok(Self::Payload),
            // The prefix is required: a bare `80` could be decimal or hex.
            code => (code.strip_prefix("0x").and_then(Word::from_hex))
                .filter(|code| code.bit_len() <= u32::BITS)
                .map(|code| Self::Code(code.low_u32()))
                .ok_or_else(|| {
                    let choices =
                        ["canonical", "signed", "payload", "ones", "or a code such as 0xff"];
                    Error::unknown("NaN result", text, choices)
                }),
        }
    }
}

/// The `nan` key, before the target gives `ones` its width.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NanKey {
    Given(Nan),
    /// Every bit but the sign.
    Ones,
}

impl FromStr for NanKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if keyword(text) == "ones" { Ok(Self::Ones) } else { text.parse().map(Self::Given) }
    }
}

/// The `bits` key, before the formats give it a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bits {
    Exact,
    Full,
    Count(u32),
}

impl FromStr for Bits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match keyword(text).as_str() {
            "exact" => Ok(Self::Exact),
            "full" => Ok(Self::Full),
            count => width(count).map(Self::Count).map_err(|_| {
                let text = quoted(text);
                Error::new(format!(
                    "{text} is no number of random bits; choose exact, full, or 1 to 256"
                ))
            }),
        }
    }
}

/// Reads the width of a field.
pub(crate) fn width(text: &str) -> Result<u32, Error> {
    (text.trim().parse().ok())
        .filter(|bits| (1..=Word::BITS).contains(bits))
        .ok_or_else(|| Error::new(format!("{} is no width; choose 1 to 256", quoted(text))))
}

/// Reads a truth value.
pub(crate) fn boolean(text: &str) -> Result<bool, Error> {
    match keyword(text).as_str() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => Err(Error::unknown("truth value", text, ["false", "true"])),
    }
}
