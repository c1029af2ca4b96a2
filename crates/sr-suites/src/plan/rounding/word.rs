//! Where a random word stands against a value's threshold, under any rule.
//!
//! A comparator rounds away for small words, and an adder for large ones. So the suites work with
//! the **effective** random word: the word itself for an adder, and its complement for a comparator.
//! Under `round-on: value`, a negative value has it the other way round.
//! A value then rounds away exactly if the effective word reaches its **threshold**. In the suites
//! `word` is always the effective one, and `raw` the one on the port.

use sr_ref::Response;
use sr_spec::{Outcome, Rule, Spec, Word};

/// Random words up to this wide get the bins whose count grows as r².
pub(crate) const NARROW_WORD: u32 = 32;

/// The operands of one rounding, and its effective random word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stimulus<X> {
    pub x: X,
    pub word: Word,
}

/// The effective random words of one spec.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EffectiveWords {
    /// The greatest word.
    pub max: Word,
    /// What a raw word is XORed with to give the effective one.
    inversion: Word,
}

impl EffectiveWords {
    pub fn new(spec: &Spec) -> Self {
        Self::of_sign(spec, false)
    }

    pub fn of_sign(spec: &Spec, negative: bool) -> Self {
        let is_inverted = (spec.rule() == Rule::SrCompare) != spec.is_mirrored(negative);
        let max = Word::ones(spec.bits());
        Self { max, inversion: if is_inverted { max } else { Word::ZERO } }
    }

    pub fn raw(&self, word: Word) -> Word {
        word ^ self.inversion
    }

    pub fn effective(&self, raw: Word) -> Word {
        raw ^ self.inversion
    }

    /// Each least word at which the result or a flag changes.
    pub fn thresholds(&self, response: &Response) -> impl Iterator<Item = Word> + use<> {
        let words = *self;
        response.thresholds().map(move |word| words.effective_threshold(word))
    }

    /// The words just below and at each threshold. If all words round the same way, the one that
    /// comes nearest to the other way.
    pub fn boundary(&self, response: &Response) -> impl Iterator<Item = Word> + use<> {
        let nearest = if response.rounds_away(Word::ZERO) { Word::ZERO } else { self.max };
        let without_threshold = response.threshold().is_none().then_some(nearest);
        self.thresholds(response).flat_map(|word| [word - Word::ONE, word]).chain(without_threshold)
    }

    /// How `stimulus` rounds, where `response` is that of its operands.
    pub fn decide<X>(&self, stimulus: Stimulus<X>, response: Response) -> Decision<X> {
        let word = stimulus.word;
        let threshold = response.threshold().map(|word| self.effective_threshold(word));
        let away = response.rounds_away(self.raw(word));
        let is_marginal = match (away, threshold) {
            (true, _) => word == threshold.unwrap_or(Word::ZERO),
            (false, Some(threshold)) => word + Word::ONE == threshold,
            (false, None) => word == self.max,
        };
        Decision {
            stimulus,
            outcome: response.at(self.raw(word)),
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
        let word = decision.stimulus.word;
        let (movable, slack) = match decision.away {
            true => (word, word - threshold),
            false => (word ^ self.max, threshold - word - Word::ONE),
        };
        movable & !Word::ones(slack.bit_len())
    }

    /// Whether a carry that travels `length` bits of the rounding adder has a bin.
    pub fn is_chain_binned(&self, length: u32) -> bool {
        self.max.bit_len() <= NARROW_WORD || length.is_power_of_two()
    }

    /// The word that, added to `window`, generates a carry at bit `generate`, kills one at bit
    /// `kill`, and propagates everywhere else. `window` must have a 1 and a 0 at those bits.
    pub fn breaking_carry(&self, window: Word, generate: u32, kill: u32) -> Word {
        (window ^ self.max).with_bit(generate, true).with_bit(kill, false)
    }

    /// A comparator's last raw word that rounds away is its first effective one that does.
    fn effective_threshold(&self, raw: Word) -> Word {
        if self.inversion == Word::ZERO { raw } else { self.effective(raw - Word::ONE) }
    }
}

/// Which way a stimulus rounds, and how narrowly.
pub(crate) struct Decision<X> {
    pub stimulus: Stimulus<X>,
    pub outcome: Outcome,
    pub away: bool,
    /// Whether this is the least word that rounds away, or the greatest that does not.
    pub is_marginal: bool,
    /// Whether the two ways give different codes. Saturation, flushing and ReLU can hide them.
    pub matters: bool,
    /// The least word that rounds away, if another does not.
    pub threshold: Option<Word>,
    pub response: Response,
}
