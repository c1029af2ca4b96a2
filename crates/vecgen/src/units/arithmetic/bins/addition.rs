//! The bins of a sum's front end: the alignment, the carries, and cancellation.

use sr_spec::Class;

use super::{
    anatomy::Anatomy,
    group::{Alignment, Group, Zone, is_chain_binned},
    observer::{Observer, side},
};
use crate::units::arithmetic::dyadic::{ones, shifted};

impl Observer<'_> {
    /// The gap between the exponents, and the one that is left once subnormals are normalised.
    pub fn gaps(&mut self) {
        let Anatomy { gap, subtracts, sum, terms, operands, .. } = *self.anatomy;
        let (Some(gap), Some(side)) = (gap, side(self.decision)) else { return };
        if !self.anatomy.zone.is_rounded() {
            return;
        }
        let (group, is_near) =
            (Group::Gap(Alignment { gap, subtracts }), self.alignment().is_some());
        self.hits.one(group, side as u32 + 3 * u32::from(is_near && sum.is_negative()));
        if is_near && self.anatomy.depth != 0 {
            self.hits.one(group, side as u32 + 6);
        }
        if self.unit.operation.classes(operands).contains(&Class::Subnormal) {
            let gap = terms[0].lead() - terms[1].lead();
            let [least, greatest] = self.unit.operation.gaps();
            let [near_least, near_greatest] = self.unit.near_gaps;
            let is_near = (near_least..=near_greatest).contains(&gap);
            if is_near || !(least..=greatest).contains(&gap) {
                self.hits.one(Group::LeadGap(Alignment { gap, subtracts }), 0);
            }
        }
    }

    /// Each bit of each term that would show if it were flipped.
    pub fn aligned_bits(&mut self) {
        let Some(at) = self.alignment() else { return };
        for (term, value) in self.anatomy.terms.into_iter().enumerate() {
            let window = self.anatomy.window.filter(|_| term != self.anatomy.larger);
            let cut = window.map_or(0, |(lowest, _)| ones(lowest - value.last));
            let width = self.unit.operation.width(term);
            let [zeros, ones] = self.sensitivity.deciding(value, value.last, width);
            if !value.is_zero() {
                self.hit_all(Group::AlignBit { at, term, value: false }, zeros & !cut);
                self.hit_all(Group::AlignBit { at, term, value: true }, ones);
            }
        }
    }

    /// The smaller term's one bit under the last place, where the larger has none.
    pub fn term_sticky(&mut self) {
        let Anatomy { terms, larger, subtracts, sum, .. } = *self.anatomy;
        let (last_place, smaller) = (self.unit.operation.last_place(sum.lead()), 1 - larger);
        if let Some(bit) = terms[smaller].below(last_place).lone_bit()
            && terms[larger].below(last_place).is_zero()
            && self.shows_inexact()
        {
            let gap = self.anatomy.near_gap(self.unit);
            let group = Group::TermSticky { gap, subtracts, smaller };
            self.hits.one(group, (bit - terms[smaller].last) as u32);
        }
    }

    /// Bits that `window` cuts off, and that would show if they were kept.
    pub fn window(&mut self) {
        let (Some(at), Some((_, cut))) = (self.alignment(), self.anatomy.window) else { return };
        let whole = || self.unit.rounded(self.anatomy.sum + cut, self.decision.stimulus.push);
        if !cut.is_zero() && whole() != self.decision.outcome.y {
            self.hits.one(Group::Window(at), (cut.lead() - cut.last) as u32);
        }
    }

    /// Each carry or borrow that would show if it did not arrive.
    pub fn chains(&mut self) {
        let (Some(at), Some((x, y, last))) = (self.alignment(), self.aligned()) else { return };
        let Anatomy { terms, larger, subtracts, sum, .. } = *self.anatomy;
        let [top, above] = [larger, 1 - larger].map(|term| terms[term].lead() - last);
        let deepest = self.unit.operation.width(0).max(self.unit.operation.width(1)) + 2;
        // A borrow in x − y is a carry in !x + y.
        let x = if subtracts { !x } else { x };
        let (mut starts, passes) = (x & y, x ^ y);
        while starts != 0 {
            let start = starts.trailing_zeros() as i32;
            starts &= starts - 1;
            let end = start + 1 + (passes >> (start + 1)).trailing_ones() as i32;
            if !self.sensitivity.shows(last + end, subtracts == sum.is_negative()) {
                continue;
            }
            let length = (end - start) as u32;
            if top - start <= deepest && is_chain_binned(length) {
                self.hits.one(Group::Chain { subtracts, start: top - start }, length);
            }
            if end > above && top - above <= deepest && is_chain_binned((end - above) as u32) {
                let at = Alignment { gap: terms[0].lead() - terms[1].lead(), ..at };
                self.hits.one(Group::ChainAbove(at), (end - above) as u32);
            }
        }
    }

    /// A subtraction that loses leading bits, where a shift that is one off would show.
    pub fn cancellation(&mut self) {
        let Anatomy { terms, larger, subtracts, sum, depth, shift, zone, .. } = *self.anatomy;
        if !subtracts || self.alignment().is_none() {
            return;
        }
        if zone == Zone::Zero {
            let group = Group::ExactZero { exponent: terms[0].lead() };
            return self.hits.one(group, terms[0].is_negative().into());
        }
        if !self.sensitivity.shows(sum.lead(), sum.is_negative()) {
            return;
        }
        if depth > 0 && shift <= depth && sum.lead() <= self.unit.spec.target().min_exponent() {
            self.hits.one(Group::StoppedShift { depth }, shift as u32);
        }
        let apart = terms[larger].lead() - terms[1 - larger].lead();
        let Some((x, y, last)) = self.aligned().filter(|_| apart <= 1) else { return };
        if depth > 0 {
            let bits = sum.units.unsigned_abs() >> sum.units.trailing_zeros();
            let shape = match bits {
                1 => 0,
                _ if (bits + 1).is_power_of_two() => 1,
                _ => 2,
            };
            let member = shape + 3 * u32::from(sum.is_negative());
            self.hits
                .one(Group::Cancellation { depth, gap: terms[0].lead() - terms[1].lead() }, member);
        }

        // A leading-zero anticipator reads the digits of x − y: zeros, +1, a run of −1, and then
        // zeros up to the digit whose sign says whether its count is one short.
        let (top, first) = (terms[larger].lead() - last, (x ^ y).ilog2() as i32);
        let run = shifted(!x & y, 128 - first).leading_ones() as i32;
        let predicted = first - run;
        let is_short = sum.lead() - last < predicted;
        if is_chain_binned(run as u32) {
            let member = 2 * run as u32 + u32::from(is_short);
            self.hits.one(Group::Anticipation { larger, first: top - first }, member);
        }
        let next = ((x ^ y) & ones(predicted)).checked_ilog2();
        if let Some(distance) = next.map(|next| predicted as u32 - next)
            && is_chain_binned(distance)
        {
            self.hits.one(Group::Correction { depth: top - predicted, is_short }, distance);
        }
    }

    /// The larger and the smaller magnitude on one grid, and its last place.
    fn aligned(&self) -> Option<(u128, u128, i32)> {
        let Anatomy { terms, larger, .. } = *self.anatomy;
        let last = terms[0].last.min(terms[1].last);
        let fits = !terms[1 - larger].is_zero() && terms[larger].lead() - last < 125;
        fits.then(|| (terms[larger].bits_from(last), terms[1 - larger].bits_from(last), last))
    }
}
