//! The bins of the elements under a finite scale.
//!
//! Flags are the OR of the elements', so an element's flag shows only if no other raises it.

use std::cell::OnceCell;

use sr_ref::Scale;
use sr_spec::{Class, Flags, Row, Word};

use super::group::{Cross, Group, Side};
use crate::{
    plan::{
        Hits,
        rounding::{
            Decision, EXTREME_REMAINDERS, Rounding, RoundingBin, Stimulus, VisibleFlags, Zone,
        },
    },
    units::block::quantiser::Quantiser,
};

pub(super) fn observe(
    unit: &Quantiser,
    has_flags: bool,
    row: &Row,
    scale: &Scale,
    hits: &mut Hits<Group>,
) {
    let rounder_of =
        |x| if unit.source.split(x).negative { &unit.negative_rounder } else { &unit.rounder };
    let decide = |(lane, x)| {
        let words = rounder_of(x).words;
        let word = words.effective(unit.words.raw(unit.word(row, lane)));
        words.decide(Stimulus { x, word }, unit.response(x, scale))
    };
    let decisions: Vec<_> = unit.elements(row).into_iter().enumerate().map(decide).collect();
    let (mut raised, mut raised_twice) = (Flags::empty(), Flags::empty());
    for decision in &decisions {
        raised_twice |= raised & decision.outcome.flags;
        raised |= decision.outcome.flags;
    }
    for (lane, decision) in decisions.iter().enumerate() {
        let value = unit.scaled(decision.stimulus.x, scale);
        let lead = value.unwrap_or_default().lead();
        let rounding = Rounding {
            rounder: rounder_of(decision.stimulus.x),
            decision,
            visible: VisibleFlags::new(has_flags, raised_twice | (raised - decision.outcome.flags)),
            value: value.unwrap_or_default(),
            zone: value.map_or(Zone::Special, |_| unit.rounder.zone(lead)),
            width: unit.fraction_bits,
            top: lead - 1,
            lowest_shown: OnceCell::new(),
        };
        observe_rounding(&rounding, lane, hits);
        if value.is_some() {
            observe_scaling(unit, scale, &rounding, lane, hits);
        }
    }
}

/// Each lane has a rounder of its own, so the bins of single wires are crossed with the lane. The
/// rest count in any lane: a suite has no room for the whole cross.
fn observe_rounding(rounding: &Rounding<u64>, lane: usize, hits: &mut Hits<Group>) {
    let (lane, zone) = (Cross::Lane(lane as u8), Cross::Zone(rounding.zone));
    let sign = Some(rounding.value.is_negative());
    let shift = match rounding.zone {
        Zone::Normal if !rounding.rounder.spec.target().is_fixed() => zone,
        _ => Cross::Exponent(rounding.value.lead()),
    };
    for (bin, members) in rounding.bins().0 {
        let mut hit =
            |cross, negative, members| hits.all(Group::Rounding { bin, cross, negative }, members);
        match bin {
            RoundingBin::Flag { is_raised: true } | RoundingBin::RandomBit { .. } => {
                hit(lane, None, members)
            }
            RoundingBin::ValueBit { .. } | RoundingBin::Tie => {
                hit(lane, None, members);
                hit(shift, None, members);
            }
            // The codes at an edge have `threshold` bins. These are for its flags.
            RoundingBin::Edge { .. } if rounding.visible == VisibleFlags::ALL => {
                hit(Cross::OnlyInexact, None, members)
            }
            RoundingBin::Edge { .. } => {}
            RoundingBin::Exponent if rounding.zone.is_rounded() => hit(zone, sign, members),
            RoundingBin::Sticky | RoundingBin::Increment => hit(zone, None, members),
            RoundingBin::Remainder { .. } => hit(zone, None, members & EXTREME_REMAINDERS.into()),
            RoundingBin::Carry { .. } | RoundingBin::BrokenCarry { .. } => {
                hit(Cross::Nothing, None, members)
            }
            // The groups of `observe_scaling` ask for more, to the last bit of the source.
            RoundingBin::Exponent | RoundingBin::Code(_) => {}
            // Each of these would take a whole block, with every other element exact.
            RoundingBin::Flag { is_raised: false }
            | RoundingBin::OverflowCarry { .. }
            | RoundingBin::TininessCarry { .. } => {}
            RoundingBin::Via { .. } => unreachable!("a block takes no `via`"),
        }
    }
}

/// The bins of the step from an element's code to the value that is rounded.
fn observe_scaling(
    unit: &Quantiser,
    scale: &Scale,
    rounding: &Rounding<u64>,
    lane: usize,
    hits: &mut Hits<Group>,
) {
    let Rounding { decision, value, .. } = *rounding;
    let (target, parts) = (unit.spec.target(), unit.source.split(decision.stimulus.x));
    let (negative, rank) = (parts.negative, target.rank_of(decision.outcome.y.low_u64()) as u32);
    for side in sides(unit, scale, decision, rank) {
        hits.one(Group::Code { side, negative }, rank >> unit.rank_shift());
        hits.one(Group::Lane { side, negative }, lane as u32);
    }
    let is_inexact = decision.outcome.flags.contains(Flags::INEXACT);
    if is_inexact && unit.rounder.lower_code(value) >= target.max_code().into() {
        hits.one(Group::Clipped { negative }, lane as u32);
    }
    let depth = target.max_exponent() - value.lead();
    if decision.is_marginal && (0..Word::BITS as i32).contains(&depth) {
        hits.one(Group::Depth, depth as u32);
    }
    if parts.class == Class::Subnormal && rounding.zone > Zone::Vanishing {
        hits.one(Group::Subnormal, parts.significand.ilog2());
    }
}

/// Under a deterministic rule, an element is beside a threshold if the next code of the source is
/// on its other side.
fn sides(
    unit: &Quantiser,
    scale: &Scale,
    decision: &Decision<u64>,
    rank: u32,
) -> impl Iterator<Item = Side> + use<> {
    let is_exact = !decision.outcome.flags.contains(Flags::INEXACT);
    let [exact, below, at] = if unit.spec.rule().is_stochastic() {
        let decides = decision.is_marginal && decision.matters && decision.threshold.is_some();
        [is_exact && decision.is_marginal, decides && !decision.away, decides && decision.away]
    } else {
        let x = decision.stimulus.x;
        let is_last = x & !unit.source.sign_bit() == unit.source.max_magnitude();
        let differs = |other| unit.rank(other, scale) != rank;
        [is_exact, !is_last && differs(x + 1), differs(x - 1)]
    };
    let sides = [(exact, Side::Exact), (below, Side::Below), (at, Side::At)];
    sides.into_iter().filter_map(|(is_hit, side)| is_hit.then_some(side))
}
