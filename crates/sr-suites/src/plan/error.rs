//! Why a suite cannot be made.

use std::io;

use sr_check::compare::disagreement;
use sr_spec::{Outcome, Row, Word};

/// Why a suite cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No suite has this name.
    #[error("unknown suite {0:?}; choose from directed, random, exhaustive, probe")]
    UnknownSuite(String),
    /// There would be no vector, and a test with none passes whatever it is given.
    #[error("the suite would be empty; the count and the repeat must be at least 1")]
    Empty,
    /// The count times the repeat overflows.
    #[error("the count times the repeat is more than 2^64 vectors; lower one of them")]
    TooMany,
    /// The datapath and the definition differ, which is a fault in this program.
    #[error("{}", disagreement(rows))]
    #[non_exhaustive]
    Disagreement {
        /// The first operand.
        x: Word,
        /// The random word.
        r: Word,
        /// What `sr-hw` gives.
        datapath: Box<Outcome>,
        /// What `sr-ref` gives.
        definition: Box<Outcome>,
        /// The whole vector, as `sr-hw` and as `sr-ref` give it.
        rows: Box<[Row; 2]>,
    },
    /// The tensor is unusable.
    #[error(transparent)]
    Tensor(#[from] sr_vectors::Error),
    /// The vectors could not be written.
    #[error(transparent)]
    Write(#[from] io::Error),
    /// What was asked for makes no sense for this unit.
    #[error("{0}")]
    Unsuited(String),
}
