//! Chooses and orders one lane's vectors.

use super::item::Item;
use crate::{
    plan::{
        Closed, CoarseGroup, Hits, Weights, greedy_cover,
        rounding::{RoundingBin::*, VisibleFlags, Zone},
    },
    units::converter::bins::{
        candidates::candidates,
        group::{Event, Group, Place},
        lane::{Lane, Stimulus},
        observe::observe,
    },
};

/// Candidates that close every reachable bin, those that find most faults first.
pub(super) fn closure(lane: &Lane) -> Vec<Item> {
    let stimuli = candidates(lane);
    let hits = stimuli.iter().map(|&stimulus| {
        let mut hits = Hits::default();
        observe(lane, &lane.decide(stimulus), VisibleFlags::ALL, &mut hits);
        hits
    });
    let chosen = greedy_cover(hits, lane).into_iter();
    chosen.map(|(index, closed)| item(lane, stimuli[index], &closed)).collect()
}

fn item(lane: &Lane, stimulus: Stimulus, closed: &[Closed<Group>]) -> Item {
    let is_landmark = |group: Group| matches!(group.event, Event::Landmark { .. });
    let purpose = (closed.iter().max_by_key(|bin| (is_landmark(bin.group), bin.worth)))
        .map(|bin| bin.group.describe(lane, bin.member));
    let mut item = Item::new(lane, stimulus, purpose.unwrap_or_default());
    item.is_per_lane = closed.iter().any(|bin| bin.group.is_per_lane());
    item.needs_quiet |= closed.iter().any(|bin| bin.group.needs_flags());
    item
}

/// A weight stands for the share of faults that need that bin.
impl Weights<Group> for Lane {
    fn of(&self, group: Group) -> u32 {
        let is_by_shift = matches!(group.place, Place::Binade(_));
        match group.event {
            Event::Rounding(Tie) if are_ties_implied(self) => 0,
            Event::Class { .. } => 300,
            Event::Landmark { is_near: false, .. } | Event::Rounding(Flag { .. }) => 100,
            Event::Payload { is_quiet: false } => 60,
            Event::Rounding(ValueBit { .. } | RandomBit { .. }) if is_by_shift => 6,
            Event::Rounding(Sticky | Increment) => 40,
            Event::Rounding(Exponent | ValueBit { .. } | RandomBit { .. }) => 25,
            Event::Rounding(OverflowCarry { .. } | TininessCarry { .. }) => 25,
            Event::Rounding(Remainder { .. }) if !is_by_shift => 20,
            Event::Landmark { is_near: true, .. } => 15,
            _ => 8,
        }
    }

    /// Most faults do not care about the sign, so the first vector at a boundary earns more than
    /// its mirror image.
    fn coarse(&self, group: Group) -> Option<CoarseGroup<Group>> {
        let group = Group { negative: None, ..group };
        let each = |group, weight| Some(CoarseGroup { group, by_member: true, weight });
        let first = |weight| Some(CoarseGroup { group, by_member: false, weight });
        let any = |bin| Group { event: Event::Rounding(bin), ..group };
        let bin = match group.event {
            Event::Rounding(bin) => bin,
            Event::Class { .. } | Event::Landmark { is_near: false, .. } => {
                return each(group, 400);
            }
            Event::Payload { is_quiet: false } => return each(group, 200),
            _ => return each(group, 30),
        };
        match (bin, group.place) {
            (Flag { .. }, _) => each(group, 400),
            (Exponent, Place::Binade(exponent)) => first(weight_of_exponent(self, exponent)),
            (ValueBit { .. }, Place::Binade(_)) => first(200),
            (Code(_) | Tie, _) | (_, Place::Binade(_)) => None,
            (Sticky, Place::Zone(Zone::Normal)) | (Increment, _) => each(group, 220),
            (ValueBit { .. } | RandomBit { .. }, _) => each(group, 200),
            (Sticky | Remainder { .. } | TininessCarry { .. }, _) => each(group, 100),
            (Carry { .. }, _) => each(any(Carry { length: 0 }), 200),
            (BrokenCarry { .. }, _) => each(any(BrokenCarry { generate: 0 }), 60),
            _ => each(group, 30),
        }
    }
}

/// Only a tie shows a low bit as a one, so the vectors for `ValueBit` close `Tie` too. That fails
/// under `via`, and where a subnormal input gives a normal result, which may keep the same bit.
fn are_ties_implied(lane: &Lane) -> bool {
    let spec = &lane.spec;
    spec.via().is_none() && spec.source().min_exponent() <= spec.target().min_exponent()
}

/// A clamp is wrong next to the range that it guards, and a count that is too narrow wraps at a
/// power of two, so those exponents come before the others.
fn weight_of_exponent(lane: &Lane, exponent: i32) -> u32 {
    let (source, target) = (lane.spec.source(), lane.spec.target());
    let shift_origin = target.least_exponent() + source.fraction_bits() as i32;
    let origins = [
        target.max_exponent(),
        target.min_exponent(),
        target.least_exponent(),
        shift_origin,
        shift_origin - lane.spec.bits() as i32,
    ];
    let distances = origins.map(|origin| exponent.abs_diff(origin));
    let is_prone = distances.iter().any(|&distance| distance == 0 || distance.is_power_of_two());
    if is_prone {
        400
    } else if exponent < source.min_exponent() {
        30
    } else {
        130
    }
}
