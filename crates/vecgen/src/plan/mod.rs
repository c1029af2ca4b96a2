//! What a kind of unit brings to the suites and to coverage, and the tools to build that with.
//!
//! A [`Plan`] is the one seam. The generator and the report know no unit by name.

mod bins;
mod cover;
mod error;
mod grader;
mod list;
mod map;
mod noise;
mod push;
mod seeded;
mod source;
mod tensor;
mod test_plan;

pub(crate) use bins::{Bins, Hits, Tally, Visit, members};
pub(crate) use cover::{Closed, Outline, Weights, greedy_cover};
pub use error::Error;
pub(crate) use grader::{Grade, Grader, Grading};
pub(crate) use list::List;
pub(crate) use map::{Map, MapColumn};
pub(crate) use noise::Noise;
pub(crate) use push::{Decision, Pushes, Stimulus};
pub(crate) use seeded::{Stream, draw_random_field};
pub(crate) use source::Source;
pub(crate) use test_plan::Plan;
