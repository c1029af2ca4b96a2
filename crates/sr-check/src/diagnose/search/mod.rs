//! The search, on a sample of the log.
//!
//! | file | finds |
//! |---|---|
//! | `variants` | the specs near the one that the log was held to, and the closest of them |
//! | `causes` | guesses that give every vector by themselves |
//! | `exceptions` | for one spec, the few exceptions that give most of what it does not |
//! | `chart` | for one behaviour, the best region in which nothing contradicts it |
//! | `findings` | all of that, in order |

mod base;
mod behaviours;
mod bitset;
mod causes;
mod chart;
mod example;
mod exceptions;
mod explanation;
mod findings;
mod flags;
mod guess;
mod landmarks;
mod region;
mod variants;

pub(super) use example::example;
pub(super) use explanation::MOST_EXCEPTIONS;
pub(super) use findings::Findings;
pub(super) use guess::{Evidence, Guess};
