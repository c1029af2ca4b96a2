//! Why a log has no verdict.

use sr_spec::{Row, WidthError};

/// A log that cannot be judged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The log cannot be read.
    #[error(transparent)]
    Read(#[from] sr_vectors::Error),
    /// There was no vector.
    #[error("there is no vector, so nothing was checked")]
    Empty,
    /// Every vector breaks an assumption.
    #[error(
        "the assumptions ({assumptions}) leave no vector of the {left_out} that there are, so \
         nothing was checked"
    )]
    AllLeftOut {
        /// The clauses.
        assumptions: String,
        /// How many vectors there were.
        left_out: u64,
    },
    /// The datapath and the definition differ on a vector that would be shown as wrong.
    #[error("{}", disagreement(rows))]
    #[non_exhaustive]
    Disagreement {
        /// The vector, as `sr-hw` and as `sr-ref` give it.
        rows: Box<[Row; 2]>,
    },
    /// A field does not fit the spec.
    #[error("line {line}: {cause}")]
    Width {
        /// The vector's line.
        line: u64,
        /// The field and its width.
        cause: WidthError,
    },
    /// The rule is stochastic, and a vector has no random word.
    #[error("line {line} has no random word, which the rule needs; log `x r y [flags]`")]
    NoRandomWord {
        /// The vector's line.
        line: u64,
    },
    /// Only some vectors have flags, so a line may have been cut short.
    #[error("line {with} has flags and line {without} has none; log them on every line or on none")]
    SomeFlags {
        /// A line with flags.
        with: u64,
        /// A line without.
        without: u64,
    },
    /// A vector lacks a field that must be there.
    #[error("line {line} has no {field}, so it cannot be checked")]
    NoField {
        /// The vector's line.
        line: u64,
        /// The field's name.
        field: String,
    },
}

/// What to say of a vector on which the two models differ.
#[doc(hidden)]
pub fn disagreement([datapath, definition]: &[Row; 2]) -> String {
    format!(
        "the datapath gives `{datapath}` and the definition `{definition}`; this is a fault in \
         vecgen, so please report it with the spec"
    )
}
