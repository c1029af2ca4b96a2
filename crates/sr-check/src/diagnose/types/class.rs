//! The classes into which wrong vectors fall.

use std::fmt;

use serde::{Serialize, Serializer};
use sr_spec::Format;

use super::magnitude::{self, FRACTION_BITS, INFINITY, NAN};

/// What a wrong vector has in common with others. Most classes are ranges of the input; in an
/// instruction with several lanes, of the lowest wrong lane's input. In an operation, "the input"
/// is the exact result, and in a block the element under its scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Class {
    /// The result or the flags hold X or Z.
    Unknown,
    /// The input is a NaN.
    Nan,
    /// The input is infinite.
    Infinity,
    /// The input is zero.
    Zero,
    /// The input is beyond the target's largest value.
    Overflow,
    /// The input is below the target's least subnormal.
    Underflow,
    /// The input is among the target's subnormals.
    Subnormal,
    /// The input is a normal value of the target.
    Exact,
    /// Rounding the input away from zero carries into the exponent.
    Carry,
    /// The input is between two normal values of one binade.
    Normal,
    /// The result is right, and the flags are wrong.
    FlagsOnly,
    /// The result is wrong, in a unit that has no finer classes.
    Other,
    /// The terms of a sum cancel two or more of their leading bits.
    Cancellation,
    /// A term is subtracted that reaches below the bits which the rule looks at.
    Borrow,
    /// A block's scale is wrong. In every other class it is right, and an element is wrong.
    Scale,
    /// A block's scale is rightly a NaN, and a code beside it is not zero.
    NanScale,
    /// The input is beyond the range of a fixed-point target, at either end.
    Range,
    /// The input is between two values of a fixed-point target.
    Inexact,
}

impl Class {
    /// By where the number that is rounded lies among the values of `target`.
    pub(crate) fn of_value(target: Format, value: f64) -> Self {
        let at = magnitude::of(value);
        let trailing = u64::MAX >> (u64::BITS - FRACTION_BITS + target.fraction_bits());
        let steps = magnitude::steps(target, value);
        match at {
            NAN => Self::Nan,
            INFINITY => Self::Infinity,
            0 => Self::Zero,
            _ if target.is_fixed() && steps > target.max_rank(value < 0.0) as f64 => Self::Range,
            _ if target.is_fixed() && steps.fract() == 0.0 => Self::Exact,
            _ if target.is_fixed() => Self::Inexact,
            _ if value.abs() > target.decode(target.max_code()) => Self::Overflow,
            _ if magnitude::exponent(at) < target.least_exponent() => Self::Underflow,
            _ if magnitude::exponent(at) < target.min_exponent() => Self::Subnormal,
            _ if at & trailing == 0 => Self::Exact,
            _ if (at | trailing).trailing_ones() >= FRACTION_BITS => Self::Carry,
            _ => Self::Normal,
        }
    }

    /// Whether it is the class of the inputs that are in no way special.
    pub(crate) fn is_ordinary(self) -> bool {
        matches!(self, Self::Normal | Self::Inexact)
    }

    /// Whether its inputs lie beyond the target's range, or are no numbers.
    pub(crate) fn is_out_of_range(self) -> bool {
        matches!(self, Self::Overflow | Self::Range | Self::Infinity | Self::Nan)
    }

    /// Those of `values` that are in this class, as in `NaN inputs`.
    pub(crate) fn members(self, values: &str) -> String {
        match self {
            Self::Nan => format!("NaN {values}"),
            Self::Infinity => format!("infinite {values}"),
            Self::Zero => format!("{values} of zero"),
            Self::Overflow => format!("{values} beyond the largest value"),
            Self::Range => format!("{values} beyond the range"),
            Self::Underflow => format!("{values} below the least subnormal"),
            Self::Subnormal => format!("{values} among the subnormals"),
            Self::Exact => format!("{values} that need no rounding"),
            Self::Carry => format!("{values} in the last gap of a binade"),
            Self::Scale => "the scale".to_owned(),
            Self::NanScale => "the codes beside a NaN scale".to_owned(),
            _ => format!("ordinary {values}"),
        }
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Unknown => ("unknown", "an output holds X or Z"),
            Self::Nan => ("nan", "the input is a NaN"),
            Self::Infinity => ("infinity", "the input is infinite"),
            Self::Zero => ("zero", "the input is zero"),
            Self::Overflow => ("overflow", "the input is beyond the target's largest value"),
            Self::Underflow => ("underflow", "the input is below the target's least subnormal"),
            Self::Subnormal => ("subnormal", "the input is among the target's subnormals"),
            Self::Exact => ("exact", "the input needs no rounding"),
            Self::Carry => ("carry", "the input is in the last gap of its binade"),
            Self::Normal => ("normal", "the input is between two normal values"),
            Self::FlagsOnly => ("flags-only", "the result is right and the flags are wrong"),
            Self::Cancellation => ("cancelled", "two or more leading bits cancel"),
            Self::Scale => ("scale", "the scale is wrong"),
            Self::NanScale => ("nan-scale", "a code beside a NaN scale is not zero"),
            Self::Borrow => ("borrow", "bits far below the last place are subtracted"),
            Self::Range => ("range", "the input is beyond the target's range"),
            Self::Inexact => ("inexact", "the input is between two values"),
            Self::Other => ("other", "the result is wrong"),
        }
    }

    /// What the class means, in a phrase.
    pub fn meaning(self) -> &'static str {
        self.words().1
    }
}

/// Its name, such as `subnormal` or `flags-only`.
impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.words().0)
    }
}

impl Serialize for Class {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
