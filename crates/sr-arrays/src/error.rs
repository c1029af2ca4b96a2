//! Arrays that do not suit a unit.

/// Why arrays cannot be evaluated. The outputs then hold nothing of use.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An array is missing, unknown, given twice, or of the wrong type or length.
    #[error("{0}")]
    Unsuited(String),
    /// A value has more bits than its lane.
    #[error("element {index} of {field} is wider than its {bits} bits")]
    #[non_exhaustive]
    TooWide {
        /// The field's name.
        field: String,
        /// The element's place in its array.
        index: usize,
        /// The width of a lane.
        bits: u32,
    },
}

/// Returns an [`Error::Unsuited`] with the formatted cause unless the condition holds.
macro_rules! require {
    ($condition:expr, $($cause:tt)*) => {
        if !$condition {
            return Err($crate::Error::Unsuited(format!($($cause)*)));
        }
    };
}
pub(crate) use require;
