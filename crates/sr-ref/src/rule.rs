//! The rounding rules: how many of the 2^r random words send a magnitude away from zero.

use sr_spec::Rule;

use crate::exact::Exact;

/// What a rule may look at, besides ν. A deterministic rule is the case r = 0, with one word.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice {
    pub rule: Rule,
    pub bits: u32,
    pub negative: bool,
    pub lo_is_odd: bool,
}

impl Choice {
    /// The count of words that round away at the place ν.
    #[inline(always)]
    pub fn away_count<N: Exact>(self, place: &N) -> N {
        let r = self.bits as i32;
        let half = N::integer(1).scaled(-1);
        let inexact = *place > N::integer(0);
        // ν·2^r = whole + rest
        let whole = place.scaled(r).whole();
        let rest = place.scaled(r) - whole.clone();
        let one_if = |condition: bool| if condition { N::integer(1) } else { N::integer(0) };

        match self.rule {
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
            Rule::Rtz | Rule::Rup | Rule::Rdn => one_if(inexact && !self.is_directed_toward_zero()),
            rule => unreachable!("sr-ref has no definition of {rule}"),
        }
    }

    /// Whether the words that round away are the lowest ones; otherwise they are the highest.
    pub fn low_words_round_away(self) -> bool {
        self.rule == Rule::SrCompare
    }

    /// Whether this is a directed rule that, for this sign, never leaves lo.
    #[inline(always)]
    pub fn is_directed_toward_zero(self) -> bool {
        self.rule == Rule::Rtz || self.rule == if self.negative { Rule::Rup } else { Rule::Rdn }
    }
}
