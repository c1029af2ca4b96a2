//! One lane of a converter as the coverage model sees it. Every result comes from `sr-ref`.

use sr_ref::Reference;
use sr_spec::{Class, Outcome, Spec, Word};

use super::{
    binade::Binade,
    landmark::{self, Landmark},
};
use crate::plan::{self, Pushes};

/// An input and a push for one lane.
pub(crate) type Stimulus = plan::Stimulus<u64>;
pub(crate) type Decision = plan::Decision<u64>;

pub(crate) struct Lane {
    pub spec: Spec,
    pub binades: Vec<Binade>,
    pub landmarks: Vec<Landmark>,
    pub pushes: Pushes,
    reference: Reference,
}

impl Lane {
    pub fn new(instruction: &Spec) -> Self {
        let spec = instruction.lane();
        let binades = Binade::all(&spec);
        Self {
            landmarks: landmark::all(&spec, &binades),
            pushes: Pushes::new(&spec),
            reference: Reference::new(&spec),
            binades,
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
        let target = self.spec.target();
        let (units, last_place) = target.magnitude(target.max_code());
        let x = landmark::encode(&self.binades, units.into(), last_place)?;
        Some((self.locate(x)?.0, x))
    }

    pub fn outcome(&self, Stimulus { x, push }: Stimulus) -> Outcome {
        self.reference.respond(&[x]).at(self.pushes.turned(push))
    }

    /// Each least push at which the result or a flag changes.
    pub fn thresholds(&self, x: u64) -> impl Iterator<Item = Word> + use<> {
        self.pushes.thresholds(&self.reference.respond(&[x]))
    }

    /// The stimuli just below and at each threshold of `x`, or else the one nearest to having one.
    pub fn boundary(&self, x: u64) -> Vec<Stimulus> {
        self.pushes
            .boundary(&self.reference.respond(&[x]))
            .map(|push| Stimulus { x, push })
            .collect()
    }

    pub fn decide(&self, stimulus: Stimulus) -> Decision {
        self.pushes.decide(stimulus, self.reference.respond(&[stimulus.x]))
    }
}
