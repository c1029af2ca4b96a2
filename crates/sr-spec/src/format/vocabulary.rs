//! What reports call the parts of a format's number line.

use super::fields::Format;

/// The words for one family of formats. Those for fixed point never speak of subnormals.
#[doc(hidden)]
pub struct Vocabulary {
    /// The magnitudes below the least positive value, below the least normal, up to the largest
    /// value, and beyond it.
    pub zones: [&'static str; 4],
    /// What lies at one of the `edges`.
    pub edge_subject: &'static str,
    /// The values of rank 0 and 1, the least normal and the one before it, and the last in range
    /// with its two neighbours, in rising order.
    pub edges: [&'static str; 7],
    /// What values below the least normal do. The format's name follows it.
    pub tiny_values: &'static str,
}

const FLOATING_POINT: Vocabulary = Vocabulary {
    zones: ["underflow", "subnormal", "normal", "overflow"],
    edge_subject: "result",
    edges: [
        "zero",
        "the least subnormal",
        "the greatest subnormal",
        "the least normal",
        "the value under max",
        "max",
        "the first value past max",
    ],
    tiny_values: "go subnormal in",
};

/// The least normal is one ulp, so the second zone is empty. The range has two different ends.
const FIXED_POINT: Vocabulary = Vocabulary {
    zones: ["below 1 ulp", "", "in range", "overflow"],
    edge_subject: "magnitude",
    edges: [
        "zero",
        "one ulp",
        "zero",
        "one ulp",
        "the last value but one",
        "the end of the range",
        "the first value past the range",
    ],
    tiny_values: "lie below the last place of",
};

impl Format {
    /// The words in which reports speak of it.
    #[doc(hidden)]
    pub fn vocabulary(self) -> &'static Vocabulary {
        if self.is_fixed() { &FIXED_POINT } else { &FLOATING_POINT }
    }
}
