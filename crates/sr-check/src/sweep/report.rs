//! What a sweep gives back.

use sr_spec::{Outcome, Word};

/// What a sweep found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// How many inputs agreed.
    pub inputs: u64,
    /// How many pairs of an input and a word that took.
    pub pairs: u64,
    /// The first disagreement, at which the sweep stopped.
    pub difference: Option<Difference>,
}

/// A pair on which the datapath and the definition disagree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The input; of an operation, the operands side by side, the first on top.
    pub x: u32,
    /// The random word.
    pub r: Word,
    /// What `sr-ref` gives.
    pub definition: Outcome,
    /// What `sr-hw` gives.
    pub datapath: Outcome,
}

/// The pairs tried, or the first difference.
pub(super) type Checked = Result<u64, Box<Difference>>;

/// A unit with too many inputs to try them all.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "its operands have {0} bits in all; a sweep covers one conversion or operation of at most 32, and no unit with a scale"
)]
pub struct TooManyInputs(pub(super) u32);
