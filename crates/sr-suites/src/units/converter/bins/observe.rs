//! The bins that a stimulus hits in one lane: those of the input's code, and those of rounding.

use std::cell::OnceCell;

use sr_spec::{Rule, Word};

use super::{
    group::{Event, Group, LandmarkWord, Place},
    lane::{Decision, Lane, Stimulus},
};
use crate::{
    plan::{
        Hits, lone_payload_bit,
        rounding::{EXTREME_REMAINDERS, NARROW_WORD, Rounding, RoundingBin, VisibleFlags, Zone},
    },
    units::converter::codes::Codes,
};

/// Adds to `hits` every bin in which a fault would show.
pub(crate) fn observe(
    lane: &Lane,
    decision: &Decision,
    visible: VisibleFlags,
    hits: &mut Hits<Group>,
) {
    let negative = lane.spec.source().split(decision.stimulus.x).negative;
    let mut observer = Observer { lane, decision, visible, negative, hits };
    observer.class();
    observer.landmark();
    observer.payload();
    observer.rounding();
}

struct Observer<'a> {
    lane: &'a Lane,
    decision: &'a Decision,
    visible: VisibleFlags,
    negative: bool,
    hits: &'a mut Hits<Group>,
}

impl Observer<'_> {
    fn class(&mut self) {
        let Decision { stimulus, outcome, away, matters, .. } = *self.decision;
        let input = self.lane.spec.source().split(stimulus.x).class;
        let result = self.lane.spec.target().classify(outcome.y.low_u32());
        let direction = if matters { 1 + u32::from(away) } else { 0 };
        self.hits.one(self.by_sign(Event::Class { input, result }), direction);
    }

    /// Under saturation an edge shows only in the flags, so no other lane may hide them.
    fn landmark(&mut self) {
        let Stimulus { x, word } = self.decision.stimulus;
        let magnitude = x & self.lane.spec.source().magnitudes();
        let found = self.lane.landmarks.binary_search_by_key(&magnitude, |mark| mark.magnitude);
        let (Ok(index), VisibleFlags::ALL | VisibleFlags::None) = (found, self.visible) else {
            return;
        };
        let is_near = !self.lane.landmarks[index].is_edge;
        let group = self.by_sign(Event::Landmark { is_near, index: index as u16 });
        let words = [
            (LandmarkWord::Greatest, word == self.lane.words.max),
            (LandmarkWord::Least, word == Word::ZERO && word != self.lane.words.max),
            (LandmarkWord::BelowThreshold, self.decision.threshold == Some(word + Word::ONE)),
            (LandmarkWord::AtThreshold, self.decision.threshold == Some(word)),
        ];
        for (kind, _) in words.into_iter().filter(|&(_, is_hit)| is_hit) {
            self.hits.one(group, kind as u32);
        }
    }

    /// A NaN with one payload bit, alone or beside the quiet bit, that would show if it were lost.
    fn payload(&mut self) {
        let (source, Stimulus { x, word }) = (self.lane.spec.source(), self.decision.stimulus);
        let without = |bit: u64| self.lane.outcome(Stimulus { x: x ^ bit, word });
        if source.nan_with(x & (source.least_normal() - 1)) == Some(x & source.magnitudes())
            && let Some((bit, is_quiet)) = lone_payload_bit(source, x)
            && self.visible.tell_apart(self.decision.outcome, without(bit))
        {
            self.hits.all(self.by_sign(Event::Payload { is_quiet }), bit);
        }
    }

    /// Most bins of rounding are crossed with the sign and the zone, and with each shift.
    fn rounding(&mut self) {
        let (spec, located) = (&self.lane.spec, self.lane.locate(self.decision.stimulus.x));
        let magnitude =
            located.map(|(binade, fraction)| binade.value(fraction)).unwrap_or_default();
        let rounding = Rounding {
            rounder: &self.lane.rounder,
            decision: self.decision,
            visible: self.visible,
            value: magnitude.negated_if(self.negative),
            zone: located.map_or(Zone::Special, |(binade, _)| binade.zone),
            width: magnitude.lead() - magnitude.last,
            top: magnitude.lead() - 1,
            lowest_shown: OnceCell::new(),
        };
        let (zone, binade) = (Place::Zone(rounding.zone), Place::Binade(magnitude.lead()));
        let shift = located.is_some_and(|(binade, _)| binade.is_shifted).then_some(binade);
        let truncates = matches!(spec.rule(), Rule::Sr | Rule::SrCompare);
        for (bin, mut members) in rounding.bins().0 {
            if matches!(bin, RoundingBin::Remainder { .. } | RoundingBin::Via { .. }) {
                members = members & EXTREME_REMAINDERS.into();
            }
            // The place that is crossed with the sign, and the one that is not.
            let (signed, unsigned) = match bin {
                // The landmarks ask for these values to the last bit of the source.
                RoundingBin::Edge { .. } => (None, None),
                RoundingBin::Exponent => (Some(binade), None),
                RoundingBin::Code(_)
                | RoundingBin::OverflowCarry { .. }
                | RoundingBin::TininessCarry { .. } => (Some(Place::Anywhere), None),
                RoundingBin::Flag { .. } | RoundingBin::Via { .. } => (Some(zone), None),
                RoundingBin::RandomBit { .. } if spec.bits() > NARROW_WORD => (Some(zone), None),
                // Which bits lie under the guard bit depends on the shift, so a zone would mix them up.
                RoundingBin::Tie if shift.is_some() => (None, shift),
                RoundingBin::Tie => (Some(zone), None),
                RoundingBin::Remainder { .. } if truncates => (Some(zone), None),
                RoundingBin::ValueBit { .. }
                | RoundingBin::RandomBit { .. }
                | RoundingBin::Sticky
                | RoundingBin::Remainder { .. }
                | RoundingBin::Increment => (Some(zone), shift),
                RoundingBin::Carry { .. } | RoundingBin::BrokenCarry { .. } => {
                    (None, Some(Place::Anywhere))
                }
            };
            if let Some(place) = signed {
                self.hits
                    .all(Group::new(Event::Rounding(bin), place).signed(self.negative), members);
            }
            if let Some(place) = unsigned {
                self.hits.all(Group::new(Event::Rounding(bin), place), members);
            }
        }
    }

    fn by_sign(&self, event: Event) -> Group {
        Group::new(event, Place::Anywhere).signed(self.negative)
    }
}
