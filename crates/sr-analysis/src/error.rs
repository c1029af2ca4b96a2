//! Why a question has no answer.

/// A request that makes no sense, such as a sum of no terms. It prints the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

/// Returns an [`Error`] with the formatted cause unless the condition holds.
macro_rules! require {
    ($condition:expr, $($cause:tt)*) => {
        match $condition {
            true => (),
            false => return Err($crate::Error(format!($($cause)*))),
        }
    };
}
pub(crate) use require;
