//! The bins of the elements under a finite scale.
//!
//! Flags are the OR of the elements', so an element's flag shows only if no other raises it.

use sr_ref::Scale;
use sr_spec::{Class, Flags, Row, Word};

use super::group::{Group, Side};
use crate::{
    plan::{Decision, Hits, Stimulus},
    units::block::quantiser::{Quantiser, exponent},
};

pub(super) fn observe(
    unit: &Quantiser,
    has_flags: bool,
    row: &Row,
    scale: &Scale,
    hits: &mut Hits<Group>,
) {
    let decide = |(lane, x)| {
        unit.pushes.decide(Stimulus { x, push: unit.push(row, lane) }, unit.response(x, scale))
    };
    let decisions: Vec<_> = unit.elements(row).into_iter().enumerate().map(decide).collect();
    let only_raiser = |flag| {
        let mut raisers =
            (0..decisions.len()).filter(|&it| decisions[it].outcome.flags.contains(flag));
        raisers.next().filter(|_| raisers.next().is_none())
    };
    for flag in Flags::all().iter().filter(|_| has_flags) {
        only_raiser(flag)
            .into_iter()
            .for_each(|it| hits.one(Group::LoneFlag { flag: flag.bits() }, it as u32));
    }
    let only_inexact = only_raiser(Flags::INEXACT);
    for (lane, decision) in decisions.iter().enumerate() {
        let element = Element::new(unit, scale, decision);
        if element.value.is_finite() && element.value > 0.0 {
            element.rounding(lane, hits);
            if only_inexact == Some(lane) {
                element.alone(has_flags, hits);
            }
        }
    }
}

struct Element<'a> {
    unit: &'a Quantiser,
    scale: &'a Scale,
    decision: &'a Decision<u64>,
    /// Its magnitude under the scale; under a recipe, only nearly.
    value: f64,
    /// Its code, less the sign.
    rank: u32,
}

impl<'a> Element<'a> {
    fn new(unit: &'a Quantiser, scale: &'a Scale, decision: &'a Decision<u64>) -> Self {
        let value = unit.source.split(decision.stimulus.x).value().abs() / scale.unit();
        let rank = decision.outcome.y.low_u32() & unit.spec.target().magnitude_mask();
        Self { unit, scale, decision, value, rank }
    }

    fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        let Self { unit, scale, decision, .. } = *self;
        let is_exact = !decision.outcome.flags.contains(Flags::INEXACT);
        let [exact, below, at] = if unit.spec.rule().is_stochastic() {
            let decides = decision.is_marginal && decision.matters && decision.threshold.is_some();
            [is_exact && decision.is_marginal, decides && !decision.away, decides && decision.away]
        } else {
            let x = decision.stimulus.x;
            let is_last = x & !unit.source.sign_bit() == unit.source.max_magnitude();
            let differs = |other| unit.rank(other, scale) != self.rank;
            [is_exact, !is_last && differs(x + 1), differs(x - 1)]
        };
        [(exact, Side::Exact), (below, Side::Below), (at, Side::At)]
            .into_iter()
            .filter_map(|(is_so, side)| is_so.then_some(side))
    }

    fn rounding(&self, lane: usize, hits: &mut Hits<Group>) {
        let Self { unit, decision, value, rank, .. } = *self;
        let (target, parts) = (unit.spec.target(), unit.source.split(decision.stimulus.x));
        let negative = parts.negative;
        for side in self.sides() {
            hits.one(Group::Code { side, negative }, rank >> unit.rank_shift());
            hits.one(Group::Lane { side, negative }, lane as u32);
        }
        if value > target.decode(target.max_code())
            && decision.outcome.flags.contains(Flags::INEXACT)
        {
            hits.one(Group::Clipped { negative }, lane as u32);
        }
        if decision.is_marginal || !unit.spec.rule().is_stochastic() {
            let depth = u32::try_from(target.max_exponent() - exponent(value));
            depth
                .into_iter()
                .filter(|&it| it < Word::BITS)
                .for_each(|it| hits.one(Group::Depth, it));
        }
        let counts = exponent(value) >= target.least_exponent() - unit.spec.bits().max(1) as i32;
        if parts.class == Class::Subnormal && counts {
            hits.one(Group::Subnormal, parts.significand.ilog2());
        }
        hits.all(
            Group::WordBit { lane, is_away: decision.away },
            unit.pushes.deciding_bits(decision),
        );
    }

    /// For the block's only inexact element.
    fn alone(&self, has_flags: bool, hits: &mut Hits<Group>) {
        let Self { unit, decision, value, rank, .. } = *self;
        let target = unit.spec.target();
        let (least_normal, max) = (target.min_normal_code(), target.max_code());
        if has_flags && [0, least_normal - 1, least_normal, max].contains(&rank) {
            self.sides()
                .for_each(|side| hits.one(Group::LoneCode { side }, rank >> unit.rank_shift()));
        }
        // A recipe's product has other bits than x.
        let significand = unit.source.split(decision.stimulus.x).significand;
        let below_normal = (target.min_exponent() - exponent(value)).max(0) as u32;
        let discarded = (significand.ilog2() + below_normal).checked_sub(target.fraction_bits());
        let Some(discarded @ 1..64) = discarded.filter(|_| !unit.scaling.is_recipe()) else {
            return;
        };
        let (rest, tie) = (significand % (1 << discarded), 1 << (discarded - 1));
        let lone = if rest > tie { rest - tie } else { rest };
        if lone.is_power_of_two() && (has_flags || rest > tie) {
            hits.one(
                Group::LoneBit { is_subnormal: below_normal > 0, is_after_tie: rest > tie },
                lone.ilog2(),
            );
        }
    }
}
