//! What came of comparing a design with the model.

use sr_spec::{Flags, Row};

use crate::Protocol;

/// The answer of [`prove_design`](crate::prove_design), and what it rests on.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Verdict {
    /// Whether the design equals the model.
    pub outcome: Outcome,
    /// The flags that were compared, in every mode.
    pub flags: Flags,
    /// Whether it is about the runs from reset, or from the initial values, and not about any state.
    pub is_from_reset: bool,
    /// Where those runs start.
    pub start: Start,
    /// Whether it is about a handshake, or start and done.
    pub has_handshake: bool,
    /// The inner signal that stood for the random word.
    pub inner_word: Option<String>,
    /// What the outputs do while they are stalled, if the results are proved.
    pub while_stalled: WhileStalled,
    /// How the design was driven.
    #[doc(hidden)]
    pub protocol: Protocol,
    /// What read the design, such as `yosys read_slang`.
    pub reader: String,
    /// The program that was asked the hardest questions, if any were too hard for our own solver.
    pub outside_solver: Option<String>,
    /// What the reader warned of, and what it could not cover.
    pub warnings: Vec<String>,
}

/// The states from which a design's runs were proved. Each claims less than the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Start {
    /// Whatever the registers hold.
    AnyState,
    /// After the reset, whatever the registers held before it.
    Reset,
    /// After the reset, but only from the registers' initial values.
    ResetAndInitialValues,
    /// From the registers' initial values, since no reset is connected.
    InitialValues,
}

/// What a design's outputs do while `out_ready` is low.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum WhileStalled {
    /// It has no `out_ready`, or its results were not proved.
    NeverStalled,
    /// A result is shown without waiting for `out_ready`, and stays until it is taken.
    Hold,
    /// In this run they do not.
    Breach(Refutation),
    /// Neither could be shown.
    Undecided,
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
    /// The index of their mode; 0 if the design has no modes.
    pub mode: Option<usize>,
    /// Or else how it broke the handshake.
    pub breach: Option<String>,
    /// Whether the design is proved right while its inner word is held. The result is then the
    /// model's for none of the words that were there while its input was in flight.
    pub needs_changing_word: bool,
    /// What the design was given, up to the cycle of the fault.
    pub cycles: Vec<Cycle>,
}

/// What a design is given in one cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// A vector whose outputs are zero.
    pub inputs: Row,
    /// The index of its mode; 0 if the design has no modes.
    pub mode: usize,
    /// Always true with no handshake.
    pub in_valid: bool,
    /// Always true with no handshake.
    pub out_ready: bool,
}
