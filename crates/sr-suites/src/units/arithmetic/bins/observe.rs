//! The bins that a stimulus hits: those of rounding, of the operands, and of the addition.

use std::cell::OnceCell;

use sr_ref::Response;
use sr_spec::{Class, Flags, Specials, Word};

use super::{
    exact_sum::ExactSum,
    group::{Alignment, Cross, Group, Path, Shift, is_chain_binned, is_near_an_end},
};
use crate::{
    plan::{
        Hits, lone_payload_bit, low_bits,
        rounding::{CLASS_REMAINDERS, Rounding, RoundingBin, Side, VisibleFlags, Zone},
    },
    units::arithmetic::{
        operation::{Operands, shifted},
        unit::{Decision, Stimulus, Unit},
    },
};

/// Operands, with all about them that no random word changes.
pub(crate) struct Evaluated<'a> {
    unit: &'a Unit,
    operands: Operands,
    exact: Option<ExactSum>,
    pub response: Response,
}

impl<'a> Evaluated<'a> {
    pub fn new(unit: &'a Unit, operands: Operands) -> Self {
        let exact = ExactSum::new(unit, operands);
        Self { unit, operands, exact, response: unit.response(operands) }
    }

    /// Adds to `hits` every bin in which a fault would show under `word`.
    pub fn observe(&self, word: Word, has_flags: bool, hits: &mut Hits<Group>) {
        let unit = self.unit;
        let decision = &unit.words.decide(Stimulus { x: self.operands, word }, self.response);
        let visible = VisibleFlags::new(has_flags, Flags::empty());
        observe_codes(unit, decision, visible, hits);
        observe_beside_special(unit, self.operands, hits);
        let Some(exact) = &self.exact else { return };
        let rounding = Rounding {
            rounder: &unit.rounder,
            decision,
            visible,
            value: exact.sum,
            zone: exact.zone,
            width: unit.binned_bits(),
            top: exact.terms[exact.larger].lead().max(exact.sum.lead()) + 1,
            lowest_shown: OnceCell::new(),
        };
        let mut observer = Observer { unit, decision, exact, rounding, hits };
        observer.rounding();
        observer.operand_exponents();
        observer.result_exponent();
        observer.gaps();
        observer.cancellation();
        if exact.zone.is_rounded() {
            observer.partial_products();
            observer.aligned_bits();
            observer.term_sticky();
            observer.window();
            observer.chains();
        }
    }
}

/// One stimulus of finite operands, and the bins that it has been found to hit.
struct Observer<'a> {
    unit: &'a Unit,
    decision: &'a Decision,
    exact: &'a ExactSum,
    rounding: Rounding<'a, Operands>,
    hits: &'a mut Hits<Group>,
}

impl Observer<'_> {
    /// The bins of rounding are crossed with the path, or with the shift that normalises the sum.
    fn rounding(&mut self) {
        let ExactSum { zone, path, sum, depth, shift, .. } = *self.exact;
        let (sign, zone_and_path) = (Some(sum.is_negative()), Cross::ZoneAndPath(zone, path));
        let of_path = Cross::Shift(Shift::Normal(path));
        let right_shift = Cross::Shift(Shift::Right(shift.min(self.unit.max_shift())));
        let (any_shift, remainder_shift) = match path {
            _ if shift > 0 => (right_shift, right_shift),
            Path::Cancel => (Cross::Shift(Shift::Left(depth)), of_path),
            _ => (of_path, of_path),
        };
        for (bin, mut members) in self.rounding.bins().0 {
            let (cross, negative) = match bin {
                RoundingBin::Flag { .. } => (zone_and_path, sign),
                RoundingBin::Edge { .. } => (of_path, sign),
                RoundingBin::Exponent => (Cross::Zone(zone), sign),
                RoundingBin::Code(_) => (Cross::Nothing, sign),
                RoundingBin::Tie if shift == 0 => {
                    (Cross::PathAndCarry(path, self.exact.product_carries), None)
                }
                RoundingBin::ValueBit { .. } | RoundingBin::Tie => (any_shift, None),
                RoundingBin::RandomBit { .. } | RoundingBin::Increment => (zone_and_path, None),
                RoundingBin::Sticky => {
                    // A sum's lower bits are the smaller term's, which has bins for each of them.
                    let too_low = self.unit.binned_bits() - self.unit.operation.widest() - 1;
                    members = members & !Word::from(low_bits(too_low));
                    (any_shift, None)
                }
                RoundingBin::Remainder { .. } | RoundingBin::Via { .. } => {
                    members = members & CLASS_REMAINDERS.into();
                    if let Some(at) = self.alignment() {
                        let is_via = matches!(bin, RoundingBin::Via { .. });
                        self.hits.all(Group::GapRemainder { at, is_via }, members);
                    }
                    (remainder_shift, None)
                }
                // The solver can seldom place a carry and a long run of ones above it at once.
                RoundingBin::Carry { length: 4.. } => continue,
                RoundingBin::Carry { .. }
                | RoundingBin::BrokenCarry { .. }
                | RoundingBin::OverflowCarry { .. }
                | RoundingBin::TininessCarry { .. } => (Cross::Nothing, None),
            };
            self.hits.all(Group::Rounding { bin, cross, negative }, members);
        }
    }

    /// Out of range too: that is where an exponent that is too narrow wraps round.
    fn result_exponent(&mut self) {
        let ExactSum { sum, path, zone, .. } = *self.exact;
        if zone != Zone::Special && self.decision.is_marginal {
            let path = if zone.is_rounded() { 1 << path as u32 } else { 0 };
            let sign = 0x100u32 << u32::from(sum.is_negative());
            self.hits.all(Group::ResultExponent { exponent: sum.lead() }, path | sign);
        }
    }

    /// The gap, if it is near, with the effective operation.
    fn alignment(&self) -> Option<Alignment> {
        let subtracts = self.exact.subtracts;
        self.exact.near_gap(self.unit).map(|gap| Alignment { gap, subtracts })
    }

    /// Each operand whose term would show if it were halved.
    fn operand_exponents(&mut self) {
        let operation = &self.unit.operation;
        let mut zeros = Vec::new();
        for (operand, format) in operation.formats.iter().enumerate() {
            let term = self.exact.terms[operation.term_of(operand)];
            if term.is_zero() || !self.rounding.shows(term.lead() - 1, !term.is_negative()) {
                continue;
            }
            let code = self.exact.operands[operand];
            let (units, last) = format.magnitude(code);
            let group = Group::OperandExponent { operand, exponent: last + units.ilog2() as i32 };
            self.hits.one(group, format.is_negative(code).into());
            if operation.op.has_product() && operand < 2 {
                zeros.push(format.fraction_bits() - units.ilog2());
            }
        }
        if let [a, b] = zeros[..] {
            self.hits.one(Group::LeadingZeros(a), b);
        }
    }

    /// Each AND of a bit of a and a bit of b that would show if it were wrong.
    fn partial_products(&mut self) {
        let (operation, product) = (&self.unit.operation, self.exact.terms[0]);
        if !operation.op.has_product() || product.is_zero() {
            return;
        }
        let [a, b] =
            [0, 1].map(|factor| operation.formats[factor].magnitude(self.exact.operands[factor]).0);
        let [width, rows] = [0, 1].map(|factor| operation.formats[factor].precision() as i32);
        for row in 0..rows {
            let b_bit = b >> row & 1 == 1;
            for (a_bit, bits) in [(false, !a), (true, a)].into_iter().skip((!b_bit).into()) {
                let downward = (a_bit && b_bit) != product.is_negative();
                let shows = |bit: &i32| self.rounding.shows(product.last + row + bit, downward);
                let hidden = (0..width).find(shows).unwrap_or(width);
                let group = Group::PartialProduct { row, values: [a_bit, b_bit] };
                self.hits.all(group, u128::from(bits) & low_bits(width) & !low_bits(hidden));
            }
        }
    }

    /// The gap between the exponents, and the one that is left once subnormals are normalised.
    fn gaps(&mut self) {
        let ExactSum { gap, subtracts, sum, terms, operands, .. } = *self.exact;
        let (Some(gap), Some(side)) = (gap, Side::of(self.decision)) else { return };
        if !self.exact.zone.is_rounded() {
            return;
        }
        let (group, is_near) =
            (Group::Gap(Alignment { gap, subtracts }), self.alignment().is_some());
        self.hits.one(group, side as u32 + 3 * u32::from(is_near && sum.is_negative()));
        if is_near && self.exact.depth != 0 {
            self.hits.one(group, side as u32 + 6);
        }
        if self.unit.operation.classes(operands).contains(&Class::Subnormal) {
            let gap = terms[0].lead() - terms[1].lead();
            let [least, greatest] = self.unit.operation.gaps();
            if self.unit.is_near(gap) || !(least..=greatest).contains(&gap) {
                self.hits.one(Group::LeadGap(Alignment { gap, subtracts }), 0);
            }
        }
    }

    /// Each bit of each term that would show if it were flipped.
    fn aligned_bits(&mut self) {
        let Some(at) = self.alignment() else { return };
        for (term, value) in self.exact.terms.into_iter().enumerate() {
            let window = self.exact.window.filter(|_| term != self.exact.larger);
            let cut = window.map_or(0, |(lowest, _)| low_bits(lowest - value.last));
            let width = self.unit.operation.width(term);
            let [zeros, ones] = self.rounding.deciding_bits(value, value.last, width);
            if !value.is_zero() {
                self.hits.all(Group::AlignBit { at, term, value: false }, zeros & !cut);
                self.hits.all(Group::AlignBit { at, term, value: true }, ones);
            }
        }
    }

    /// The smaller term's one bit under the last place, where the larger has none.
    fn term_sticky(&mut self) {
        let ExactSum { terms, larger, subtracts, sum, .. } = *self.exact;
        let (last_place, smaller) = (self.unit.operation.target.last_place(sum.lead()), 1 - larger);
        if let Some(bit) = terms[smaller].below(last_place).single_bit()
            && terms[larger].below(last_place).is_zero()
            && self.rounding.is_inexact_only_below(last_place)
        {
            let gap = self.exact.near_gap(self.unit);
            let group = Group::TermSticky { gap, subtracts, smaller };
            self.hits.one(group, (bit - terms[smaller].last) as u32);
        }
    }

    /// Bits that `window` cuts off, and that would show if they were kept.
    fn window(&mut self) {
        let (Some(at), Some((_, cut))) = (self.alignment(), self.exact.window) else { return };
        let whole = || self.rounding.outcome_of(self.exact.sum + cut).y;
        if !cut.is_zero() && whole() != self.decision.outcome.y {
            self.hits.one(Group::Window(at), (cut.lead() - cut.last) as u32);
        }
    }

    /// Each carry or borrow that would show if it did not arrive.
    fn chains(&mut self) {
        let (Some(at), Some((x, y, last))) = (self.alignment(), self.aligned()) else { return };
        let ExactSum { terms, larger, subtracts, sum, .. } = *self.exact;
        let [top, above] = [larger, 1 - larger].map(|term| terms[term].lead() - last);
        let deepest = self.unit.operation.widest() + 2;
        // A borrow in x − y is a carry in !x + y.
        let x = if subtracts { !x } else { x };
        let (mut starts, passes) = (x & y, x ^ y);
        while starts != 0 {
            let start = starts.trailing_zeros() as i32;
            starts &= starts - 1;
            let end = start + 1 + (passes >> (start + 1)).trailing_ones() as i32;
            if !self.rounding.shows(last + end, subtracts == sum.is_negative()) {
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
    fn cancellation(&mut self) {
        let ExactSum { terms, larger, subtracts, sum, depth, shift, zone, .. } = *self.exact;
        if !subtracts || self.alignment().is_none() {
            return;
        }
        if zone == Zone::Special {
            let group = Group::ExactZero { exponent: terms[0].lead() };
            return self.hits.one(group, terms[0].is_negative().into());
        }
        if !self.rounding.shows(sum.lead(), sum.is_negative()) {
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
        let next = ((x ^ y) & low_bits(predicted)).checked_ilog2();
        if let Some(distance) = next.map(|next| predicted as u32 - next)
            && is_chain_binned(distance)
        {
            self.hits.one(Group::Correction { depth: top - predicted, is_short }, distance);
        }
    }

    /// The larger and the smaller magnitude on one grid, and its last place.
    fn aligned(&self) -> Option<(u128, u128, i32)> {
        let ExactSum { terms, larger, .. } = *self.exact;
        let last = terms[0].last.min(terms[1].last);
        let fits = !terms[1 - larger].is_zero() && terms[larger].lead() - last < 125;
        fits.then(|| (terms[larger].bits_from(last), terms[1 - larger].bits_from(last), last))
    }
}

/// The bins that any operands can hit, infinities and NaNs too.
fn observe_codes(unit: &Unit, decision: &Decision, visible: VisibleFlags, hits: &mut Hits<Group>) {
    let (operands, classes) = (decision.stimulus.x, unit.operation.classes(decision.stimulus.x));
    let result = unit.spec.target().classify(decision.outcome.y.low_u32());
    hits.one(Group::Class(classes), result as u32);

    let mut marks = [0; 3];
    let are_landmarks = unit.landmarks.iter().enumerate().all(|(operand, landmarks)| {
        let found = landmarks.binary_search_by_key(&operands[operand], |&(code, _)| code);
        found.map(|index| marks[operand] = index as u8).is_ok()
    });
    if let Some(side) = Side::of(decision).filter(|_| are_landmarks) {
        hits.one(Group::Special(marks), side as u32);
    }

    // A NaN with one payload bit, alone or beside the quiet bit, that would show if it were lost.
    for (operand, format) in unit.operation.formats.iter().enumerate() {
        if classes[operand] == Class::Nan
            && format.specials() == Specials::Ieee
            && let Some((bit, is_quiet)) = lone_payload_bit(*format, operands[operand].into())
        {
            let mut without = operands;
            without[operand] ^= bit as u32;
            let lost = unit.response(without).at(unit.words.raw(decision.stimulus.word));
            if visible.tell_apart(lost, decision.outcome) {
                hits.all(Group::Payload { operand, is_quiet }, bit);
            }
        }
    }
}

/// The one operand that is zero, infinite or NaN, beside each that is normal. The datapath works on
/// them all the same, and nothing that it finds may reach the result.
fn observe_beside_special(unit: &Unit, operands: Operands, hits: &mut Hits<Group>) {
    let (formats, classes) = (&unit.operation.formats, unit.operation.classes(operands));
    let is_special =
        |&operand: &usize| !matches!(classes[operand], Class::Normal | Class::Subnormal);
    let mut specials = (0..formats.len()).filter(is_special);
    let (Some(special), None) = (specials.next(), specials.next()) else { return };
    let sign = |operand: usize| u32::from(formats[operand].is_negative(operands[operand]));
    for other in (0..formats.len()).filter(|&other| classes[other] == Class::Normal) {
        let (units, last) = formats[other].magnitude(operands[other]);
        let exponent = last + units.ilog2() as i32;
        let member = match is_near_an_end(formats[other], exponent) {
            true => sign(special) | sign(other) << 1 | u32::from(units.is_power_of_two()) << 2,
            false => 0,
        };
        hits.one(
            Group::BesideSpecial { special, class: classes[special], other, exponent },
            member,
        );
    }
}
