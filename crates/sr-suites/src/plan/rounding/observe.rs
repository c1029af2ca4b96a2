//! The bins of rounding that one exact value and one random word hit.

use std::{cell::OnceCell, ops::Range};

use sr_ref::Dyadic;
use sr_spec::{Flags, Outcome, Rule, Word};

use super::{
    bins::{Case, RoundingBin, Side, extreme_remainders},
    rounder::{Rounder, Zone},
    word::Decision,
};
use crate::plan::bins::{Hits, low_bits};

/// The flags that one rounding can be seen to raise or to leave clear.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum VisibleFlags {
    /// All but these, which other lanes raise.
    AllBut(Flags),
    /// The design has no flags.
    None,
}

impl VisibleFlags {
    pub const ALL: Self = Self::AllBut(Flags::empty());

    pub fn new(has_flags: bool, raised_by_others: Flags) -> Self {
        if has_flags { Self::AllBut(raised_by_others) } else { Self::None }
    }

    pub fn flags(self) -> Flags {
        match self {
            Self::AllBut(hidden) => !hidden,
            Self::None => Flags::empty(),
        }
    }

    pub fn tell_apart(self, a: Outcome, b: Outcome) -> bool {
        a.y != b.y || (a.flags ^ b.flags).intersects(self.flags())
    }
}

/// One rounding, as a unit's front end hands it over.
pub(crate) struct Rounding<'a, X> {
    pub rounder: &'a Rounder,
    pub decision: &'a Decision<X>,
    pub visible: VisibleFlags,
    /// The exact value. In [`Zone::Special`] it is not looked at.
    pub value: Dyadic,
    pub zone: Zone,
    /// How many bits under the leading one have bins.
    pub width: i32,
    /// The highest position that [`shows`](Self::shows) may be asked about.
    pub top: i32,
    /// The lowest position at which adding a one shows, and the same for taking one away.
    pub lowest_shown: OnceCell<[i32; 2]>,
}

impl<X> Rounding<'_, X> {
    /// Every bin in which a fault would show.
    pub fn bins(&self) -> Hits<RoundingBin> {
        let mut hits = Hits(Vec::with_capacity(16));
        self.flags(&mut hits);
        if self.zone == Zone::Special {
            return hits;
        }
        self.edge(&mut hits);
        self.exponent(&mut hits);
        if !self.zone.is_rounded() {
            return hits;
        }
        self.single_bits(&mut hits);
        self.flag_carries(&mut hits);
        let via_place = self.rounder.via_place(self.value.lead());
        if let Some(cut) = via_place.filter(|&cut| !self.value.below(cut).is_zero()) {
            self.first_rounding(cut, &mut hits);
        } else if self.decision.matters {
            self.remainder(&mut hits);
            self.carries(&mut hits);
        }
        hits
    }

    /// Whether the code would change if 2^`position` were added to the value, or taken from it.
    /// A lost carry, a dropped partial product and a stuck bit all move the value in that way.
    pub fn shows(&self, position: i32, downward: bool) -> bool {
        position >= self.lowest_shown(downward)
    }

    /// The bits of `term`, a part of the value, of which each would show if it were flipped alone:
    /// the zeros, then the ones. Bit 0 is the one at `last`, and there are `width`.
    pub fn deciding_bits(&self, term: Dyadic, last: i32, width: i32) -> [u128; 2] {
        let shown = |downward| low_bits(width) & !low_bits(self.lowest_shown(downward) - last);
        let bits = term.bits_from(last);
        [!bits & shown(term.is_negative()), bits & shown(!term.is_negative())]
    }

    /// Whether the inexact flag would be seen to fall, if the value lost its bits under `cut`.
    pub fn is_inexact_only_below(&self, cut: i32) -> bool {
        let rest = self.value.cut(cut);
        let changed = || self.decision.outcome.flags ^ self.outcome_of(rest).flags;
        self.visible.flags().contains(Flags::INEXACT) && changed().contains(Flags::INEXACT)
    }

    /// What the same word would give, if the exact value were `other`.
    pub fn outcome_of(&self, other: Dyadic) -> Outcome {
        self.rounder.outcome(other, self.decision.stimulus.word)
    }

    fn lowest_shown(&self, downward: bool) -> i32 {
        let search = || [self.search_lowest_shown(false), self.search_lowest_shown(true)];
        self.lowest_shown.get_or_init(search)[usize::from(downward)]
    }

    /// Rounding is monotonic, so if a move shows, each larger one in that direction does too.
    fn search_lowest_shown(&self, downward: bool) -> i32 {
        let (value, lead) = (self.value, self.value.lead());
        // The answer is nearly always beside the floor or the last place, so those are tried first.
        let is_toward_threshold = self.decision.away == (downward != value.is_negative());
        let likely = match is_toward_threshold {
            true => self.rounder.floor(lead),
            false => self.rounder.last_place(lead),
        };
        let mut guesses = [likely - 1, likely, likely - 2, likely - 4].into_iter();
        let (mut low, mut high) = (value.last, self.top + 1);
        while low < high {
            let guess = guesses.find(|guess| (low..high).contains(guess));
            let position = guess.unwrap_or(low + (high - low) / 2);
            let moved = value + Dyadic::power(position).negated_if(downward);
            let shows = self.outcome_of(moved).y != self.decision.outcome.y;
            (low, high) = if shows { (low, position) } else { (position + 1, high) };
        }
        if low > self.top { i32::MAX / 2 } else { low }
    }

    fn flags(&self, hits: &mut Hits<RoundingBin>) {
        let raised = self.decision.outcome.flags;
        for (is_raised, flags) in [(false, !raised), (true, raised)] {
            hits.all(RoundingBin::Flag { is_raised }, (flags & self.visible.flags()).bits());
        }
    }

    fn edge(&self, hits: &mut Hits<RoundingBin>) {
        let target = self.rounder.spec.target();
        let normal = u64::from(target.min_normal_code());
        let max = self.rounder.spec.max_rank(self.value.is_negative());
        let code = self.rounder.lower_code(self.value);
        let edges = [0, 1, normal - 1, normal, max.saturating_sub(1), max, max + 1];
        let Some(edge) = edges.iter().rposition(|&edge| edge == code) else { return };
        let place = match self.quarters_under(self.rounder.last_place(self.value.lead())) {
            (0, true) => 0,
            (0 | 1, _) => 1,
            (quarters, is_exact) => 2 * quarters - 1 - u8::from(is_exact),
        };
        let bin = RoundingBin::Edge { edge: edge as u8, place };
        if let Some(side) = Side::of(self.decision) {
            hits.one(bin, side as u32);
        }
        for threshold in self.rounder.words.thresholds(&self.decision.response) {
            let word = self.decision.stimulus.word;
            let is_of_tininess = Some(threshold) != self.decision.threshold;
            let is_beside = threshold == word || threshold == word + Word::ONE;
            if is_of_tininess && is_beside && self.visible.flags().contains(Flags::UNDERFLOW) {
                let side = if threshold == word { Side::EndsTininess } else { Side::StaysTiny };
                hits.one(bin, side as u32);
            }
        }
    }

    fn exponent(&self, hits: &mut Hits<RoundingBin>) {
        let Some(case) = self.case() else { return };
        hits.one(RoundingBin::Exponent, case as u32);

        // A rounder for a narrow target may be a table, with a row for each code.
        let (target, code) = (self.rounder.spec.target(), self.rounder.lower_code(self.value));
        let case = match case {
            Case::Exact => Case::Exact,
            _ if !self.decision.matters => return,
            _ if self.decision.away => Case::Away,
            _ => Case::Toward,
        };
        if target.width() <= 8 && self.zone.is_rounded() && code <= target.max_code().into() {
            hits.one(RoundingBin::Code(code as u8), case as u32);
        }
    }

    /// A value that must stay put counts only under the word most likely to move it: that is what
    /// shows a shifter that clamps too early or wraps round.
    fn case(&self) -> Option<Case> {
        let Decision { away, is_marginal, matters, .. } = *self.decision;
        let (lead, is_power) = (self.value.lead(), self.value.single_bit().is_some());
        let last_place = self.rounder.last_place(lead);
        let is_greatest_word = self.decision.stimulus.word == self.rounder.words.max;
        let is_top = last_place <= lead && self.is_all_ones(last_place..lead);
        let fixed = if is_power { Case::Power } else { Case::Fixed };
        if self.zone == Zone::Overflow {
            return Some(if is_top && away { Case::TopAway } else { fixed });
        } else if self.value.below(last_place).is_zero() {
            return is_greatest_word.then_some(Case::Exact);
        } else if !matters {
            return is_greatest_word.then_some(fixed);
        }
        is_marginal.then_some(match (is_top, away) {
            (true, true) => Case::TopAway,
            (true, false) => Case::TopToward,
            (false, true) => Case::Away,
            (false, false) if is_power => Case::Power,
            (false, false) => Case::Toward,
        })
    }

    fn single_bits(&self, hits: &mut Hits<RoundingBin>) {
        let (words, lead) = (self.rounder.words, self.value.lead());
        let lowest = lead - self.width;
        let [zeros, ones] = self.deciding_bits(self.value, lowest, self.width);
        hits.all(RoundingBin::ValueBit { is_one: false }, zeros);
        hits.all(RoundingBin::ValueBit { is_one: true }, ones);

        let deciding = words.deciding_bits(self.decision);
        let raw = words.raw(self.decision.stimulus.word);
        hits.all(RoundingBin::RandomBit { is_one: false }, deciding & !raw);
        hits.all(RoundingBin::RandomBit { is_one: true }, deciding & raw);

        if let Some(position) = self.value.below(self.rounder.last_place(lead)).single_bit()
            && (lowest..lead).contains(&position)
            && self.is_inexact_only_below(position + 1)
        {
            hits.one(RoundingBin::Sticky, (position - lowest) as u32);
        }

        // The first rounding that loses bits is the one whose tie they can break.
        let via_place =
            self.rounder.via_place(lead).filter(|&cut| !self.value.below(cut).is_zero());
        let guard = via_place.unwrap_or(self.rounder.floor(lead)) - 1;
        if let Some(position) = self.value.below(guard).single_bit().filter(|&bit| bit >= lowest) {
            hits.all(RoundingBin::Tie, ones & 1 << (position - lowest));
        }
    }

    /// Overflow, and tininess after rounding, are often found by an adder of their own, so as not to
    /// wait for the result. Its carry may show only in the flag.
    fn flag_carries(&self, hits: &mut Hits<RoundingBin>) {
        let (target, words) = (self.rounder.spec.target(), self.rounder.words);
        let is_at_max = self.value.lead() == target.max_exponent();
        if !is_at_max && self.value.lead() != target.min_exponent() - 1 {
            return;
        }
        let word = self.decision.stimulus.word;
        for (carries, threshold) in [(false, (word + Word::ONE) & words.max), (true, word)] {
            if threshold == Word::ZERO {
                continue;
            }
            let below = self.decision.response.at(words.raw(threshold - Word::ONE));
            let above = self.decision.response.at(words.raw(threshold));
            let changed = below.flags ^ above.flags;
            let start = threshold & (Word::ZERO - threshold);
            if changed.contains(Flags::OVERFLOW) && self.visible.tell_apart(below, above) {
                hits.all(RoundingBin::OverflowCarry { carries }, start);
            } else if !is_at_max && (changed & self.visible.flags()).contains(Flags::UNDERFLOW) {
                hits.all(RoundingBin::TininessCarry { carries }, start);
            }
        }
    }

    fn first_rounding(&self, cut: i32, hits: &mut Hits<RoundingBin>) {
        let lower = self.value.cut(cut);
        let upper = lower + Dyadic::power(cut).negated_if(self.value.is_negative());
        if cut < self.value.lead() && self.outcome_of(lower).y != self.outcome_of(upper).y {
            let is_odd = self.value.bits_from(cut) & 1 == 1;
            hits.all(RoundingBin::Via { is_odd }, self.remainders_under(cut));
        }
    }

    fn remainder(&self, hits: &mut Hits<RoundingBin>) {
        let (rounder, lead) = (self.rounder, self.value.lead());
        // A zero in the middle stops the carry, whatever the remainder is.
        let middle = rounder.anchor(lead)..rounder.last_place(lead);
        if self.decision.is_marginal && self.is_all_ones(middle) {
            let is_odd = match rounder.spec.bits() {
                0 => rounder.lower_code(self.value) & 1 == 1,
                _ => rounder.window(self.value).bit(0),
            };
            let bin = RoundingBin::Remainder { is_odd, away: self.decision.away };
            hits.all(bin, self.remainders_under(rounder.floor(lead)));
        }
    }

    /// In the sum of the window and the word, two ones generate a carry and two zeros kill one. The
    /// top such bit decides, against the next one down if that is of the other kind.
    fn carries(&self, hits: &mut Hits<RoundingBin>) {
        let (words, away) = (self.rounder.words, self.decision.away);
        let length = self.rounder.lower_code(self.value).trailing_ones();
        if away {
            hits.one(RoundingBin::Increment, length);
        }
        if self.decision.threshold.is_none() || self.rounder.spec.rule() == Rule::SrEqual {
            return;
        }
        let window = self.rounder.window(self.value);
        let equal_bits = window ^ self.decision.stimulus.word ^ words.max;
        let Some(top) = equal_bits.bit_len().checked_sub(1) else { return };
        if away {
            hits.one(RoundingBin::Carry { length: length as u8 }, top);
        }
        if let Some(next) = equal_bits.with_bit(top, false).bit_len().checked_sub(1)
            && window.bit(next) != away
            && words.is_chain_binned(top - next)
        {
            let (generate, kill) = if away { (top, next) } else { (next, top) };
            hits.one(RoundingBin::BrokenCarry { generate: generate as u8 }, kill);
        }
    }

    /// The members for what lies under `cut`: its class, and the extreme pattern that it is, if any.
    fn remainders_under(&self, cut: i32) -> u32 {
        let class = match self.quarters_under(cut) {
            (0, true) => 5,
            (0, false) => 6,
            (1, _) => 7,
            (2, true) => 8,
            _ => 9,
        };
        let bits = self.value.below(cut).units.unsigned_abs();
        let extremes = extreme_remainders(cut - self.value.last);
        let extreme = extremes.iter().position(|&pattern| pattern == bits && bits != 0);
        1 << class | extreme.map_or(0, |index| 1 << index)
    }

    /// The two bits under `cut`, and whether all below them are zero.
    fn quarters_under(&self, cut: i32) -> (u8, bool) {
        ((self.value.bits_from(cut - 2) & 3) as u8, self.value.below(cut - 2).is_zero())
    }

    /// Whether each bit of the value's fraction at these positions is a one.
    fn is_all_ones(&self, positions: Range<i32>) -> bool {
        let low = positions.start.max(self.value.last);
        let mask = low_bits(positions.end.min(self.value.lead()) - low);
        self.value.bits_from(low) & mask == mask
    }
}
