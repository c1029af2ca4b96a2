//! The bins of the exact result: how it is shifted into place, rounded and flagged.

use sr_spec::{Flags, Rule, Word};

use super::{
    anatomy::Anatomy,
    group::{Group, NARROW_WORD, Path, Shift, Zone},
    observer::{Observer, side},
};
use crate::units::arithmetic::dyadic::Dyadic;

impl Observer<'_> {
    pub fn flags(&mut self) {
        let (Anatomy { zone, path, sum, .. }, raised) =
            (*self.anatomy, self.decision.outcome.flags);
        for (is_raised, flags) in [(false, !raised), (true, raised)] {
            let group = Group::Flag { zone, path, negative: sum.is_negative(), is_raised };
            self.hits.all(group, if self.has_flags { flags.bits().into() } else { Word::ZERO });
        }
    }

    /// Out of range too: that is where an exponent that is too narrow wraps round.
    pub fn result_exponent(&mut self) {
        let Anatomy { sum, path, zone, .. } = *self.anatomy;
        if zone != Zone::Zero && self.decision.is_marginal {
            let path = if self.anatomy.zone.is_rounded() { 1 << path as u32 } else { 0 };
            let sign = 0x100 << u32::from(sum.is_negative());
            self.hit_all(Group::ResultExponent { exponent: sum.lead() }, path | sign);
        }
    }

    pub fn edges(&mut self) {
        let (Anatomy { sum, path, .. }, target) = (*self.anatomy, self.unit.spec.target());
        let (normal, max) = (u64::from(target.min_normal_code()), u64::from(target.max_code()));
        let edges = [0, 1, normal - 1, normal, max - 1, max, max + 1];
        let edge = edges.iter().rposition(|&code| code == self.lower_code());
        let Some(edge) = edge.filter(|_| !sum.is_zero()) else { return };
        let last_place = self.unit.operation.last_place(sum.lead());
        let place = match (sum.bits_from(last_place - 2) & 3, sum.below(last_place - 2).is_zero()) {
            (0, true) => 0,
            (0 | 1, _) => 1,
            (quarters, is_exact) => 2 * quarters as usize - 1 - usize::from(is_exact),
        };
        let group = Group::Edge { edge, place, path, negative: sum.is_negative() };
        if let Some(side) = side(self.decision) {
            self.hits.one(group, side as u32);
        }
        let push = self.decision.stimulus.push;
        for threshold in self.unit.pushes.thresholds(&self.decision.response) {
            let is_beside = threshold == push || threshold == push + Word::ONE;
            if self.has_flags && is_beside && Some(threshold) != self.decision.threshold {
                self.hits.one(group, 3 + u32::from(threshold == push));
            }
        }
    }

    /// Each bit of the exact result that would show if it were flipped, and the one that alone makes
    /// it inexact.
    pub fn result_bits(&mut self) {
        let (sum, shift) = (self.anatomy.sum, self.shift());
        let width = (sum.lead() - sum.last + 1).min(self.unit.most_shift() + 1);
        let deciding = self.sensitivity.deciding(sum, sum.lead() + 1 - width, width);
        for (value, bits) in [false, true].into_iter().zip(deciding) {
            self.hit_all(Group::ResultBit { shift, value }, bits.reverse_bits() >> (128 - width));
        }
        let lone = sum.below(self.unit.operation.last_place(sum.lead())).lone_bit();
        // A sum's low bits are the smaller term's, which has bins for each of them.
        let widest = self.unit.operation.width(0).max(self.unit.operation.width(1));
        let depth = lone.map(|bit| sum.lead() - bit).filter(|&depth| depth <= widest + 1);
        if let Some(depth) = depth.filter(|_| self.shows_inexact()) {
            self.hits.one(Group::SumSticky(shift), depth as u32);
        }
    }

    pub fn random_bits(&mut self) {
        let Anatomy { zone, path, .. } = *self.anatomy;
        let deciding = self.unit.pushes.deciding_bits(self.decision);
        let word = self.unit.pushes.turned(self.decision.stimulus.push);
        for (value, bits) in [(false, deciding & !word), (true, deciding & word)] {
            self.hits.all(Group::RandomBit { zone, path, value }, bits);
        }
    }

    /// What lies under the floor, on which rules disagree; and under the last place of `via`, where
    /// the other way of rounding to it would show.
    pub fn remainders(&mut self) {
        let sum = self.anatomy.sum;
        if self.decision.is_marginal && self.decision.matters {
            self.remainder(self.unit.floor(sum.lead()), false);
        }
        let Some(cut) = self.unit.via_place(sum.lead()).filter(|&cut| cut > sum.last) else {
            return;
        };
        let lower = sum - sum.below(cut);
        let upper = lower + Dyadic::power(cut).negated_if(sum.is_negative());
        let push = self.decision.stimulus.push;
        if self.unit.rounded(lower, push) != self.unit.rounded(upper, push) {
            self.remainder(cut, true);
        }
    }

    fn remainder(&mut self, cut: i32, is_via: bool) {
        let sum = self.anatomy.sum;
        let kind = match (sum.bits_from(cut - 2) & 3, sum.below(cut - 2).is_zero()) {
            (0, true) => 0,
            (0, false) => 1,
            (1, _) => 2,
            (2, true) => 3,
            _ => 4,
        };
        let shift = match self.shift() {
            Shift::Left(_) => Shift::Normal(Path::Cancel),
            shift => shift,
        };
        let group = Group::Remainder { is_via, shift, is_odd: sum.bits_from(cut) & 1 == 1 };
        self.hits.one(group, kind + 5 * u32::from(self.decision.away));
        if let Some(at) = self.alignment() {
            self.hits.one(Group::GapRemainder { at, is_via }, kind);
        }
    }

    /// In the sum of the trailing bits and the push, a position stops carries where the two bits are
    /// equal: two ones start a carry and two zeros end one. The top stop decides, against the next
    /// if they differ.
    pub fn rounding_carries(&mut self) {
        let (Anatomy { zone, path, .. }, spec) = (*self.anatomy, &self.unit.spec);
        let (away, length) = (self.decision.away, self.lower_code().trailing_ones());
        let overflows = self.has_flags && self.decision.outcome.flags.contains(Flags::OVERFLOW);
        if away && (self.decision.matters || overflows) {
            self.hits.one(Group::Increment { zone, path }, length);
        }
        let is_added = self.decision.matters && spec.rule() != Rule::SrEqual;
        let Some(threshold) = self.decision.threshold.filter(|_| is_added) else { return };
        let trailing = (Word::ZERO - threshold) & self.unit.pushes.most;
        let stops = trailing ^ self.decision.stimulus.push ^ self.unit.pushes.most;
        let Some(top) = stops.bit_len().checked_sub(1) else { return };
        if away {
            let is_crossed = spec.bits() <= NARROW_WORD && length <= 3;
            self.hits
                .one(Group::RoundingCarry { length: if is_crossed { length } else { 0 } }, top);
        }
        if let Some(next) = stops.with_bit(top, false).bit_len().checked_sub(1)
            && trailing.bit(next) != away
            && (spec.bits() <= NARROW_WORD || (top - next).is_power_of_two())
        {
            let (ones, zeros) = if away { (top, next) } else { (next, top) };
            self.hits.one(Group::BrokenCarry { ones }, zeros);
        }
    }

    /// The code of the target value at or below the result, as if the exponent had no upper bound.
    fn lower_code(&self) -> u64 {
        let (sum, target) = (self.anatomy.sum, self.unit.spec.target());
        let binades = (sum.lead() - target.min_exponent()).max(0) as u64;
        let kept = sum.bits_from(self.unit.operation.last_place(sum.lead())) as u64;
        (binades << target.fraction_bits()) + kept
    }
}
