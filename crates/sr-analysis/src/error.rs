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

/// Fails on a tensor that is empty or holds anything but finite numbers, as each analysis would.
pub fn check_tensor(values: &[f64]) -> Result<(), Error> {
    let count = values.len();
    require!(count > 0, "the tensor is empty; give one with at least one element");
    let mut others = values.iter().enumerate().filter(|(_, value)| !value.is_finite());
    let Some((index, first)) = others.next() else { return Ok(()) };
    Err(Error(format!(
        "element {index} is {first}, which has no rounding error; remove the NaNs and infinities \
         ({} of {count} elements)",
        1 + others.count()
    )))
}
