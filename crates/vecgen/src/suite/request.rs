//! What a user asks for.

use std::{fmt, str::FromStr};

use clap::ValueEnum;
use sr_vectors::{Shard, Tensor};

use super::Error;

/// A way to choose inputs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, ValueEnum)]
#[non_exhaustive]
pub enum Suite {
    /// Every boundary class, at the words just below and at its threshold
    #[default]
    Directed,
    /// Seeded inputs, weighted toward the target's range
    Random,
    /// Every input, at the words just below and at its threshold
    Exhaustive,
    /// Inputs whose results let `vecgen identify` name an unknown converter
    Probe,
}

impl FromStr for Suite {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        ValueEnum::from_str(name, true).map_err(|_| Error::UnknownSuite(name.to_owned()))
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// Which vectors a [`Generator`](super::Generator) is to make.
#[derive(Debug)]
#[must_use]
pub struct Request {
    pub(super) origin: Origin,
    pub(super) count: Option<u64>,
    pub(super) seed: u64,
    pub(super) repeat: Option<u64>,
    pub(super) shard: Shard,
}

#[derive(Debug)]
pub(super) enum Origin {
    Suite(Suite),
    Tensor(Tensor),
}

impl Request {
    /// The whole of `suite`; of the random suite, 100,000 vectors.
    pub fn new(suite: Suite) -> Self {
        Self::of(Origin::Suite(suite))
    }

    /// The values of `tensor`, each with a uniform random word. They fill the lanes of a packed
    /// instruction in order, and zeros fill what is left of the last.
    pub fn inputs(tensor: Tensor) -> Self {
        Self::of(Origin::Tensor(tensor))
    }

    fn of(origin: Origin) -> Self {
        Self { origin, count: None, seed: 0, repeat: None, shard: Shard::WHOLE }
    }

    /// Only the first `count` inputs, or all if there are fewer. The random suite never runs out.
    pub fn count(self, count: u64) -> Self {
        Self { count: Some(count), ..self }
    }

    /// The seed of whatever is drawn at random; 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Each input `times` times in a row, with a fresh uniform random word each time.
    pub fn repeat(self, times: u64) -> Self {
        Self { repeat: Some(times), ..self }
    }

    /// Only one part of the vectors.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }
}
