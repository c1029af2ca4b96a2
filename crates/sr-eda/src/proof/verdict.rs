//! What came of comparing a design with the model.

use sr_spec::{Flags, Row};

/// The answer of [`prove_design`](crate::prove_design), and what it rests on.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Verdict {
    /// Whether the design equals the model.
    pub outcome: Outcome,
    /// The flags that were compared.
    pub flags: Flags,
    /// Whether it is about the runs from reset, or from the initial values, and not about any state.
    pub is_from_reset: bool,
    /// Whether it is about a handshake under any stalls.
    pub has_handshake: bool,
    /// The inner signal that stood for the random word, which was then the same all through a run.
    pub inner_word: Option<String>,
    /// What read the design, such as `yosys read_slang`.
    pub reader: String,
    /// What the reader warned of, and what it could not cover.
    pub warnings: Vec<String>,
}

/// Whether a design equals the model.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It does, on every input and in a run of any length.
    Proved,
    /// It does not.
    Refuted(Refutation),
    /// Nothing is proved, but no run that takes inputs for this many cycles after reset goes wrong.
    Bounded {
        /// How far the search went.
        cycles: usize,
    },
}

/// A run in which a design goes wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// The inputs that got a wrong result, with the design's outputs.
    pub row: Option<Row>,
    /// Or else how it broke the handshake.
    pub breach: Option<String>,
    /// What the design was given, up to the cycle of the fault.
    pub cycles: Vec<Cycle>,
}

/// What a design is given in one cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// A vector whose outputs are zero.
    pub inputs: Row,
    /// Always true with no handshake.
    pub in_valid: bool,
    /// Always true with no handshake.
    pub out_ready: bool,
}
