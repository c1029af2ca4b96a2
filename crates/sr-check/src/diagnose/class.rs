//! The classes into which wrong vectors fall.

use std::fmt;

use serde::{Serialize, Serializer};

/// What a wrong vector has in common with others. Most classes are ranges of the input; in an
/// instruction with several lanes, of the lowest wrong lane's input.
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
}

impl Class {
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
