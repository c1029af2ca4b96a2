//! Identification when the random word is hidden: only how often each result comes can tell.

mod candidates;
mod estimate;
mod search;

pub use estimate::Estimate;
pub use search::{estimate, estimate_operation};
