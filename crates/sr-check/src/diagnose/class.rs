//! The classes into which wrong vectors fall.

use std::fmt;

use serde::{Serialize, Serializer};
use sr_spec::Spec;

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
}

impl Class {
    /// The class of a wrong result for the source's code `x`.
    pub(crate) fn of_input(spec: &Spec, x: u32) -> Self {
        let (source, target) = (spec.source(), spec.target());
        match source.classify(x) {
            sr_spec::Class::Nan => return Self::Nan,
            sr_spec::Class::Infinite => return Self::Infinity,
            sr_spec::Class::Zero => return Self::Zero,
            sr_spec::Class::Subnormal | sr_spec::Class::Normal => {}
        }
        let (exponent, significand) = normalized(source.magnitude(x));
        let kept = !(u32::MAX >> target.precision());
        if (exponent, significand) > normalized(target.magnitude(target.max_code())) {
            Self::Overflow
        } else if exponent < target.least_exponent() {
            Self::Underflow
        } else if exponent < target.min_exponent() {
            Self::Subnormal
        } else if significand & !kept == 0 {
            Self::Exact
        } else if significand & kept == kept {
            Self::Carry
        } else {
            Self::Normal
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
        }
    }

    /// What the class means, in a phrase.
    pub fn meaning(self) -> &'static str {
        self.words().1
    }
}

/// m·2^e as the exponent of its leading one, and m with that one at the top.
fn normalized((m, e): (u32, i32)) -> (i32, u32) {
    (e + m.ilog2() as i32, m << m.leading_zeros())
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
