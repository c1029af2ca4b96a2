//! The bins that a stimulus hits in one lane. This file is the definition of each lane's family.

use sr_spec::{Flags, Outcome, Rule, Word};

use super::{
    binade::{Binade, Zone},
    group::{self, Case, Family, Group, NARROW_WORD, Place, Push},
    lane::{Decision, Lane, Stimulus},
};
use crate::plan::Hits;
use crate::units::converter::codes::Codes;

/// What the outputs show of a lane's flags.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sight {
    /// All but these, which other lanes raise.
    Masked(Flags),
    /// Nothing: the design has no flags.
    NoFlags,
}

impl Sight {
    pub const CLEAR: Self = Self::Masked(Flags::empty());

    fn flags(self) -> Flags {
        match self {
            Self::Masked(masked) => !masked,
            Self::NoFlags => Flags::empty(),
        }
    }

    fn tells_apart(self, a: Outcome, b: Outcome) -> bool {
        a.y != b.y || (a.flags ^ b.flags).intersects(self.flags())
    }
}

/// Adds to `hits` every bin in which a fault would show.
pub(crate) fn observe(lane: &Lane, decision: &Decision, sight: Sight, hits: &mut Hits<Group>) {
    let x = decision.stimulus.x;
    let negative = lane.spec.source().split(x).negative;
    let mut observer = Observer { lane, decision, sight, negative, hits };
    let located = lane.locate(x);
    observer.class();
    observer.flags(located.map_or(Place::Anywhere, |(binade, _)| Place::Zone(binade.zone)));
    observer.landmark();
    let Some((binade, fraction)) = located else { return observer.payload() };
    observer.exponent(binade, fraction);
    if binade.is_rounded() {
        observer.significand_bits(binade, fraction);
        observer.random_bits(binade);
        observer.sticky(binade, fraction);
        observer.flag_carries(binade);
        if binade.below(fraction, binade.via_shift) != 0 {
            observer.first_rounding(binade, fraction);
        } else if decision.matters {
            observer.remainder(binade, fraction);
            observer.carries(binade, fraction);
        }
    }
}

struct Observer<'a> {
    lane: &'a Lane,
    decision: &'a Decision,
    sight: Sight,
    negative: bool,
    hits: &'a mut Hits<Group>,
}

impl Observer<'_> {
    fn class(&mut self) {
        let spec = &self.lane.spec;
        let Decision { stimulus, outcome, away, matters, .. } = *self.decision;
        let (input, result) = (spec.source().split(stimulus.x).class, outcome.y.low_u32());
        let detail = input as u8 * 8 + spec.target().classify(result) as u8;
        let group = Group::new(Family::Class, Place::Anywhere, detail).signed(self.negative);
        self.hits.one(group, if matters { 1 + u32::from(away) } else { 0 });
    }

    fn flags(&mut self, place: Place) {
        let raised = self.decision.outcome.flags;
        for (value, flags) in [(0, !raised), (1, raised)] {
            let group = Group::new(Family::Flag, place, value).signed(self.negative);
            self.hits.all(group, (flags & self.sight.flags()).bits().into());
        }
    }

    /// Under saturation an edge shows only in the flags, so no other lane may hide them.
    fn landmark(&mut self) {
        let Stimulus { x, push } = self.decision.stimulus;
        let magnitude = x & self.lane.spec.source().magnitudes();
        let found = self.lane.landmarks.binary_search_by_key(&magnitude, |mark| mark.magnitude);
        let (Ok(index), Sight::CLEAR | Sight::NoFlags) = (found, self.sight) else { return };
        let family =
            if self.lane.landmarks[index].is_edge { Family::Edge } else { Family::NearEdge };
        let group = Group::new(family, Place::Landmark(index as u16), 0).signed(self.negative);
        let threshold = self.decision.threshold;
        let pushes = [
            (Push::Most, push == self.lane.pushes.most),
            (Push::Least, push == Word::ZERO && push != self.lane.pushes.most),
            (Push::BelowThreshold, threshold == Some(push + Word::ONE)),
            (Push::AtThreshold, threshold == Some(push)),
        ];
        for (kind, _) in pushes.into_iter().filter(|&(_, is_hit)| is_hit) {
            self.hits.one(group, kind as u32);
        }
    }

    /// A NaN with one payload bit, alone or beside the quiet bit, that would show if it were lost.
    fn payload(&mut self) {
        let (source, x) = (self.lane.spec.source(), self.decision.stimulus.x);
        let (payload, quiet) = (x & (source.least_normal() - 1), source.least_normal() >> 1);
        let bit = if payload == quiet { quiet } else { payload & !quiet };
        if source.nan_with(payload) == Some(x & source.magnitudes())
            && bit.is_power_of_two()
            && self.sight.tells_apart(self.decision.outcome, self.flipped(bit))
        {
            let group = Group::new(Family::Payload, Place::Anywhere, bit != payload);
            self.hits.all(group.signed(self.negative), bit.into());
        }
    }

    fn exponent(&mut self, binade: &Binade, fraction: u64) {
        let Some(case) = self.case(binade, fraction) else { return };
        let group = Group::new(Family::Exponent, Place::Binade(binade.exponent), 0);
        self.hits.one(group.signed(self.negative), case as u32);

        // A converter for a narrow target may be a table, with a row for each code.
        let (target, code) = (self.lane.spec.target(), binade.lower_code(fraction));
        let case = match case {
            Case::Exact => Case::Exact,
            _ if !self.decision.matters => return,
            _ if self.decision.away => Case::Away,
            _ => Case::Toward,
        };
        if target.width() <= 8 && binade.is_rounded() && code <= target.max_code().into() {
            let group = Group::new(Family::Code, Place::Code(code as u8), 0);
            self.hits.one(group.signed(self.negative), case as u32);
        }
    }

    /// A value that must stay put counts only under the push most likely to move it: that is what
    /// shows a shifter that clamps too early or wraps round.
    fn case(&self, binade: &Binade, fraction: u64) -> Option<Case> {
        let Decision { stimulus, away, is_marginal, matters, .. } = *self.decision;
        let is_hardest = stimulus.push == self.lane.pushes.most;
        let fixed = if fraction == 0 { Case::Power } else { Case::Fixed };
        let is_top = binade.shift <= binade.width && fraction & binade.kept() == binade.kept();
        if binade.zone == Zone::Overflow {
            return Some(if is_top && away { Case::TopAway } else { fixed });
        } else if binade.is_exact(fraction) {
            return is_hardest.then_some(Case::Exact);
        } else if !matters {
            return is_hardest.then_some(fixed);
        }
        is_marginal.then_some(match (is_top, away) {
            (true, true) => Case::TopAway,
            (true, false) => Case::TopToward,
            (false, true) => Case::Away,
            (false, false) if fraction == 0 => Case::Power,
            (false, false) => Case::Toward,
        })
    }

    /// The bits of which each, if flipped alone, would change the result.
    fn significand_bits(&mut self, binade: &Binade, fraction: u64) {
        for (value, mut bits) in [(0, binade.fraction() & !fraction), (1, fraction)] {
            // Rounding is monotonic, so if a bit shows, every higher bit of the same value does.
            let (mut low, mut high) = (0, binade.width);
            while bits & binade.span(low, high) != 0 {
                let untried = bits & binade.span(low, high);
                let lower_half = untried & binade.span(low, (low + high) / 2);
                let position = match lower_half {
                    0 => untried.trailing_zeros(),
                    _ => lower_half.ilog2(),
                } as i32;
                if self.flipped(1 << position).y == self.decision.outcome.y {
                    low = position + 1;
                    bits &= !binade.span(0, low);
                } else {
                    high = position;
                }
            }
            self.by_zone_and_shift(binade, Family::SignificandBit, value, bits.into());
        }
    }

    fn random_bits(&mut self, binade: &Binade) {
        let deciding = self.lane.pushes.deciding_bits(self.decision);
        let word = self.lane.pushes.turned(self.decision.stimulus.push);
        for (value, bits) in [(0, deciding & !word), (1, deciding & word)] {
            match self.lane.spec.bits() {
                ..=NARROW_WORD => self.by_zone_and_shift(binade, Family::RandomBit, value, bits),
                _ => self.by_zone(binade, Family::RandomBit, value, bits),
            }
        }
    }

    /// The one trailing bit that makes the result inexact.
    fn sticky(&mut self, binade: &Binade, fraction: u64) {
        let bit = fraction & binade.trailing();
        if bit.is_power_of_two()
            && (self.decision.outcome.flags ^ self.flipped(bit).flags)
                .intersects(self.sight.flags() & Flags::INEXACT)
        {
            self.by_zone_and_shift(binade, Family::Sticky, 0, bit.into());
        }
    }

    /// Overflow, and tininess after rounding, are often found by an adder of their own, so as not to
    /// wait for the result. Its carry may show only in the flag.
    fn flag_carries(&mut self, binade: &Binade) {
        let (target, push) = (self.lane.spec.target(), self.decision.stimulus.push);
        let at = |push| self.decision.response.at(self.lane.pushes.turned(push));
        let edges = [
            (Family::OverflowCarry, Flags::OVERFLOW, target.max_exponent()),
            (Family::TininessCarry, Flags::UNDERFLOW, target.min_exponent() - 1),
        ];
        for (family, flag, _) in edges.into_iter().filter(|edge| edge.2 == binade.exponent) {
            for (side, threshold) in [(0, (push + Word::ONE) & self.lane.pushes.most), (1, push)] {
                let (below, above) =
                    (at((threshold - Word::ONE) & self.lane.pushes.most), at(threshold));
                let shows = match family {
                    Family::OverflowCarry => self.sight.tells_apart(below, above),
                    _ => self.sight.flags().contains(flag),
                };
                if threshold != Word::ZERO && (below.flags ^ above.flags).contains(flag) && shows {
                    let start = threshold & (Word::ZERO - threshold);
                    self.hits.all(
                        Group::new(family, Place::Anywhere, side).signed(self.negative),
                        start,
                    );
                }
            }
        }
    }

    /// What lies under the last place of `via`, where rounding to it the other way would show.
    fn first_rounding(&mut self, binade: &Binade, fraction: u64) {
        let (Stimulus { x, push }, cut) = (self.decision.stimulus, binade.via_shift);
        let remainder = binade.below(fraction, cut);
        let kind = group::remainders(cut).iter().position(|&kind| kind == remainder);
        let Some(kind) = kind.filter(|_| cut < binade.width) else { return };
        let [lower, upper] = [0, 1 << cut].map(|step| Stimulus { x: x - remainder + step, push });
        if self.lane.outcome(lower).y != self.lane.outcome(upper).y {
            self.by_zone(
                binade,
                Family::Via,
                (fraction >> cut & 1) as u8,
                Word::ONE << kind as u32,
            );
        }
    }

    fn remainder(&mut self, binade: &Binade, fraction: u64) {
        let remainder = binade.below(fraction, binade.floor);
        let kind = group::remainders(binade.floor).iter().position(|&kind| kind == remainder);
        // A zero in the middle stops the carry, whatever the remainder is.
        let shows = self.decision.is_marginal && fraction & binade.middle() == binade.middle();
        let Some(kind) = kind.filter(|_| remainder != 0 && shows) else { return };
        let is_odd = match self.lane.spec.bits() {
            0 => binade.lower_code(fraction) & 1 == 1,
            _ => binade.window(fraction).bit(0),
        };
        let detail = 2 * u8::from(is_odd) + u8::from(self.decision.away);
        let kind = Word::ONE << kind as u32;
        match self.lane.spec.rule() {
            Rule::Sr | Rule::SrCompare => self.by_zone(binade, Family::Remainder, detail, kind),
            _ => self.by_zone_and_shift(binade, Family::Remainder, detail, kind),
        }
    }

    /// In the sum of window and push, a position stops carries where the two bits are equal: two
    /// ones start a carry and two zeros end one. The top stop decides, against the next if they
    /// differ.
    fn carries(&mut self, binade: &Binade, fraction: u64) {
        let (away, bits) = (self.decision.away, self.lane.spec.bits());
        let length = binade.lower_code(fraction).trailing_ones();
        if away {
            self.by_zone_and_shift(binade, Family::Increment, 0, Word::ONE << length);
        }
        if self.decision.threshold.is_none() || self.lane.spec.rule() == Rule::SrEqual {
            return;
        }
        let window = binade.window(fraction);
        let stops = window ^ self.decision.stimulus.push ^ self.lane.pushes.most;
        let Some(top) = stops.bit_len().checked_sub(1) else { return };
        if away {
            self.hits.one(Group::new(Family::Carry, Place::Anywhere, length), top);
        }
        if let Some(next) = stops.with_bit(top, false).bit_len().checked_sub(1)
            && window.bit(next) != away
            && group::is_chain_binned(bits, top - next)
        {
            let (ones, zeros) = if away { (top, next) } else { (next, top) };
            self.hits.one(Group::new(Family::BrokenCarry, Place::Anywhere, ones), zeros);
        }
    }

    fn by_zone(&mut self, binade: &Binade, family: Family, detail: u8, members: Word) {
        let group = Group::new(family, Place::Zone(binade.zone), detail);
        self.hits.all(group.signed(self.negative), members);
    }

    fn by_zone_and_shift(&mut self, binade: &Binade, family: Family, detail: u8, members: Word) {
        self.by_zone(binade, family, detail, members);
        if binade.is_shifted {
            self.hits.all(Group::new(family, Place::Binade(binade.exponent), detail), members);
        }
    }

    fn flipped(&self, bit: u64) -> Outcome {
        let Stimulus { x, push } = self.decision.stimulus;
        self.lane.outcome(Stimulus { x: x ^ bit, push })
    }
}
