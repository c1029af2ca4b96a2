//! The bins that a stimulus hits in one lane. This file defines the families of classes and
//! exponents, and `bits` those of single bits and carries.

use sr_spec::Word;

use super::{
    binade::{Binade, Zone},
    group::{Case, Family, Group, Place, Push},
    lane::{Decision, Lane, Stimulus},
    observer::{Observer, Sight},
};
use crate::{plan::Hits, units::converter::codes::Codes};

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
}
