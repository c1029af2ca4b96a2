//! One lane of a converter as the coverage model sees it. Every result comes from `sr-ref`.

use sr_ref::{Reference, Response};
use sr_spec::{Class, Outcome, Rule, Spec, Word};

use super::{
    binade::Binade,
    landmark::{self, Landmark},
};

/// An input and a push for one lane.
///
/// A push is the random word turned so that a greater one is keener to round away: the word itself
/// for an adder, its complement for a comparator.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stimulus {
    pub x: u32,
    pub push: Word,
}

pub(crate) struct Lane {
    pub spec: Spec,
    pub binades: Vec<Binade>,
    pub landmarks: Vec<Landmark>,
    /// The greatest push.
    pub most: Word,
    /// What a word is XORed with to give its push.
    turn: Word,
    reference: Reference,
}

impl Lane {
    pub fn new(instruction: &Spec) -> Self {
        let spec = instruction.lane();
        let binades = Binade::all(&spec);
        let most = Word::ones(spec.bits());
        Self {
            landmarks: landmark::all(&spec, &binades),
            turn: if spec.rule() == Rule::SrCompare { most } else { Word::ZERO },
            reference: Reference::new(&spec),
            binades,
            most,
            spec,
        }
    }

    /// The word that gives a push, or the push that a word gives.
    pub fn turned(&self, word: Word) -> Word {
        word ^ self.turn
    }

    /// The sign bit of each sign, positive first.
    pub fn signs(&self) -> [u32; 2] {
        [0, self.spec.source().sign_mask()]
    }

    /// The binade and fraction of `x`, unless it is zero, infinite or NaN.
    pub fn locate(&self, x: u32) -> Option<(&Binade, u32)> {
        let source = self.spec.source();
        matches!(source.classify(x), Class::Subnormal | Class::Normal).then(|| {
            let (units, last_place) = source.magnitude(x);
            let exponent = last_place + units.ilog2() as i32;
            let binade = &self.binades[(exponent - source.least_exponent()) as usize];
            (binade, x & binade.fraction())
        })
    }

    /// The target's max as an input, with its binade, if the source has that value.
    pub fn max(&self) -> Option<(&Binade, u32)> {
        let target = self.spec.target();
        let (units, last_place) = target.magnitude(target.max_code());
        let x = landmark::encode(&self.binades, units.into(), last_place)?;
        Some((self.locate(x)?.0, x))
    }

    pub fn outcome(&self, Stimulus { x, push }: Stimulus) -> Outcome {
        self.reference.response(x).at(self.turned(push))
    }

    /// Each least push at which the result or a flag changes.
    pub fn thresholds(&self, x: u32) -> Vec<Word> {
        let response = self.reference.response(x);
        response.thresholds().map(|word| self.least_push(word)).collect()
    }

    /// The pushes just below and at each threshold of `x`. If all pushes round the same way, the one
    /// that comes nearest to the other way.
    pub fn boundary(&self, x: u32) -> Vec<Stimulus> {
        let response = self.reference.response(x);
        let thresholds = response.thresholds().map(|word| self.least_push(word));
        let pushes = thresholds.flat_map(|push| [push - Word::ONE, push]);
        let nearest = if response.rounds_away(Word::ZERO) { Word::ZERO } else { self.most };
        let lacking = response.threshold().is_none().then_some(nearest);
        pushes.chain(lacking).map(|push| Stimulus { x, push }).collect()
    }

    pub fn decide(&self, stimulus: Stimulus) -> Decision {
        let Stimulus { x, push } = stimulus;
        let response = self.reference.response(x);
        let threshold = response.threshold().map(|word| self.least_push(word));
        let away = response.rounds_away(self.turned(push));
        let is_marginal = match (away, threshold) {
            (true, _) => push == threshold.unwrap_or(Word::ZERO),
            (false, Some(threshold)) => push + Word::ONE == threshold,
            (false, None) => push == self.most,
        };
        Decision {
            stimulus,
            outcome: response.at(self.turned(push)),
            away,
            is_marginal,
            matters: response.toward().y != response.away().y,
            threshold,
            response,
        }
    }

    /// A comparator's words run the other way, so the far side of its threshold is the near one.
    fn least_push(&self, threshold: Word) -> Word {
        if self.turn == Word::ZERO { threshold } else { self.turned(threshold - Word::ONE) }
    }
}

/// Which way a stimulus rounds, and how narrowly.
pub(crate) struct Decision {
    pub stimulus: Stimulus,
    pub outcome: Outcome,
    pub away: bool,
    /// Whether this is the least push that rounds away, or the greatest that does not.
    pub is_marginal: bool,
    /// Whether the two ways give different codes. Saturation, flushing and ReLU can hide them.
    pub matters: bool,
    /// The least push that rounds away, if another does not.
    pub threshold: Option<Word>,
    pub response: Response,
}

impl Decision {
    /// The bits of the random word of which each, if flipped alone, would change the result.
    pub fn deciding_bits(&self, lane: &Lane) -> Word {
        let Some(threshold) = self.threshold.filter(|_| self.matters) else { return Word::ZERO };
        let push = self.stimulus.push;
        let (movable, slack) = match self.away {
            true => (push, push - threshold),
            false => (push ^ lane.most, threshold - push - Word::ONE),
        };
        movable & !Word::ones(slack.bit_len())
    }
}
