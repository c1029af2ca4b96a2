//! What a user asks for.

use std::{fmt, str::FromStr};

use clap::ValueEnum;
use sha2::{Digest, Sha256};
use sr_check::scope::Assumptions;
use sr_spec::Spec;
use sr_vectors::{Shard, Tensor};

use super::{
    assumed::{self, Admitted},
    repair::Repairer,
    repeated::RepeatedProbes,
};
use crate::{
    plan::{Error, Source},
    units,
};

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
    /// Inputs whose results let `vecgen identify` name an unknown unit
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
    pub(super) assumptions: Assumptions,
}

#[derive(Debug)]
pub(super) enum Origin {
    Suite(Suite),
    Tensor(Tensor),
}

impl Origin {
    /// What a header calls it.
    pub(super) fn name(&self) -> String {
        match self {
            Self::Suite(suite) => suite.to_string(),
            Self::Tensor(_) => "inputs".to_owned(),
        }
    }

    /// A digest of a tensor, by which `merge` tells the shards of two apart. Each shard reads every
    /// value for it, since two checkpoints may differ anywhere.
    pub(super) fn fingerprint(&self) -> Result<Option<String>, Error> {
        let Self::Tensor(tensor) = self else { return Ok(None) };
        let mut digest = Sha256::new_with_prefix(tensor.len().to_le_bytes());
        for value in tensor.values() {
            // Processors differ in what they keep of a NaN that is widened.
            let bits = Some(value?).filter(|value| !value.is_nan()).map_or(u64::MAX, f64::to_bits);
            digest.update(bits.to_le_bytes());
        }
        Ok(Some(format!("{:.16x}", digest.finalize())))
    }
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
        Self {
            origin,
            count: None,
            seed: 0,
            repeat: None,
            shard: Shard::WHOLE,
            assumptions: Assumptions::default(),
        }
    }

    /// Only the first `count` inputs, or all if there are fewer. The random suite never runs out.
    pub fn count(self, count: u64) -> Self {
        Self { count: Some(count), ..self }
    }

    /// The seed of whatever is drawn at random; 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Each input `times` times in a row, with a fresh uniform random word each time. The probe
    /// suite then ends with the directed suite's inputs, shuffled.
    pub fn repeat(self, times: u64) -> Self {
        Self { repeat: Some(times), ..self }
    }

    /// Only one part of the vectors.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Only vectors that meet `assumptions`, which must have been read for the generator's spec.
    /// The count and the shards are of those.
    pub fn assume(self, assumptions: Assumptions) -> Self {
        Self { assumptions, ..self }
    }

    /// How often each probe comes, if it asks for the inputs for a hidden random word. Their source
    /// lays out the repeats by itself.
    pub(super) fn probe_repeats(&self) -> Option<u64> {
        self.repeat.filter(|_| matches!(self.origin, Origin::Suite(Suite::Probe)))
    }

    /// The inputs that it asks for.
    pub(super) fn inputs_for(self, spec: &Spec) -> Result<Admitted, Error> {
        let Some(times) = self.probe_repeats() else { return self.listed_inputs(spec) };
        let of_suite =
            |suite| Self::new(suite).assume(self.assumptions.clone()).listed_inputs(spec);
        let (directed, random) = (of_suite(Suite::Directed)?, of_suite(Suite::Random)?);
        let probes = self.listed_inputs(spec)?;
        let source = RepeatedProbes::new(
            spec,
            [&*probes.source, &*directed.source, &*random.source],
            times,
        )?;
        Ok(Admitted { source: Box::new(source), left_out: probes.left_out + directed.left_out })
    }

    fn listed_inputs(self, spec: &Spec) -> Result<Admitted, Error> {
        let plan = units::plan(spec);
        let suite = match self.origin {
            Origin::Suite(suite) => Some(suite),
            Origin::Tensor(_) => None,
        };
        let source: Box<dyn Source> = match self.origin {
            Origin::Suite(Suite::Directed) => Box::new(plan.directed()),
            Origin::Suite(Suite::Random) => plan.random(self.seed),
            Origin::Suite(Suite::Exhaustive) => plan.exhaustive()?,
            Origin::Suite(Suite::Probe) => Box::new(plan.probe(self.repeat.is_some())?),
            Origin::Tensor(tensor) => plan.tensor(tensor, self.seed)?,
        };
        if self.assumptions.is_empty() {
            return Ok(Admitted { source, left_out: 0 });
        }
        let repairer = Repairer { spec: spec.clone(), assumptions: self.assumptions };
        match suite {
            Some(Suite::Directed) => assumed::directed(&*source, &*plan, &repairer),
            Some(Suite::Probe) => assumed::probes(&*source, &repairer),
            Some(Suite::Random) => assumed::random(source, self.seed, repairer),
            Some(Suite::Exhaustive) | None => assumed::filtered(source, self.count, repairer),
        }
    }
}
