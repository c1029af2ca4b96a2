//! The rounding rules: how many of the 2^r random words send a magnitude away from zero.

use num_rational::BigRational;
use sr_spec::{RoundOn, Rule, Word};

use crate::exact::Exact;

/// A rule's choice between two neighbours, apart from any format. The place ν runs from 0 at the
/// lower magnitude up to, but not including, 1.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub(crate) rule: Rule,
    pub(crate) bits: u32,
    pub(crate) negative: bool,
    pub(crate) lo_is_odd: bool,
    /// Whether the rule is applied to a negative value itself, and not to its magnitude.
    pub(crate) is_mirrored: bool,
}

impl Choice {
    /// `bits` is r, from 1 to 256, and 0 under a deterministic rule: that has one word.
    #[inline]
    pub fn new(rule: Rule, bits: u32, negative: bool, lo_is_odd: bool) -> Self {
        Self { rule, bits, negative, lo_is_odd, is_mirrored: false }
    }

    /// This choice under the key `round-on`. "Away" still means away from zero.
    ///
    /// On its value, a negative number lies at the place 1 − ν above the neighbour of greater
    /// magnitude. So the words that a stochastic rule counts at 1 − ν round toward zero, and all
    /// others away.
    #[inline]
    #[must_use]
    pub fn on(self, round_on: RoundOn) -> Self {
        let is_mirrored = round_on == RoundOn::Value && self.negative && self.rule.is_stochastic();
        Self { is_mirrored, ..self }
    }

    /// The exact share of the words that round away at the place ν.
    #[inline]
    pub fn probability(self, place: f64) -> f64 {
        self.away_count(&place).scaled(-(self.bits as i32))
    }

    /// Whether an r-bit `word` rounds away at the place ν.
    pub fn rounds_away(self, place: &BigRational, word: Word) -> bool {
        self.away_words(place).contains(word)
    }

    /// The words that round away at the place ν.
    #[inline(always)]
    pub(crate) fn away_words<N: Exact>(self, place: &N) -> Words {
        let count = self.away_count(place);
        let is_all = count == N::integer(1).scaled(self.bits as i32);
        if is_all || count == N::integer(0) {
            Words { has_zero: is_all, threshold: None }
        } else if self.low_words_round_away() {
            Words { has_zero: true, threshold: Some(count.to_word()) }
        } else {
            let threshold = Word::ones(self.bits) - count.to_word() + Word::ONE;
            Words { has_zero: false, threshold: Some(threshold) }
        }
    }

    /// The count of words that round away at the place ν.
    #[inline(always)]
    pub(crate) fn away_count<N: Exact>(self, place: &N) -> N {
        let r = self.bits as i32;
        let half = N::integer(1).scaled(-1);
        let inexact = *place > N::integer(0);
        // ν·2^r = whole + rest
        let whole = place.scaled(r).whole();
        let rest = place.scaled(r) - whole.clone();
        let one_if = |condition: bool| if condition { N::integer(1) } else { N::integer(0) };

        match self.rule {
            // 2^r − ⌊(1 − ν)·2^r⌋ = ⌈ν·2^r⌉. That needs no 1 − ν, which binary64 may not hold.
            Rule::Sr | Rule::SrCompare if self.is_mirrored => whole + one_if(rest > N::integer(0)),
            // A tie at 1 − ν goes toward zero. The two rules after `sr-b` are symmetric.
            Rule::SrB if self.is_mirrored => whole + one_if(rest > half),
            // Both ⌊ν·2^r⌋ + R ≥ 2^r and R < ⌊ν·2^r⌋ hold for ⌊ν·2^r⌋ words.
            Rule::Sr | Rule::SrCompare => whole,
            // ⌊ν·2^(r+1)⌋ + 2R + 1 ≥ 2^(r+1) holds for one more when ⌊ν·2^(r+1)⌋ is odd.
            Rule::SrB => whole + one_if(rest >= half),
            // nearest-even(ν·2^r) + R ≥ 2^r
            Rule::SrC => {
                let is_odd = whole.scaled(-1).whole().scaled(1) != whole;
                whole + one_if(rest > half || (rest == half && is_odd))
            }
            // Half of the words have their top bit set.
            Rule::SrEqual => one_if(inexact).scaled(r - 1),
            // IEEE 754-2019, 4.3.1 and 4.3.2. "Even" is said of the code, as in P3109, which
            // matters only at precision 1.
            Rule::Rne => one_if(*place > half || (*place == half && self.lo_is_odd)),
            Rule::Rna => one_if(*place >= half),
            Rule::Rnu => one_if(*place > half || (*place == half && !self.negative)),
            Rule::Rnz => one_if(*place > half),
            Rule::Rtz | Rule::Rup | Rule::Rdn => one_if(inexact && !self.is_directed_toward_zero()),
            Rule::Rto => one_if(inexact && !self.lo_is_odd),
            rule => unreachable!("sr-ref has no definition of {rule}"),
        }
    }

    /// Whether the words that round away are the lowest ones; otherwise they are the highest.
    #[inline]
    pub(crate) fn low_words_round_away(self) -> bool {
        (self.rule == Rule::SrCompare) != self.is_mirrored
    }

    /// Whether a finite value that overflows gives max (IEEE 754-2019, 7.4; for `rto`, SoftFloat).
    /// P3109's formats have a rule of their own for `rto`.
    #[inline(always)]
    pub fn stops_at_max(self) -> bool {
        self.rule == Rule::Rto || self.is_directed_toward_zero()
    }

    /// Whether this is a directed rule that, for this sign, never leaves lo.
    #[inline(always)]
    pub fn is_directed_toward_zero(self) -> bool {
        self.rule == Rule::Rtz || self.rule == if self.negative { Rule::Rup } else { Rule::Rdn }
    }
}

/// A set of words: those below a threshold, those from it up, all, or none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Words {
    pub has_zero: bool,
    pub threshold: Option<Word>,
}

impl Words {
    #[inline]
    pub fn contains(&self, word: Word) -> bool {
        self.has_zero != self.threshold.is_some_and(|threshold| word >= threshold)
    }
}
