//! One lane of a converter as the coverage model sees it.

use sr_spec::{Class, Outcome, Spec, Word};

use super::{
    binade::Binade,
    landmark::{self, Landmark},
};
use crate::plan::rounding::{self, EffectiveWords, Rounder};

/// An input and an effective random word for one lane.
pub(crate) type Stimulus = rounding::Stimulus<u64>;
pub(crate) type Decision = rounding::Decision<u64>;

pub(crate) struct Lane {
    pub spec: Spec,
    pub binades: Vec<Binade>,
    pub landmarks: Vec<Landmark>,
    pub words: EffectiveWords,
    pub rounder: Rounder,
}

impl Lane {
    pub fn new(instruction: &Spec) -> Self {
        let spec = instruction.lane();
        let rounder = Rounder::new(&spec);
        Self {
            binades: Binade::all(&rounder),
            landmarks: landmark::all(&spec),
            words: rounder.words,
            rounder,
            spec,
        }
    }

    /// The sign bit of each sign, positive first.
    pub fn signs(&self) -> [u64; 2] {
        [0, self.spec.source().sign_bit()]
    }

    /// The binade and fraction of `x`, unless it is zero, infinite or NaN.
    pub fn locate(&self, x: u64) -> Option<(&Binade, u64)> {
        let source = self.spec.source();
        let parts = source.split(x);
        matches!(parts.class, Class::Subnormal | Class::Normal).then(|| {
            let exponent = parts.exponent + parts.significand.ilog2() as i32;
            let binade = &self.binades[(exponent - source.least_exponent()) as usize];
            (binade, x & binade.fraction())
        })
    }

    /// The target's max as an input, with its binade, if the source has that value.
    pub fn max(&self) -> Option<(&Binade, u64)> {
        self.binades.iter().find_map(|binade| Some((binade, binade.first | binade.max_fraction?)))
    }

    pub fn outcome(&self, Stimulus { x, word }: Stimulus) -> Outcome {
        self.rounder.reference.respond(&[x]).at(self.words.raw(word))
    }

    /// Each least word at which the result or a flag changes.
    pub fn thresholds(&self, x: u64) -> impl Iterator<Item = Word> + use<> {
        self.words.thresholds(&self.rounder.reference.respond(&[x]))
    }

    /// The stimuli just below and at each threshold of `x`, or else the one nearest to having one.
    pub fn boundary(&self, x: u64) -> Vec<Stimulus> {
        self.words
            .boundary(&self.rounder.reference.respond(&[x]))
            .map(|word| Stimulus { x, word })
            .collect()
    }

    pub fn decide(&self, stimulus: Stimulus) -> Decision {
        self.words.decide(stimulus, self.rounder.reference.respond(&[stimulus.x]))
    }
}
