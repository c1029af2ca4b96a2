//! Changes significands until the terms, or their sum, have chosen bits.

use std::ops::Range;

use super::draw::Solver;
use crate::units::arithmetic::{
    dyadic::{Dyadic, ones, shifted},
    operation::{Operands, code, exponents},
};

/// How the two terms' bits compare at one position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Digit {
    /// The larger term's bit and the smaller's.
    Are(bool, bool),
    Equal,
    Unequal,
}

impl Solver<'_> {
    /// Gives a term's significand the bits of `wanted` that are in `care`, as far as it can have
    /// them. Its sign and exponent stay.
    pub(super) fn mould(&mut self, operands: &mut Operands, term: usize, wanted: u128, care: u128) {
        let (factors, formats) = (self.operation.factors(term), &self.operation.formats);
        let care = care & ones(self.operation.width(term));
        let parts = |operand: usize| formats[operand].magnitude(operands[operand]);
        let significands = match factors.len() {
            1 => [(u128::from(parts(factors.start).0) & !care | wanted & care) as u64, 0],
            2 if parts(0).0 != 0 && parts(1).0 != 0 => {
                self.factor([0, 1].map(|it| parts(it).0.into()), wanted as u64, care as u64)
            }
            _ => return,
        };
        for (operand, significand) in factors.zip(significands) {
            let (format, old) = (formats[operand], operands[operand]);
            let exponent = format.magnitude(old).1 + format.fraction_bits() as i32;
            let is_normal =
                exponent > format.min_exponent() || significand >= format.min_normal_code().into();
            let (negative, exponent) = (format.is_negative(old), is_normal.then_some(exponent));
            operands[operand] = code(format, negative, exponent, significand as u32);
        }
    }

    /// Fills the larger term with ones, or for a subtraction with zeros, down to the smaller's
    /// leading one.
    pub(super) fn spill(&mut self, operands: &mut Operands, subtracts: bool) {
        let terms = self.operation.terms(*operands);
        let larger = usize::from(terms[1].lead() > terms[0].lead());
        let [top, bottom] = [larger, 1 - larger].map(|it| terms[it].lead() - terms[larger].last);
        let wanted = if subtracts { shifted(1, top) } else { ones(top + 1) };
        self.mould(operands, larger, wanted, !ones(bottom.min(top)));
    }

    /// Brings a term as near to `value` as its sign allows. A product keeps its exponent too.
    fn approach(&mut self, operands: &mut Operands, term: usize, value: Dyadic) {
        let factors = self.operation.factors(term);
        if value.is_negative() != self.operation.is_negative(*operands, term) || value.is_zero() {
            return;
        }
        let nearest = |last: i32| value.bits_from(last - 1).div_ceil(2);
        if factors.len() != 1 {
            let last = self.operation.term(*operands, term).last;
            let wanted = nearest(last).min(ones(self.operation.width(term)));
            return self.mould(operands, term, wanted, u128::MAX);
        }
        let (format, old) = (self.operation.formats[factors.start], operands[factors.start]);
        let [least, greatest] = exponents(format);
        let exponent = value.lead().clamp(least, greatest);
        let units = nearest(exponent - format.fraction_bits() as i32).min(u32::MAX.into()) as u64;
        let magnitude = ((exponent - least) as u64) * u64::from(format.min_normal_code()) + units;
        let magnitude = magnitude.clamp(1, format.max_code().max(1).into()) as u32;
        operands[factors.start] = old & format.sign_mask() | magnitude;
    }

    /// Makes the sum's magnitude `tail` modulo 2^`cut`, in the same binade. Says whether it could.
    pub fn set_tail(&mut self, operands: &mut Operands, cut: i32, tail: Dyadic) -> bool {
        let binade = |sum: Dyadic| (sum.lead(), sum.is_negative());
        let before = binade(self.operation.sum(*operands));
        let tail = tail.negated_if(before.1);
        let (fine, coarse_last) = self.finer(*operands);
        let is_met = |operands| (self.operation.sum(operands) - tail).below(cut).is_zero();
        for (term, cut) in [(fine, cut.min(coarse_last)), (1 - fine, cut), (fine, cut)] {
            if !is_met(*operands) {
                self.match_below(operands, term, cut, tail);
            }
        }
        is_met(*operands) && binade(self.operation.sum(*operands)) == before
    }

    /// Brings the sum as near to `value` as it can.
    pub fn set_sum(&mut self, operands: &mut Operands, value: Dyadic) {
        let rest = |operands, term: usize| value - self.operation.term(operands, 1 - term);
        let [first, second] = self.operation.terms(*operands);
        let larger =
            usize::from(first.is_zero() || !second.is_zero() && second.lead() > first.lead());
        if first.is_zero() || second.is_zero() {
            return self.approach(operands, larger, value);
        }
        // Only the finer term has the low bits, and the other then makes up the difference. Where
        // the finer is the larger too, it may as well be given the high bits.
        let (fine, coarse_last) = self.finer(*operands);
        if fine == larger && self.noise.one_in(2) {
            self.approach(operands, fine, rest(*operands, fine));
        } else {
            self.match_below(operands, fine, coarse_last, value);
        }
        self.approach(operands, 1 - fine, rest(*operands, 1 - fine));
        if self.operation.has_product() && fine == 1 {
            self.approach(operands, fine, rest(*operands, fine));
        }
    }

    /// Makes the terms' bits compare as `digits` say, and says whether it could.
    pub(super) fn set_digits(
        &mut self,
        operands: &mut Operands,
        larger: usize,
        digits: &[(Range<i32>, Digit)],
    ) -> bool {
        let terms = self.operation.terms(*operands);
        let last = terms[0].last.min(terms[1].last);
        // The positions that matter, those at which the terms differ, and the first term's own bits.
        let (mut related, mut unequal, mut given, mut bits) = (0, 0, 0, 0);
        for (positions, digit) in digits.iter().filter(|(positions, _)| !positions.is_empty()) {
            if positions.start < last {
                return false;
            }
            let mask = ones(positions.end - last) & !ones(positions.start - last);
            let only_if = |condition: bool| if condition { mask } else { 0 };
            related |= mask;
            unequal |= only_if(matches!(
                digit,
                Digit::Unequal | Digit::Are(true, false) | Digit::Are(false, true)
            ));
            if let Digit::Are(x, y) = *digit {
                (given, bits) = (given | mask, bits | only_if([x, y][larger]));
            }
        }
        // Outside its fraction, the second term cannot follow the first.
        let [first_low, second_low] = terms.map(|term| term.last - last);
        let forced = related & !given & !shifted(ones(terms[1].lead() - terms[1].last), second_low);
        let wanted = bits | forced & (terms[1].bits_from(last) ^ unequal);
        self.mould(operands, 0, shifted(wanted, -first_low), shifted(given | forced, -first_low));
        let first = self.operation.term(*operands, 0).bits_from(last);
        self.mould(
            operands,
            1,
            shifted(first ^ unequal, -second_low),
            shifted(related, -second_low),
        );
        let second = self.operation.term(*operands, 1).bits_from(last);
        (first ^ bits) & given == 0 && (first ^ second ^ unequal) & related == 0
    }

    /// Moulds one term so that the sum equals `value` in that term's bits under `cut`.
    fn match_below(&mut self, operands: &mut Operands, term: usize, cut: i32, value: Dyadic) {
        let terms = self.operation.terms(*operands);
        let (last, negative) = (terms[term].last, self.operation.is_negative(*operands, term));
        let wanted = (value - terms[1 - term]).negated_if(negative).signed_bits_from(last);
        self.mould(operands, term, wanted, ones(cut - last));
    }

    /// The term with the lower last place, and the other's last place.
    fn finer(&self, operands: Operands) -> (usize, i32) {
        let last = |term: Dyadic| if term.is_zero() { i32::MAX / 2 } else { term.last };
        let [first, second] = self.operation.terms(operands).map(last);
        (usize::from(second < first), first.max(second))
    }
}
