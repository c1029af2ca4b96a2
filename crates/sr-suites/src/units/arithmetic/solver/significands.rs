//! Draws operands of a given shape, and then forces bits of their significands.

use std::ops::Range;

use sr_ref::Dyadic;

use crate::{
    plan::{Noise, low_bits},
    units::arithmetic::operation::{Operands, Operation, code, exponents, shifted},
};

/// The signs and exponents that operands are to have. What is `None` is left to chance.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shape {
    /// The first term's exponent less the second's. By default it is small.
    pub gap: Option<i32>,
    pub subtracts: bool,
    /// That of the larger term, as nearly as can be. By default the result is normal.
    pub exponent: Option<i32>,
    /// The sign of the larger term.
    pub negative: Option<bool>,
    /// Whether the larger term is to lie so near an end of its binade that the result leaves it.
    pub leaves_binade: bool,
    /// How many places the result's leading one lies above the larger exponent. A draw does not
    /// aim at this: [`Goals`](super::Goals) draws again.
    pub carry_places: Option<i32>,
    /// The position of each operand's leading one. By default it is normal.
    pub leads: [Option<i32>; 3],
}

pub(crate) struct Solver<'a> {
    pub operation: &'a Operation,
    pub noise: Noise,
    /// Whether a negative result would hide how it came about.
    pub prefers_positive: bool,
}

impl Solver<'_> {
    /// `None` if the formats have no room for that gap.
    pub fn draw(&mut self, shape: Shape) -> Option<Operands> {
        let Operation { formats, target, op } = self.operation;
        let mut ranges = [[0; 2]; 3];
        for ((range, &format), lead) in ranges.iter_mut().zip(formats).zip(shape.leads) {
            let [least, greatest] = exponents(format);
            *range = lead.map_or([least, greatest], |lead| [lead.clamp(least, greatest); 2]);
        }
        let of_term = |term| {
            let factors = ranges[self.operation.factors(term)].iter();
            factors.fold([0, 0], |sum, range| [sum[0] + range[0], sum[1] + range[1]])
        };
        let (first, second) = (of_term(0), of_term(op.is_sum().into()));
        let small = if op.is_sum() { self.between(-3, 3) } else { 0 };
        let gap = shape.gap.unwrap_or(small.clamp(first[0] - second[1], first[1] - second[0]));
        let (least, greatest) = (first[0].max(second[0] + gap), first[1].min(second[1] + gap));
        if least > greatest {
            return None;
        }
        // Clear of both ends of the target's range, where it has room for that.
        let wanted = shape
            .exponent
            .map_or([target.min_exponent() + 1, target.max_exponent() - 2], |exponent| {
                [exponent; 2]
            });
        let [low, high] = wanted.map(|exponent| (exponent + gap.min(0)).clamp(least, greatest));
        let exponent = self.between(low.min(high), high.max(low));

        let mut exponents = [exponent, exponent - gap, 0];
        if self.operation.op.has_product() {
            let [a, b, _] = ranges;
            let of_a = self.between(a[0].max(exponent - b[1]), a[1].min(exponent - b[0]));
            exponents = [of_a, exponent - of_a, exponent - gap];
        }
        let signs = self.signs(shape, usize::from(gap < 0));
        let mut operands = [0; 3];
        for (index, &format) in formats.iter().enumerate() {
            let zeros = shape.leads[index].map_or(0, |lead| (format.min_exponent() - lead).max(0));
            let width = (format.fraction_bits() as i32 - zeros).max(0);
            let fraction = self.random_bits(width) as u32 | 1 << width;
            let exponent = (zeros == 0).then_some(exponents[index]);
            operands[index] = code(format, signs[index], exponent, fraction);
        }
        if shape.leaves_binade {
            self.force_out_of_binade(&mut operands, shape.subtracts);
        }
        Some(operands)
    }

    fn signs(&mut self, shape: Shape, larger: usize) -> [bool; 3] {
        let odds = if self.prefers_positive { 16 } else { 2 };
        let negative = shape.negative.unwrap_or_else(|| self.noise.one_in(odds));
        let (mut signs, formats) = ([false; 3], &self.operation.formats);
        for term in 0..2 {
            let mut sign_left = negative != (shape.subtracts && term != larger);
            sign_left ^= self.operation.is_negative([0; 3], term);
            let signed = self.operation.factors(term).filter(|&index| formats[index].is_signed());
            let signed: Vec<usize> = signed.collect();
            for (place, &operand) in signed.iter().enumerate() {
                signs[operand] =
                    if place + 1 < signed.len() { self.noise.one_in(2) } else { sign_left };
                sign_left ^= signs[operand];
            }
        }
        signs
    }

    /// `shape` with one operand of `term` subnormal, if it can be.
    pub fn with_subnormal(&mut self, mut shape: Shape, term: usize) -> Shape {
        let factors = self.operation.factors(term);
        if let Some(operand) = factors.clone().nth(self.noise.below(factors.len() as u32) as usize)
        {
            let format = self.operation.formats[operand];
            // Half of them have room for any fraction.
            let highest = (format.min_exponent() - 1).max(format.least_exponent());
            let lowest = if self.noise.one_in(2) { highest } else { format.least_exponent() };
            shape.leads[operand] = Some(self.between(lowest, highest));
        }
        shape
    }

    /// A number from `least` to `greatest`.
    pub fn between(&mut self, least: i32, greatest: i32) -> i32 {
        least + self.noise.below((greatest - least + 1).max(0) as u32) as i32
    }

    /// Up to 64 bits. Even noise seldom has long runs or lone bits, which carries need.
    pub fn random_bits(&mut self, width: i32) -> u128 {
        let (choice, bits) = (self.noise.below(24), self.bits());
        let bits = match choice {
            0 => bits & self.bits() & self.bits(),
            1 => bits | self.bits() | self.bits(),
            2 => bits & self.run(width),
            3 => bits | self.run(width),
            4 => bits & !self.run(width),
            5 => self.run(width),
            6 => !self.run(width),
            7 => bits & !low_bits(self.between(0, width)),
            8 => bits | !low_bits(self.between(0, width)),
            9 => bits & low_bits(self.between(0, width)),
            _ => bits,
        };
        bits & low_bits(width)
    }

    /// 64 bits of noise.
    pub fn bits(&mut self) -> u128 {
        u128::from(self.noise.bits()) << u32::BITS | u128::from(self.noise.bits())
    }

    fn run(&mut self, width: i32) -> u128 {
        low_bits(self.between(0, width)) ^ low_bits(self.between(0, width))
    }

    /// Gives a term's significand the bits of `wanted` that are in `care`, as far as it can have
    /// them. Its sign and exponent stay.
    pub(super) fn force_bits(
        &mut self,
        operands: &mut Operands,
        term: usize,
        wanted: u128,
        care: u128,
    ) {
        let (factors, formats) = (self.operation.factors(term), &self.operation.formats);
        let care = care & low_bits(self.operation.width(term));
        let parts = |operand: usize| formats[operand].magnitude(operands[operand]);
        let significands = match factors.len() {
            1 => [(u128::from(parts(factors.start).0) & !care | wanted & care) as u64, 0],
            2 if parts(0).0 != 0 && parts(1).0 != 0 => {
                self.factor([0, 1].map(|factor| parts(factor).0.into()), wanted as u64, care as u64)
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
    fn force_out_of_binade(&mut self, operands: &mut Operands, subtracts: bool) {
        let terms = self.operation.terms(*operands);
        let larger = usize::from(terms[1].lead() > terms[0].lead());
        let [top, bottom] =
            [larger, 1 - larger].map(|term| terms[term].lead() - terms[larger].last);
        let wanted = if subtracts { shifted(1, top) } else { low_bits(top + 1) };
        self.force_bits(operands, larger, wanted, !low_bits(bottom.min(top)));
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
            let wanted = nearest(last).min(low_bits(self.operation.width(term)));
            return self.force_bits(operands, term, wanted, u128::MAX);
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
        if self.operation.op.has_product() && fine == 1 {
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
            let mask = low_bits(positions.end - last) & !low_bits(positions.start - last);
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
        let forced =
            related & !given & !shifted(low_bits(terms[1].lead() - terms[1].last), second_low);
        let wanted = bits | forced & (terms[1].bits_from(last) ^ unequal);
        self.force_bits(
            operands,
            0,
            shifted(wanted, -first_low),
            shifted(given | forced, -first_low),
        );
        let first = self.operation.term(*operands, 0).bits_from(last);
        self.force_bits(
            operands,
            1,
            shifted(first ^ unequal, -second_low),
            shifted(related, -second_low),
        );
        let second = self.operation.term(*operands, 1).bits_from(last);
        (first ^ bits) & given == 0 && (first ^ second ^ unequal) & related == 0
    }

    /// Forces one term so that the sum equals `value` in that term's bits under `cut`.
    fn match_below(&mut self, operands: &mut Operands, term: usize, cut: i32, value: Dyadic) {
        let terms = self.operation.terms(*operands);
        let (last, negative) = (terms[term].last, self.operation.is_negative(*operands, term));
        let wanted = (value - terms[1 - term]).negated_if(negative).signed_bits_from(last);
        self.force_bits(operands, term, wanted, low_bits(cut - last));
    }

    /// The term with the lower last place, and the other's last place.
    fn finer(&self, operands: Operands) -> (usize, i32) {
        let last = |term: Dyadic| if term.is_zero() { i32::MAX / 2 } else { term.last };
        let [first, second] = self.operation.terms(operands).map(last);
        (usize::from(second < first), first.max(second))
    }

    /// Factors with the leading ones of `factors`, whose product is `wanted` in the bits of `care`.
    /// Failing that, those found whose highest wrong bit is lowest.
    ///
    /// With one factor fixed, the other follows: from the product's high bits by division, and from
    /// its low bits by the inverse modulo a power of two. That settles about half of the product.
    /// Trying many fixed factors settles a few bits more.
    fn factor(&mut self, factors: [u64; 2], wanted: u64, care: u64) -> [u64; 2] {
        let wrong = |[a, b]: [u64; 2]| ((a * b) ^ wanted) & care;
        let (mut best, leads) = (factors, factors.map(u64::ilog2));
        let (reach, product) = (u64::BITS - care.leading_zeros(), factors[0] * factors[1]);
        for attempt in 0..TRIES {
            if wrong(best) == 0 {
                break;
            }
            let (fixed, free) = if self.noise.one_in(2) { (0, 1) } else { (1, 0) };
            // Trailing zeros in the fixed factor carry the inverse's reach higher.
            let max_zeros = (wanted & care).trailing_zeros().min(leads[fixed]);
            let zeros = match attempt % 4 {
                0 | 1 => reach.saturating_sub(leads[free]).min(max_zeros),
                2 => self.noise.below(max_zeros + 1),
                _ => 0,
            };
            let mut pair = factors;
            let fraction = self.random_bits(leads[fixed] as i32) as u64;
            pair[fixed] = (1 << leads[fixed] | fraction) >> zeros << zeros;
            let goal = wanted & care | (product ^ self.bits() as u64 >> (63 - leads[free])) & !care;

            let by_division = (goal + pair[fixed] / 2) / pair[fixed];
            let odd = pair[fixed] >> zeros | 1;
            let settled = (1 << leads[free].min(reach.saturating_sub(zeros))) - 1;
            let by_inverse =
                factors[free] & !settled | (goal >> zeros).wrapping_mul(inverse(odd)) & settled;
            for (one, other) in [(odd << zeros, by_inverse), (pair[fixed], by_division)] {
                (pair[fixed], pair[free]) = (one, other);
                if other >> leads[free] == 1 && wrong(pair) < wrong(best) {
                    best = pair;
                }
            }
        }
        best
    }
}

/// How the two terms' bits compare at one position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Digit {
    /// The larger term's bit and the smaller's.
    Are(bool, bool),
    Equal,
    Unequal,
}

/// How many fixed factors are tried for one product.
const TRIES: u32 = 48;

/// The inverse of an odd number modulo 2^48. Each of Newton's steps doubles the right bits.
fn inverse(odd: u64) -> u64 {
    (0..4)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))))
}
