//! Chooses between the two neighbours of an exact result.
//!
//! ⌊ν·2^r⌋ + R ≥ 2^r says that the first r bits of ν exceed the complement of R. Two binary
//! fractions are compared from the top and the first difference decides, so r may be any length,
//! and ideal SR is the same comparison with no end. The rules that studies run by the billion have
//! such short cuts; any other is looked up in `sr-ref`.

use std::cmp::Ordering;

use num_bigint::BigInt;
use sr_ref::{BigRational, Choice};
use sr_spec::{Rule, Tininess, Word};

use super::{
    Arithmetic, Rounded,
    exact::{Exact, Head},
    random::Digits,
};

/// ν, a magnitude's place in a gap of 2^`ulp_exponent`, as a binary fraction.
struct Place<'a> {
    exact: &'a Exact,
    ulp_exponent: i32,
    /// The first 32 bits, and whether any later bit is set.
    first: (u32, bool),
}

impl Place<'_> {
    #[inline(always)]
    fn digit(&self, index: u32) -> (u32, bool) {
        match index {
            0 => self.first,
            _ => self.exact.digit(self.ulp_exponent - 32 * (index as i32 + 1)),
        }
    }

    /// Bit `index` after the point, counted from 0, and whether any later bit is set.
    #[inline(always)]
    fn bit(&self, index: u32) -> (bool, bool) {
        let (digit, sticky) = self.digit(index / 32);
        let from_there = digit << (index % 32);
        (from_there >> 31 == 1, sticky | (from_there << 1 != 0))
    }

    /// Compares the first `bits` bits, or all, with those of `other`.
    #[inline(always)]
    fn compare(&self, bits: Option<u32>, mut other: impl FnMut(u32) -> u32) -> Ordering {
        let mut index = 0;
        loop {
            let (digit, goes_on) = self.digit(index);
            let unused = bits.map(|bits| (32 * (index + 1)).checked_sub(bits));
            let shift = unused.flatten().unwrap_or(0);
            let order = (digit >> shift).cmp(&(other(index) >> shift));
            if order.is_ne() || unused.map_or(!goes_on, |unused| unused.is_some()) {
                return order;
            }
            index += 1;
        }
    }
}

/// A magnitude rounded to a grid.
#[derive(Clone, Copy)]
struct OnGrid {
    /// The magnitude is steps·2^`ulp_exponent`.
    steps: u64,
    ulp_exponent: i32,
    inexact: bool,
}

impl Arithmetic {
    #[inline(always)]
    pub(super) fn round(&self, exact: &Exact, word: &mut impl Digits) -> Rounded {
        let head = exact.head();
        let negative = head.term.negative;
        if head.term.is_zero() {
            return self.encode(negative, 0, false, false);
        }
        if head.term.exponent < self.format.min_exponent() {
            return self.round_tiny(*exact, head, word);
        }
        let it = self.on_grid(exact, head, head.term.exponent, word);
        self.encode(negative, self.code_below(head.term.exponent) + it.steps, it.inexact, false)
    }

    /// For a magnitude below the least normal.
    #[inline(never)]
    fn round_tiny(&self, exact: Exact, head: Head, word: &mut impl Digits) -> Rounded {
        let (min_exponent, exponent) = (self.format.min_exponent(), head.term.exponent);
        let binade = match self.source_min_exponent {
            Some(floor) if self.rounding.rule().is_stochastic() => exponent.max(floor),
            _ => min_exponent,
        };
        let it = self.on_grid(&exact, head, binade.min(min_exponent), word);
        let cut = (self.format.least_exponent() - it.ulp_exponent).min(63);
        let inexact = it.inexact || !it.steps.is_multiple_of(1 << cut);

        // IEEE 754-2019, 7.5. Only the binade just below can round up to the least normal.
        let escapes = self.tininess == Tininess::After
            && exponent == min_exponent - 1
            && self.on_grid(&exact, head, exponent, word).steps == 1 << self.format.precision();
        self.encode(head.term.negative, it.steps >> cut, inexact, !escapes)
    }

    /// A value of the binade 2^`exponent` has this code plus its number of last places. It wraps
    /// for a binade below the format's, which keeps its parity.
    #[inline(always)]
    fn code_below(&self, exponent: i32) -> u64 {
        ((exponent - self.format.min_exponent()) as u64) << self.format.fraction_bits()
    }

    /// Rounds to the spacing of the binade 2^`binade`, which is not below the magnitude's own.
    #[inline(always)]
    fn on_grid(&self, exact: &Exact, head: Head, binade: i32, word: &mut impl Digits) -> OnGrid {
        let ulp_exponent = binade - self.format.fraction_bits() as i32;
        // Leave 32 bits below the last place. With p ≤ 24, the head has that many.
        let shift = (ulp_exponent - 32 - (head.term.exponent - 63)) as u32;
        let fixed = head.term.significand.unbounded_shr(shift);
        let sticky = head.sticky | (fixed.unbounded_shl(shift) != head.term.significand);

        let place = Place { exact, ulp_exponent, first: (fixed as u32, sticky) };
        let (steps, inexact) = (fixed >> 32, place.first != (0, false));
        let lo_is_odd = (self.code_below(binade) ^ steps) % 2 == 1;
        let away = inexact && self.rounds_away(&place, head.term.negative, lo_is_odd, word);
        OnGrid { steps: steps + u64::from(away), ulp_exponent, inexact }
    }

    /// The rule's verdict, for ν > 0.
    #[inline(always)]
    fn rounds_away(
        &self,
        place: &Place,
        negative: bool,
        lo_is_odd: bool,
        word: &mut impl Digits,
    ) -> bool {
        let (rule, bits) = (self.rounding.rule(), self.rounding.bits());
        let nearest_even = |(half, more): (bool, bool), is_odd: bool| half & (more | is_odd);
        match rule {
            Rule::Sr => place.compare(bits, |index| !word.digit(index)).is_gt(),
            // These two differ from `sr` only where the sum falls one short of carrying.
            Rule::SrB | Rule::SrC => {
                match (place.compare(bits, |index| !word.digit(index)), bits) {
                    (Ordering::Equal, Some(r)) if rule == Rule::SrB => place.bit(r).0,
                    (Ordering::Equal, Some(r)) => nearest_even(place.bit(r), place.bit(r - 1).0),
                    (order, _) => order.is_gt(),
                }
            }
            Rule::SrCompare => place.compare(bits, |index| word.digit(index)).is_gt(),
            Rule::SrEqual => word.digit(0) >> 31 == 1,
            Rule::Rne => nearest_even(place.bit(0), lo_is_odd),
            _ => {
                let bits = bits.unwrap_or(Word::BITS);
                by_definition(Choice::new(rule, bits, negative, lo_is_odd), bits, place, word)
            }
        }
    }
}

/// ν is cut at least 32 bits below the word, and a last 1 stands for whatever follows.
#[inline(never)]
fn by_definition(choice: Choice, bits: u32, place: &Place, word: &mut impl Digits) -> bool {
    if bits == 0 {
        let (digit, sticky) = place.first;
        let halves = 2 * u64::from(digit) + u64::from(sticky);
        return choice.probability(halves as f64 / 2f64.powi(33)) == 1.0;
    }
    let digits = bits.div_ceil(32);
    let cut = (0..=digits).fold(BigInt::ZERO, |high, index| (high << 32) + place.digit(index).0);
    let halves = (cut << 1) + u32::from(place.digit(digits).1);
    let place = BigRational::new(halves, BigInt::from(1) << (32 * digits + 33));
    let word = (0..digits).fold(Word::ZERO, |high, index| (high << 32) | word.digit(index).into());
    choice.rounds_away(&place, word >> (32 * digits - bits))
}

#[cfg(test)]
mod tests {
    use super::{
        super::{exact::Term, random::Given},
        *,
    };
    use crate::Rounding;

    #[test]
    fn the_definition_agrees_with_each_short_cut() {
        let third = Exact::Quotient(Term::new(false, 1, 0), Term::new(false, 3, 0));
        let place = Place { exact: &third, ulp_exponent: 0, first: third.digit(-32) };
        for &rule in Rule::ALL.iter().filter(|rule| rule.is_stochastic()) {
            for bits in [1, 5, 32, 33, 256] {
                let rounding = Rounding::new(rule, bits).unwrap();
                let arithmetic = Arithmetic::new(sr_spec::Format::FP16, rounding);
                let choice = Choice::new(rule, bits, false, false);
                // The thresholds of 1/3 lie beside 0101… and its complement.
                let pattern = Word::from_limbs([0x5555_5555_5555_5555; 4]) >> (Word::BITS - bits);
                let near = [pattern, !pattern].map(|it| [it - Word::ONE, it, it + Word::ONE]);
                for word in near.into_iter().flatten().map(|it| it & Word::ones(bits)) {
                    let given = || Given::new(word, bits);
                    assert_eq!(
                        by_definition(choice, bits, &place, &mut given()),
                        arithmetic.rounds_away(&place, false, false, &mut given()),
                        "{rule}, {bits} bits, {word:#x}"
                    );
                }
            }
        }
    }
}
