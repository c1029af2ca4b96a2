//! What a kind of unit brings to the suites and to coverage, and the tools to build that with.
//!
//! A [`Plan`] is the one seam. The generator and the report know no unit by name.
//!
//! Three sets of bins make up a coverage model. A unit states only those of its own front end. Those
//! of [`rounding`] follow from its exact result, and those of `ports` from its signature and spec.

mod bins;
mod cover;
mod error;
mod exhaustive;
mod grader;

mod noise;
mod ports;
mod probes;
pub(crate) mod rounding;
mod seeded;
mod source;

mod test_plan;
mod wiring;

pub(crate) use bins::{
    BinSet, Bins, CLASS_NAMES, Hits, Map, MapColumn, Visit, lone_payload_bit, low_bits, members,
};
pub(crate) use cover::{Closed, CoarseGroup, Weights, closing_vectors, greedy_cover};
pub use error::Error;
pub(crate) use exhaustive::operands_of;
pub(crate) use grader::{Grade, Grader, Grading};
pub(crate) use wiring::LaneWiring;

pub(crate) use noise::Noise;

pub(crate) use ports::Directed;
pub(crate) use probes::{DEEPEST_HIDDEN_BIT, MAX_PROBES, with_same_ports};
pub(crate) use seeded::{Stream, draw_random_field};
pub(crate) use source::{List, Source};
pub(crate) use test_plan::Plan;
