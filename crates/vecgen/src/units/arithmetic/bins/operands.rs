//! The bins of the operands themselves: special values, exponents and partial products.

use sr_spec::{Class, Specials};

use super::{
    group::Group,
    observer::{Observer, side},
};
use crate::{
    plan::Hits,
    units::arithmetic::{
        dyadic::ones,
        unit::{Decision, Unit},
    },
};

/// The bins that any operands can hit, infinities and NaNs too.
pub(super) fn observe_values(
    unit: &Unit,
    decision: &Decision,
    has_flags: bool,
    hits: &mut Hits<Group>,
) {
    let (operands, classes) = (decision.stimulus.x, unit.operation.classes(decision.stimulus.x));
    let result = unit.spec.target().classify(decision.outcome.y.low_u32());
    hits.one(Group::Class(classes), result as u32);

    let mut marks = [0; 3];
    let are_marks = unit.landmarks.iter().enumerate().all(|(operand, landmarks)| {
        let found = landmarks.binary_search_by_key(&operands[operand], |&(code, _)| code);
        found.map(|index| marks[operand] = index as u8).is_ok()
    });
    if let Some(side) = side(decision).filter(|_| are_marks) {
        hits.one(Group::Special(marks), side as u32);
    }

    // A NaN with one payload bit, alone or beside the quiet bit, that would show if it were lost.
    for (operand, format) in unit.operation.formats.iter().enumerate() {
        let quiet = format.min_normal_code() >> 1;
        let payload = operands[operand] & (format.min_normal_code() - 1);
        let bit = if payload == quiet { quiet } else { payload & !quiet };
        if classes[operand] == Class::Nan
            && format.specials() == Specials::Ieee
            && bit.is_power_of_two()
        {
            let mut without = operands;
            without[operand] ^= bit;
            let lost = unit.response(without).at(unit.pushes.turned(decision.stimulus.push));
            if lost.y != decision.outcome.y || (has_flags && lost != decision.outcome) {
                hits.all(Group::Payload { operand, is_quiet: bit != payload }, bit.into());
            }
        }
    }
}

impl Observer<'_> {
    /// Each operand whose term would show if it were halved.
    pub fn operand_exponents(&mut self) {
        let operation = &self.unit.operation;
        let mut zeros = Vec::new();
        for (operand, format) in operation.formats.iter().enumerate() {
            let term = self.anatomy.terms[operation.term_of(operand)];
            if term.is_zero() || !self.sensitivity.shows(term.lead() - 1, !term.is_negative()) {
                continue;
            }
            let code = self.anatomy.operands[operand];
            let (units, last) = format.magnitude(code);
            let group = Group::OperandExponent { operand, exponent: last + units.ilog2() as i32 };
            self.hits.one(group, format.is_negative(code).into());
            if operation.has_product() && operand < 2 {
                zeros.push(format.fraction_bits() - units.ilog2());
            }
        }
        if let [a, b] = zeros[..] {
            self.hits.one(Group::LeadingZeros(a), b);
        }
    }

    /// Each AND of a bit of a and a bit of b that would show if it were wrong.
    pub fn partial_products(&mut self) {
        let (operation, product) = (&self.unit.operation, self.anatomy.terms[0]);
        if !operation.has_product() || product.is_zero() {
            return;
        }
        let [a, b] = [0, 1].map(|it| operation.formats[it].magnitude(self.anatomy.operands[it]).0);
        let [width, rows] = [0, 1].map(|it| operation.formats[it].precision() as i32);
        for row in 0..rows {
            let b_bit = b >> row & 1 == 1;
            for (a_bit, bits) in [(false, !a), (true, a)].into_iter().skip((!b_bit).into()) {
                let downward = (a_bit && b_bit) != product.is_negative();
                let shows = |bit: &i32| self.sensitivity.shows(product.last + row + bit, downward);
                let hidden = (0..width).find(shows).unwrap_or(width);
                let group = Group::PartialProduct { row, values: [a_bit, b_bit] };
                self.hit_all(group, u128::from(bits) & ones(width) & !ones(hidden));
            }
        }
    }
}
