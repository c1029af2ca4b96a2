//! How much each bin is worth. This sets only the order: every bin is closed in the end.
//!
//! A weight stands for the share of faults that need that bin. Most faults do not care about the
//! sign, so the first vector at a boundary earns more than its mirror image. That bonus belongs to
//! an outline: the bin with its sign, or some other detail, left out.

use crate::{
    plan::{Outline, Weights},
    units::converter::bins::{
        binade::Zone,
        group::{Family, Group, Place},
        lane::Lane,
    },
};

impl Weights<Group> for Lane {
    fn of(&self, group: Group) -> u32 {
        weight(group)
    }

    fn outline(&self, group: Group) -> Option<Outline<Group>> {
        outline(self, group)
    }
}

fn weight(group: Group) -> u32 {
    let is_by_shift = matches!(group.place, Place::Binade(_));
    match group.family {
        Family::Class => 300,
        Family::Flag | Family::Edge => 100,
        Family::Payload if group.detail == 0 => 60,
        Family::SignificandBit | Family::RandomBit if is_by_shift => 6,
        Family::Sticky | Family::Increment => 40,
        Family::Exponent | Family::SignificandBit | Family::RandomBit => 25,
        Family::OverflowCarry | Family::TininessCarry => 25,
        Family::Remainder if !is_by_shift => 20,
        Family::NearEdge => 15,
        _ => 8,
    }
}

fn outline(lane: &Lane, group: Group) -> Option<Outline<Group>> {
    let group = Group { negative: None, ..group };
    let each = |group, weight| Some(Outline { group, by_member: true, weight });
    let first = |group, weight| Some(Outline { group, by_member: false, weight });
    match (group.family, group.place) {
        (Family::Class | Family::Flag | Family::Edge, _) => each(group, 400),
        (Family::Exponent, Place::Binade(exponent)) => first(group, of_exponent(lane, exponent)),
        (Family::SignificandBit, Place::Binade(_)) => first(group, 200),
        (_, Place::Binade(_) | Place::Code(_)) => None,
        (Family::Payload, _) => each(group, if group.detail == 0 { 200 } else { 30 }),
        (Family::Sticky, Place::Zone(Zone::Normal)) | (Family::Increment, _) => each(group, 220),
        (Family::SignificandBit | Family::RandomBit, _) => each(group, 200),
        (Family::Sticky | Family::Remainder | Family::TininessCarry, _) => each(group, 100),
        (Family::Carry, _) => each(Group { detail: 0, ..group }, 200),
        (Family::BrokenCarry, _) => each(Group { detail: 0, ..group }, 60),
        _ => each(group, 30),
    }
}

/// A clamp is wrong next to the range that it guards, and a count that is too narrow wraps at a
/// power of two, so those exponents come before the others.
fn of_exponent(lane: &Lane, exponent: i32) -> u32 {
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
