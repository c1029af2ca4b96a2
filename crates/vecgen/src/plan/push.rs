//! Where a random word stands against a value's threshold, under any rule.
//!
//! A push is the random word turned so that a greater one is keener to round away: the word itself
//! for an adder, its complement for a comparator.

use sr_ref::Response;
use sr_spec::{Outcome, Rule, Spec, Word};

/// The operands of one rounding, and its push.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stimulus<X> {
    pub x: X,
    pub push: Word,
}

/// The pushes of one spec.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pushes {
    /// The greatest push.
    pub most: Word,
    /// What a word is XORed with to give its push.
    turn: Word,
}

impl Pushes {
    pub fn new(spec: &Spec) -> Self {
        let most = Word::ones(spec.bits());
        Self { most, turn: if spec.rule() == Rule::SrCompare { most } else { Word::ZERO } }
    }

    /// The word that gives a push, or the push that a word gives.
    pub fn turned(&self, word: Word) -> Word {
        word ^ self.turn
    }

    /// Each least push at which the result or a flag changes.
    pub fn thresholds(&self, response: &Response) -> impl Iterator<Item = Word> + use<> {
        let pushes = *self;
        response.thresholds().map(move |word| pushes.least(word))
    }

    /// The pushes just below and at each threshold. If all pushes round the same way, the one that
    /// comes nearest to the other way.
    pub fn boundary(&self, response: &Response) -> impl Iterator<Item = Word> + use<> {
        let nearest = if response.rounds_away(Word::ZERO) { Word::ZERO } else { self.most };
        let lacking = response.threshold().is_none().then_some(nearest);
        self.thresholds(response).flat_map(|push| [push - Word::ONE, push]).chain(lacking)
    }

    /// How `stimulus` rounds, where `response` is that of its operands.
    pub fn decide<X>(&self, stimulus: Stimulus<X>, response: Response) -> Decision<X> {
        let push = stimulus.push;
        let threshold = response.threshold().map(|word| self.least(word));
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

    /// The bits of the random word of which each, if flipped alone, would change the result.
    pub fn deciding_bits<X>(&self, decision: &Decision<X>) -> Word {
        let threshold = decision.threshold.filter(|_| decision.matters);
        let Some(threshold) = threshold else { return Word::ZERO };
        let push = decision.stimulus.push;
        let (movable, slack) = match decision.away {
            true => (push, push - threshold),
            false => (push ^ self.most, threshold - push - Word::ONE),
        };
        movable & !Word::ones(slack.bit_len())
    }

    /// A comparator's words run the other way, so the far side of its threshold is the near one.
    fn least(&self, threshold: Word) -> Word {
        if self.turn == Word::ZERO { threshold } else { self.turned(threshold - Word::ONE) }
    }
}

/// Which way a stimulus rounds, and how narrowly.
pub(crate) struct Decision<X> {
    pub stimulus: Stimulus<X>,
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
