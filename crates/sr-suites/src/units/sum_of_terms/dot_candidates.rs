//! The operands that only a dot product needs. Random rows barely reach them.
//!
//! A small term hides under the rounding of a large one. Each of these makes it show:
//!
//! | the other terms | the small one |
//! |---|---|
//! | cancel | is the whole result |
//! | are a power of two | borrows from it, so that a cut toward zero gives the value below |
//! | are a tie | breaks it |
//!
//! The depths that are tried do not depend on `window`, so that `identify` can use them too.

use std::ops::Range;

use sr_ref::Dyadic;
use sr_spec::Format;

use super::{
    landmarks::landmarks,
    pool::{Job, Pool},
    solver::{Way, toward_zero},
    unit::{Codes, Term},
};

pub(super) const JOBS: [Job; 9] = [
    ("a small term beside large ones", |pool| pool.depths()),
    ("a term at the window's edge", |pool| pool.window_edges()),
    ("small products beside c = 0", |pool| pool.zero_addend()),
    ("a zero product with a huge factor", |pool| pool.odd_factors(0)),
    ("a subnormal factor", |pool| pool.odd_factors(1)),
    ("special values and zeros", |pool| pool.specials()),
    ("a rounding inside the unit", |pool| pool.inner_roundings()),
    ("large terms of one sign", |pool| (0..GROWTH_DRAWS).for_each(|_| pool.growth())),
    ("terms in different positions", |pool| pool.positions()),
];

/// Each term is tried at every depth down to this. The deeper ones are shared out.
const USUAL_DEPTH: i32 = 32;
const MAX_DEPTH: i32 = 260;
const GROWTH_DRAWS: u32 = 1000;

#[derive(Clone, Copy)]
enum Backdrop {
    Cancellation,
    PowerOfTwo,
    Tie,
}
const BACKDROPS: [Backdrop; 3] = [Backdrop::Cancellation, Backdrop::PowerOfTwo, Backdrop::Tie];

impl Pool<'_> {
    fn sum_format(&self) -> Format {
        self.unit().spec.via().unwrap_or(self.unit().spec.target())
    }

    /// The products of the step that adds `term`.
    fn group_of(&self, term: usize) -> Range<usize> {
        let mut groups = self.unit().spec.groups();
        groups.find(|group| group.contains(&(term % self.unit().spec.terms()))).unwrap_or_default()
    }

    /// The other terms of that step, in any order.
    fn companions(&mut self, term: usize) -> Vec<usize> {
        let mut others = self.unit().terms_of(self.group_of(term));
        others.retain(|&other| other != term);
        self.solver.noise.shuffle(&mut others);
        others
    }

    /// An exponent for a large term, such that `small` can lie `depth` places below it and, if the
    /// formats allow, still be a result.
    fn large_lead(&mut self, [large, small]: [usize; 2], depth: i32) -> i32 {
        let ([top, least], [small_top, small_least]) =
            (self.unit().reach(large), self.unit().reach(small));
        let format = self.sum_format();
        let mut range = [least.max(small_least + depth), (top - 1).min(small_top - 1 + depth)];
        let wishes = [
            [least + self.unit().precision(large), i32::MAX],
            [format.min_exponent(), format.max_exponent() - 1],
            [format.min_exponent() + depth, i32::MAX],
        ];
        for [low, high] in wishes {
            let narrowed = [range[0].max(low), range[1].min(high)];
            if narrowed[0] <= narrowed[1] {
                range = narrowed;
            }
        }
        self.solver.between(range[0], range[1])
    }

    /// Sets some of `others` to the backdrop, at 2^`lead`. Gives the sign that the small term needs.
    fn set_backdrop(
        &mut self,
        codes: &mut Codes,
        backdrop: Backdrop,
        lead: i32,
        others: &[usize],
    ) -> bool {
        let negative = self.solver.sign();
        let power = Dyadic::power(lead).negated_if(negative);
        match backdrop {
            Backdrop::Cancellation => {
                let large = self.solver.place(codes, others[0], power, Way::Shift);
                self.solver.absorb(codes, -large, &others[1..]);
                self.solver.sign()
            }
            Backdrop::PowerOfTwo => {
                self.solver.absorb(codes, power, others);
                negative == self.solver.noise.one_in(4)
            }
            Backdrop::Tie => {
                let half_ulp = Dyadic::power(self.sum_format().last_place(lead) - 1);
                self.solver.absorb(codes, power + half_ulp.negated_if(negative), others);
                negative
            }
        }
    }

    /// `term` has its lowest one `depth` places below the greatest exponent.
    fn small_term(&mut self, term: usize, depth: i32, backdrop: Backdrop) {
        let (others, mut codes) = (self.companions(term), self.solver.zeros());
        let Some(&large) = others.first() else { return };
        let lead = self.large_lead([large, term], depth);
        let negative = self.set_backdrop(&mut codes, backdrop, lead, &others);
        let bits = match backdrop {
            Backdrop::Cancellation => {
                self.solver.between(1, depth.min(self.unit().precision(term) / 2))
            }
            Backdrop::PowerOfTwo | Backdrop::Tie => 1,
        };
        let mut small = self.solver.any_value(lead - depth + bits - 1, bits);
        small.units |= 1;
        self.solver.place(&mut codes, term, small.negated_if(negative), Way::Shift);
        self.push(codes);
    }

    /// Terms of one sign and one exponent, with large significands, and one small term. Only such a
    /// sum has ones both in the adder's top bits and in its last, which fills the rounder's input.
    pub fn growth(&mut self) {
        let (unit, mut codes) = (self.unit(), self.solver.zeros());
        let mut terms = unit.terms_of(self.last_group());
        self.solver.noise.shuffle(&mut terms);
        let Some((&small, large @ [first, ..])) = terms.split_first() else { return };
        let depth = self.solver.between(0, unit.spec.window().unwrap_or(24) as i32);
        let (exponent, negative) = (self.large_lead([*first, small], depth), self.solver.sign());
        let count = large.len() - self.solver.between(0, large.len() as i32 / 2) as usize;
        for &term in &large[..count] {
            let Term { slot, factor, .. } = unit.terms[term];
            let share = factor.map_or(exponent, |factor| {
                let [own, other] = [slot, factor].map(|slot| unit.formats[slot]);
                let low = own.min_exponent().max(exponent - other.max_exponent());
                self.solver.between(low, own.max_exponent().min(exponent - other.min_exponent()))
            });
            codes[slot] = self.nearly_two(unit.formats[slot], share, negative);
            if let Some(factor) = factor {
                codes[factor] = self.nearly_two(unit.formats[factor], exponent - share, false);
            }
        }
        self.solver.place_noise(&mut codes, small, exponent - depth);
        self.push(codes);
    }

    /// A code with this exponent, whose significand is at least 1.5.
    fn nearly_two(&mut self, format: Format, exponent: i32, negative: bool) -> u64 {
        let rest = self.solver.any_value(exponent - 1, format.precision() as i32 - 1);
        toward_zero(format, (Dyadic::power(exponent) + rest).negated_if(negative))
    }

    fn depths(&mut self) {
        let ([top, least], count) = (self.unit().spec.exact_range(), self.unit().terms.len());
        for depth in 0..=(top - least).min(MAX_DEPTH) {
            for turn in 0..if depth <= USUAL_DEPTH { count.max(6) } else { 4 } {
                // c, far below and far above, has a turn at every depth.
                let term = if turn == 0 { count - 1 } else { (turn + depth as usize) % count };
                BACKDROPS.into_iter().for_each(|backdrop| self.small_term(term, depth, backdrop));
            }
        }
    }

    fn window_edges(&mut self) {
        let Some(places) = self.unit().spec.window() else { return };
        for term in 0..self.unit().terms.len() {
            for depth in (0..12).map(|turn| places as i32 - turn % 2) {
                BACKDROPS.into_iter().for_each(|backdrop| self.small_term(term, depth, backdrop));
            }
        }
    }

    /// With c = 0 and only tiny products, the window starts wherever a zero is taken to lie.
    fn zero_addend(&mut self) {
        let (format, products) = (self.sum_format(), Vec::from_iter(self.group_of(0)));
        let [_, least] = self.unit().reach(0);
        let lowest = least.max(format.least_exponent() - 3 * USUAL_DEPTH);
        for last in lowest..=format.min_exponent() + USUAL_DEPTH / 2 {
            for backdrop in [BACKDROPS, BACKDROPS].concat() {
                let (mut codes, mut others) = (self.solver.zeros(), products.clone());
                self.solver.noise.shuffle(&mut others);
                let small = others.remove(0);
                let lead = (last + 1).max(format.least_exponent() - self.solver.between(0, 1));
                let negative = match (backdrop, others.is_empty()) {
                    (Backdrop::Cancellation, _) | (_, true) => self.solver.sign(),
                    // Half of the least subnormal is a tie by itself.
                    _ if lead < format.least_exponent() => {
                        !self.set_backdrop(&mut codes, Backdrop::PowerOfTwo, lead, &others)
                    }
                    _ => self.set_backdrop(&mut codes, backdrop, lead, &others),
                };
                self.solver.place(
                    &mut codes,
                    small,
                    Dyadic::power(last).negated_if(negative),
                    Way::Shift,
                );
                self.push(codes);
            }
        }
    }

    /// A factor of the least `rank` times a large one. The product's exponent then says little of
    /// its size, and decides how much of the other terms is left.
    fn odd_factors(&mut self, least_rank: u64) {
        let unit = self.unit();
        for (number, term) in unit.terms.iter().enumerate() {
            let Some(factor) = term.factor else { continue };
            for turn in 0..12 {
                let [odd, large] =
                    if turn % 2 == 0 { [term.slot, factor] } else { [factor, term.slot] };
                let (format, large_format, mut codes) =
                    (unit.formats[odd], unit.formats[large], self.solver.zeros());
                let any_subnormal =
                    self.solver.noise.below(format.min_normal_code() >> (turn / 2 % 3));
                let negative = self.solver.sign() && format.is_signed();
                codes[odd] = format.code_of(negative, least_rank * u64::from(any_subnormal.max(1)));
                let lead = large_format.max_exponent() - self.solver.between(0, turn / 4);
                codes[large] = toward_zero(
                    large_format,
                    self.solver.any_value(lead, large_format.precision() as i32),
                );
                for other in self.companions(number).into_iter().take(1 + turn as usize / 6) {
                    let lead = lead + format.min_exponent() - self.solver.between(2, 14);
                    self.solver.place_noise(&mut codes, other, lead);
                }
                self.push(codes);
            }
        }
    }

    fn specials(&mut self) {
        let unit = self.unit();
        for term in &unit.terms {
            for slot in term.slots() {
                let format = unit.formats[slot];
                for code in landmarks(format)
                    .into_iter()
                    .filter(|&code| !format.split(code).value().is_finite())
                {
                    // Times zero, times one, and times one beside the same in another term.
                    let mut codes = self.solver.zeros();
                    codes[slot] = code;
                    self.push(codes.clone());
                    for other in term.slots().filter(|&other| other != slot) {
                        codes[other] = toward_zero(unit.formats[other], Dyadic::power(0));
                    }
                    self.push(codes.clone());
                    let second = *self.solver.noise.pick(&unit.terms).unwrap_or(term);
                    for slot in second.slots().filter(|_| second != *term) {
                        let format = unit.formats[slot];
                        codes[slot] = format.code_of(
                            self.solver.sign(),
                            format.max_magnitude().wrapping_add(format.has_infinity().into()),
                        );
                    }
                    self.push(codes);
                }
            }
        }
        // Every term is −0, or all but one.
        let mut negative_zeros = self.solver.zeros();
        for term in &unit.terms {
            negative_zeros[term.slot] = unit.formats[term.slot].code_of(true, 0);
        }
        for term in &unit.terms {
            let mut codes = negative_zeros.clone();
            codes[term.slot] = 0;
            self.push(codes);
        }
        self.push(negative_zeros);
    }

    /// Inexact values and ties for each rounding of a product or of an earlier step.
    fn inner_roundings(&mut self) {
        let (spec, mut focus) = (&self.unit().spec, 0);
        for (step, group) in spec.groups().enumerate() {
            let products = group.clone().filter_map(|term| Some((spec.product()?, vec![term])));
            let is_last = step + 1 == spec.groups().len();
            let sum = (!is_last).then(|| (self.sum_format(), self.unit().terms_of(group)));
            for (format, terms) in products.chain(sum) {
                for turn in 0..24 {
                    let codes = self.inexact_in(format, &terms, turn);
                    self.push_for(codes, Some(focus));
                }
                focus += 1;
            }
        }
    }

    fn inexact_in(&mut self, format: Format, terms: &[usize], turn: u32) -> Codes {
        let ([top, least], target) = (self.unit().reach(terms[0]), self.unit().spec.target());
        let highest = top.min(format.max_exponent()).min(target.max_exponent());
        let lead = match turn % 6 {
            0 => format.min_exponent() - 1,
            1 => format.max_exponent().min(top),
            _ => self.solver.between(
                least.max(format.min_exponent()).max(target.min_exponent()).min(highest),
                highest,
            ),
        };
        let last_place = format.last_place(lead);
        let kept = self.solver.any_value(lead, lead - last_place + 1).cut(last_place);
        let tail = self.solver.any_value(
            last_place - 1 - (turn % 2) as i32,
            if turn.is_multiple_of(4) { 1 } else { 12 },
        );
        let value = (kept + tail).negated_if(self.solver.sign());
        let mut codes = self.solver.solve(value, terms, 0);
        if let [product] = *terms {
            self.solver.place(
                &mut codes,
                product,
                value,
                if turn.is_multiple_of(4) { Way::Inverse } else { Way::Quotient },
            );
        }
        codes
    }

    /// Shows which terms share a step: two cancel, and a third is lost if a rounding comes between.
    /// Then all terms have one sign and the most that they can hold, which fills the adder's top bits.
    fn positions(&mut self) {
        let (unit, format) = (self.unit(), self.sum_format());
        let count = unit.terms.len();
        for second in (1..count).flat_map(|second| [second; 16]) {
            let first = self.solver.noise.below(second as u32) as usize;
            let small = self.solver.noise.below(count as u32) as usize;
            let depth = format.precision() as i32 + self.solver.between(-2, 3);
            let (lead, mut codes) = (self.large_lead([first, small], depth), self.solver.zeros());
            let value = self.solver.any_value(lead - depth + 2, 3).negated_if(self.solver.sign());
            self.solver.place(&mut codes, small, value, Way::Shift);
            self.set_backdrop(&mut codes, Backdrop::Cancellation, lead, &[first, second]);
            self.push(codes);
        }
        for filled in (1..=count).flat_map(|filled| [filled; 4]) {
            let (negative, mut codes) = (self.solver.sign(), self.solver.zeros());
            for term in &unit.terms[..filled] {
                for slot in term.slots() {
                    let format = unit.formats[slot];
                    let under_two = Dyadic::power(1) - Dyadic::power(format.last_place(0));
                    codes[slot] =
                        toward_zero(format, under_two.negated_if(negative && slot == term.slot));
                }
            }
            self.push(codes);
        }
    }
}
