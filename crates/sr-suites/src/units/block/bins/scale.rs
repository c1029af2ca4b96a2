//! The bins of a block as a whole: its special values, its maximum and its scale.

use sr_ref::Scale;
use sr_spec::{Class, Format, Scaling, Specials};

use super::group::Group;
use crate::{plan::Hits, units::block::quantiser::Quantiser};

pub(super) fn specials(unit: &Quantiser, x: &[u64], hits: &mut Hits<Group>) {
    let parts: Vec<_> = x.iter().map(|&code| unit.source.split(code)).collect();
    let count = |class| parts.iter().filter(|element| element.class == class).count();
    let [zeros, subnormals, nans, infinities] =
        [Class::Zero, Class::Subnormal, Class::Nan, Class::Infinite].map(count);
    let (all, negatives) = (x.len(), parts.iter().filter(|element| element.negative).count());
    let kinds = [
        zeros == all && negatives == 0,
        zeros == all && negatives == all,
        zeros == all && (1..all).contains(&negatives),
        subnormals > 0 && subnormals + zeros == all,
        nans == all,
        infinities == all,
        nans > 0 && infinities > 0,
    ];
    (0..)
        .zip(kinds)
        .filter(|(_, is_hit)| *is_hit)
        .for_each(|(kind, _)| hits.one(Group::Block, kind));

    let quiet_bit = unit.source.fraction_bits() - 1;
    for (lane, element) in (0..).zip(&parts) {
        let signals =
            unit.source.specials() == Specials::Ieee && element.significand >> quiet_bit & 1 == 0;
        let kind = match element.class {
            Class::Zero if nans + infinities == 0 && zeros == 1 => 0,
            Class::Infinite if nans + infinities == 1 => 1,
            Class::Nan if nans + infinities == 1 => 2 + usize::from(signals),
            _ => continue,
        };
        hits.one(Group::Special { kind, negative: element.negative }, lane);
    }
}

pub(super) fn operand(unit: &Quantiser, x: &[u64], operand: u32, hits: &mut Hits<Group>) {
    let b = unit.source.split(x[unit.rounder.reference.maximum(x)]).value().abs();
    if unit.scaling.operand().is_none() || !b.is_finite() {
        return;
    }
    let (value, is_amax) = (f32::from_bits(operand), unit.scaling.is_recipe());
    let has_fraction = !operand.is_multiple_of(Format::BINARY32.min_normal_code());
    let kinds = [
        value == 0.0,
        value.is_subnormal(),
        value.is_normal() && value.abs() < 2f32.powi(-112),
        value.is_normal() && value.abs() >= 2f32.powi(127),
        value.is_infinite(),
        value.is_nan(),
        value.is_normal() && value < 0.0,
        value.is_normal() && !has_fraction,
        value.is_normal() && has_fraction,
        is_amax && f64::from(value) == b,
        is_amax && value > 0.0 && f64::from(value) < b,
    ];
    if b > 0.0 {
        (0..)
            .zip(kinds)
            .filter(|(_, is_hit)| *is_hit)
            .for_each(|(kind, _)| hits.one(Group::Operand, kind));
    } else if value == 0.0 {
        hits.one(Group::Operand, kinds.len() as u32);
    }
}

/// How the scale came about.
pub(super) fn choice(
    unit: &Quantiser,
    x: &[u64],
    operand: u32,
    scale: &Scale,
    hits: &mut Hits<Group>,
) {
    let (source, code) = (unit.source, scale.code());
    hits.one(Group::Scale, code);
    if unit.scaling == Scaling::Given || scale.is_nan() {
        return;
    }
    let magnitude = |lane: usize| x[lane] & !source.sign_bit();
    let differs = |b| unit.scale(b, operand).code() != code;
    let lane = unit.rounder.reference.maximum(x);
    let b = magnitude(lane);
    if b == 0 {
        return;
    }
    let rival = (0..x.len()).filter(|&other| other != lane).max_by_key(|&other| magnitude(other));
    if let Some(rival) = rival.filter(|&rival| differs(magnitude(rival))) {
        hits.one(Group::Position { negative: x[lane] != b }, lane as u32);
        hits.one(Group::Compared { is_first: lane < rival }, (b ^ magnitude(rival)).ilog2());
    }
    if differs(b - 1) {
        hits.one(Group::Edge { is_least: true }, code);
    }
    if b == source.max_magnitude() || differs(b + 1) {
        hits.one(Group::Edge { is_least: false }, code);
    }
    if unit.scaling.is_mx() {
        let (field, fraction) = (b >> source.fraction_bits(), b % (1 << source.fraction_bits()));
        let zone = match code {
            _ if field == 0 => 0,
            _ if field == source.max_magnitude() >> source.fraction_bits() => 4,
            0 => 1,
            1 | 2 => 2,
            _ => 3,
        };
        let landmarks = (0..).zip(unit.landmarks()).filter(|(_, landmark)| *landmark == fraction);
        landmarks.for_each(|(landmark, _)| hits.one(Group::Landmark { zone }, landmark));
    }
}
