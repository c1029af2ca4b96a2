//! Where inputs come from. Each source can begin at any index, which is what shards and threads need.

use sha2::{Digest, Sha256};
use sr_spec::{Spec, Word};
use sr_vectors::Tensor;

use super::{
    Error, Suite, directed,
    exhaustive::Exhaustive,
    probe,
    random::Random,
    request::{Origin, Request},
    stimuli::Stimuli,
};

#[derive(Debug)]
pub(super) enum Source {
    /// Inputs, words and purposes.
    List(Vec<(Word, Word, String)>),
    Random(Box<Random>),
    Exhaustive(Box<Exhaustive>),
    Tensor {
        tensor: Tensor,
        seed: u64,
    },
}

impl Source {
    pub(super) fn new(spec: &Spec, request: Request) -> Self {
        match request.origin {
            Origin::Suite(Suite::Directed) => Self::List(directed::directed(spec)),
            Origin::Suite(Suite::Probe) if request.repeat.is_some() => {
                let inputs = probe::repeated(spec).into_iter();
                Self::List(inputs.map(|(x, purpose)| (x, Word::ZERO, purpose)).collect())
            }
            Origin::Suite(Suite::Probe) => Self::List(probe::probe(spec)),
            Origin::Suite(Suite::Random) => Self::Random(Random::new(spec, request.seed).into()),
            Origin::Suite(Suite::Exhaustive) => Self::Exhaustive(Exhaustive::new(spec).into()),
            Origin::Tensor(tensor) => Self::Tensor { tensor, seed: request.seed },
        }
    }

    /// How many inputs there are; `None` if they never end.
    pub(super) fn len(&self, spec: &Spec) -> Option<u64> {
        match self {
            Self::List(list) => Some(list.len() as u64),
            Self::Random(_) => None,
            Self::Exhaustive(exhaustive) => Some(exhaustive.len()),
            Self::Tensor { tensor, .. } => Some(tensor.len().div_ceil(spec.lane_count() as u64)),
        }
    }

    /// Enough of a tensor to tell the shards of two apart, without any shard reading all of it.
    pub(super) fn fingerprint(&self) -> Result<Option<String>, Error> {
        let Self::Tensor { tensor, .. } = self else { return Ok(None) };
        let mut digest = Sha256::new_with_prefix(tensor.len().to_le_bytes());
        for value in tensor.values().take(1 << 16) {
            // Processors differ in what they keep of a NaN that is widened.
            let bits = Some(value?).filter(|value| !value.is_nan()).map_or(u64::MAX, f64::to_bits);
            digest.update(bits.to_le_bytes());
        }
        Ok(Some(format!("{:.16x}", digest.finalize())))
    }

    pub(super) fn read<'a>(
        &self,
        spec: &'a Spec,
        first: u64,
        count: usize,
    ) -> Result<Stimuli<'a>, Error> {
        let mut stimuli = Stimuli::new(spec, count);
        match self {
            Self::List(list) => {
                for (index, &(x, r, _)) in list[first as usize..][..count].iter().enumerate() {
                    stimuli.set_x(index, x);
                    stimuli.set_r(index, r);
                }
            }
            Self::Random(random) => random.fill(first, &mut stimuli),
            Self::Exhaustive(exhaustive) => exhaustive.fill(first, &mut stimuli),
            Self::Tensor { tensor, seed } => {
                let start = first * spec.lane_count() as u64;
                let present = (tensor.len() - start).min(stimuli.inputs.len() as u64) as usize;
                tensor.read_codes(spec.source(), start, &mut stimuli.inputs[..present])?;
                stimuli.draw_operands(*seed, first);
            }
        }
        Ok(stimuli)
    }
}
