//! Why a suite cannot be made.

use std::io;

use sr_spec::{Outcome, Word};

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
    #[error(
        "at x = {x:#x}, r = {r:#x} the datapath gives {datapath:?} and the definition \
         {definition:?}; this is a fault in vecgen, so please report it with the spec"
    )]
    #[non_exhaustive]
    Disagreement {
        /// The input.
        x: Word,
        /// The random word.
        r: Word,
        /// What `sr-hw` gives.
        datapath: Box<Outcome>,
        /// What `sr-ref` gives.
        definition: Box<Outcome>,
    },
    /// The tensor is unusable.
    #[error(transparent)]
    Tensor(#[from] sr_vectors::Error),
    /// The vectors could not be written.
    #[error(transparent)]
    Write(#[from] io::Error),
}
