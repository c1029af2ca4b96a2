//! The things that operands can be asked to do. Each gives `None` if no attempt does it.

use std::ops::Range;

use sr_ref::Dyadic;
use sr_spec::Rule;

use super::significands::{Digit, Shape, Solver};
use crate::{
    plan::{Noise, low_bits},
    units::arithmetic::{
        operation::{Operands, encode, shifted},
        unit::Unit,
    },
};

const ATTEMPTS: usize = 8;

pub(crate) struct Goals<'a> {
    pub unit: &'a Unit,
    pub solver: Solver<'a>,
}

impl<'a> Goals<'a> {
    pub fn new(unit: &'a Unit, seed: u64) -> Self {
        let prefers_positive = unit.spec.relu() || !unit.spec.target().is_signed();
        let solver =
            Solver { operation: &unit.operation, noise: Noise::new(seed), prefers_positive };
        Self { unit, solver }
    }

    /// A result whose magnitude is a given tail modulo 2^cut. `tail` gives both, from the position
    /// of the result's leading one.
    pub fn tail(
        &mut self,
        shape: Shape,
        mut tail: impl FnMut(&mut Self, i32) -> (i32, Dyadic),
    ) -> Option<Operands> {
        self.attempt(shape, |goals, operands| {
            let (cut, tail) = tail(goals, goals.unit.operation.sum(*operands).lead());
            goals.solver.set_tail(operands, cut, tail)
        })
    }

    /// A result that lies the weight of one bit of a term above a rounding boundary, or below it. The
    /// bit above the cut is `parity`, if that is given.
    pub fn beside_boundary(
        &mut self,
        shape: Shape,
        (term, bit): (usize, i32),
        is_below: bool,
        parity: Option<bool>,
    ) -> Option<Operands> {
        self.attempt(shape, |goals, operands| {
            let operation = &goals.unit.operation;
            let (cut, point) = goals.rounding_boundary(operation.sum(*operands).lead());
            let step = Dyadic::power(operation.term(*operands, term).last + bit);
            let odd = Dyadic { units: (parity == Some(true)).into(), last: cut };
            let tail = odd + point + step.negated_if(is_below);
            goals.solver.set_tail(operands, cut + i32::from(parity.is_some()), tail)
        })
    }

    /// A cut, and the tail under it at which the rule changes its result.
    pub fn rounding_boundary(&mut self, lead: i32) -> (i32, Dyadic) {
        let (unit, rule) = (self.unit, self.unit.spec.rule());
        let is_equal = rule == Rule::SrEqual;
        let floor = if is_equal {
            unit.operation.target.last_place(lead)
        } else {
            unit.rounder.floor(lead)
        };
        let is_halfway = matches!(rule, Rule::SrB | Rule::SrC | Rule::Rne | Rule::Rna);
        let point = if is_halfway { Dyadic::power(floor - 1) } else { Dyadic::default() };
        match unit.rounder.via_place(lead) {
            Some(place) if place >= floor => (place, Dyadic::power(place - 1)),
            Some(place) => {
                let is_below = !self.solver.noise.one_in(3);
                (floor, point + Dyadic::power(place - 1).negated_if(is_below))
            }
            None => (floor, point),
        }
    }

    /// A smaller term whose only one under the result's last place is `bit`, and a larger with none.
    pub fn lone_bit(&mut self, shape: Shape, smaller: usize, bit: i32) -> Option<Operands> {
        self.attempt(shape, |Self { unit, solver }, operands| {
            let last_place =
                |operands| unit.operation.target.last_place(unit.operation.sum(operands).lead());
            let (cut, terms) = (last_place(*operands), unit.operation.terms(*operands));
            solver.force_bits(operands, smaller, 1 << bit, low_bits(cut - terms[smaller].last));
            solver.force_bits(operands, 1 - smaller, 0, low_bits(cut - terms[1 - smaller].last));
            let terms =
                unit.operation.terms(*operands).map(|term| term.below(last_place(*operands)));
            terms[smaller].single_bit() == Some(terms[smaller].last + bit)
                && terms[1 - smaller].is_zero()
        })
    }

    /// A carry or a borrow over the positions that `span` gives for the larger term's leading one
    /// and the smaller's. It ends at the position after them.
    pub fn chain(
        &mut self,
        shape: Shape,
        span: impl Fn([i32; 2]) -> Range<i32>,
    ) -> Option<Operands> {
        self.digits(shape, |leads| {
            let (Range { start, end }, adds) = (span(leads), !shape.subtracts);
            let passes = if adds { Digit::Unequal } else { Digit::Equal };
            vec![
                (start..start + 1, Digit::Are(adds, true)),
                (start + 1..end, passes),
                (end..end + 1, Digit::Are(!adds, false)),
            ]
        })
    }

    /// A subtraction whose terms first differ `first` places under the larger's leading one. A
    /// borrow then clears `run` bits, and the next difference lies `distance` lower.
    pub fn anticipation(&mut self, places: [i32; 3], is_short: bool) -> Option<Operands> {
        let ([first, run, distance], [least, greatest]) = (places, self.unit.near_gaps);
        // The leading ones lie one apart or together, and a product's may be above its exponent.
        let apart = if first > 0 {
            0
        } else if self.solver.noise.one_in(2) {
            1
        } else {
            -1
        };
        let carry = self.unit.operation.op.has_product() && self.solver.noise.one_in(2);
        let gap = Some((apart - i32::from(carry)).max(least).min(greatest));
        let target = self.unit.operation.target;
        let lowest = (target.min_exponent() + first + run + 1).min(target.max_exponent());
        let exponent = Some(self.solver.between(lowest, target.max_exponent()));
        self.digits(Shape { gap, subtracts: true, exponent, ..Shape::default() }, |[top, _]| {
            let (first, next) = (top - first, top - first - run - distance);
            vec![
                (first + 1..top + 1, Digit::Equal),
                (first..first + 1, Digit::Are(true, false)),
                (first - run..first, Digit::Are(false, true)),
                (next + 1..first - run, Digit::Equal),
                (next..next + distance.min(1), Digit::Are(!is_short, is_short)),
            ]
        })
    }

    fn digits(
        &mut self,
        shape: Shape,
        digits: impl Fn([i32; 2]) -> Vec<(Range<i32>, Digit)>,
    ) -> Option<Operands> {
        self.attempt(shape, |Self { unit, solver }, operands| {
            let leads = |operands| unit.operation.terms(operands).map(|term| term.lead());
            let before = leads(*operands);
            let is_tie = before[0] == before[1] && solver.noise.one_in(2);
            let larger = usize::from(before[1] > before[0] || is_tie);
            let digits = digits([before[larger], before[1 - larger]]);
            solver.set_digits(operands, larger, &digits) && leads(*operands) == before
        })
    }

    fn draw_with_carry(&mut self, shape: Shape) -> Option<Operands> {
        let operation = &self.unit.operation;
        let terms = 0..1 + usize::from(operation.op.is_sum());
        let carry_places = |operands| {
            let exponent =
                |term| operation.term(operands, term).last + operation.fraction_bits(term);
            terms.clone().map(|term| operation.sum(operands).lead() - exponent(term)).min()
        };
        let mut draws = (0..2 * ATTEMPTS).map_while(|_| self.solver.draw(shape));
        draws.find(|&operands| {
            shape.carry_places.is_none() || shape.carry_places == carry_places(operands)
        })
    }

    fn attempt(
        &mut self,
        shape: Shape,
        mut force: impl FnMut(&mut Self, &mut Operands) -> bool,
    ) -> Option<Operands> {
        for _ in 0..ATTEMPTS {
            let mut operands = self.draw_with_carry(shape)?;
            if force(self, &mut operands) {
                return Some(operands);
            }
        }
        None
    }

    /// Each route that the operation has. A product alone comes twice, as it may carry.
    pub fn routes(&self) -> Vec<Route> {
        let sums = [(false, 0), (false, -1), (true, 0), (true, 1), (true, 2)];
        let mut routes =
            vec![Route::Alone(0); 1 + usize::from(self.unit.operation.op.has_product())];
        if self.unit.operation.op.is_sum() {
            routes.push(Route::Alone(1));
            routes.extend(sums.map(|(subtracts, depth)| Route::Sum { subtracts, depth }));
        }
        routes
    }

    /// A result that has the bits of `value` from `position` up.
    pub fn result(&mut self, value: Dyadic, position: i32, route: Route) -> Option<Operands> {
        let operation = &self.unit.operation;
        let reach = operation.widest().max(operation.target.precision() as i32) + 4;
        let first = self.solver.between(0, reach - 1);
        (0..reach.max(2 * ATTEMPTS as i32)).find_map(|attempt| {
            // Each distance between the terms is tried.
            let mut operands =
                self.start(value, route, (first + attempt) % reach, attempt % 4 == 3)?;
            self.solver.set_sum(&mut operands, value);
            let ([first, second], sum) = (operation.terms(operands), operation.sum(operands));
            let is_routed = match route {
                Route::Sum { depth, .. } => first.lead().max(second.lead()) - depth == value.lead(),
                Route::Alone(_) => true,
            };
            let is_met = sum.is_negative() == value.is_negative()
                && sum.lead() == value.lead()
                && sum.bits_from(position) == value.bits_from(position);
            (is_met && is_routed).then_some(operands)
        })
    }

    /// A result with its leading one at `lead`, whose magnitude is `tail` modulo 2^`cut`.
    pub fn result_with_tail(
        &mut self,
        lead: i32,
        route: Route,
        cut: i32,
        tail: Dyadic,
    ) -> Option<Operands> {
        (0..ATTEMPTS / 2).find_map(|_| {
            let value = self.value(lead, 24);
            let mut operands = self.result(value, lead, route)?;
            self.solver.set_tail(&mut operands, cut, tail).then_some(operands)
        })
    }

    /// Terms that cancel exactly, with their leading ones at `lead`. `negative` is the first's sign.
    pub fn exact_zero(&mut self, lead: i32, negative: bool) -> Option<Operands> {
        let operation = &self.unit.operation;
        (0..2 * ATTEMPTS).find_map(|attempt| {
            let mut operands = self.term(0, lead, negative, attempt % 2 == 1)?;
            let (first, second) = (operation.term(operands, 0), operation.factors(1).start);
            let format = operation.formats[second];
            let cut = lead.max(format.min_exponent()) - format.fraction_bits() as i32;
            self.solver.force_bits(&mut operands, 0, 0, low_bits(cut - first.last));
            let first = operation.term(operands, 0);
            operands[second] = encode(format, first.negated_if(!operation.is_negative([0; 3], 1)))?;
            (first.lead() == lead).then_some(operands)
        })
    }

    /// A value with its leading one at `lead`, and `width` random bits under that.
    pub fn value(&mut self, lead: i32, width: i32) -> Dyadic {
        let units = (shifted(1, width) | self.solver.random_bits(width)) as i128;
        let odds = if self.solver.prefers_positive { 16 } else { 2 };
        Dyadic { units, last: lead - width }.negated_if(self.solver.noise.one_in(odds))
    }

    /// Operands whose signs and exponents suit a result near `value`, with the terms' leading ones
    /// `apart` unless they are to cancel.
    fn start(
        &mut self,
        value: Dyadic,
        route: Route,
        apart: i32,
        is_subnormal: bool,
    ) -> Option<Operands> {
        let (solver, operation) = (&mut self.solver, &self.unit.operation);
        let (larger, apart, subtracts, depth) = match route {
            Route::Alone(term) => (term, 0, false, 0),
            Route::Sum { subtracts, depth } => {
                let apart = if depth >= 2 { apart % 2 } else { apart };
                (solver.between(0, 1) as usize, apart, subtracts, depth)
            }
        };
        let mut leads = [value.lead() + depth - apart; 2];
        leads[larger] += apart;

        let mut operands = [0; 3];
        for (term, &lead) in leads[..1 + usize::from(operation.op.is_sum())].iter().enumerate() {
            let negative = value.is_negative() != (subtracts && term != larger);
            let drawn = self.term(term, lead, negative, is_subnormal)?;
            let factors = operation.factors(term);
            operands[factors.clone()].copy_from_slice(&drawn[factors]);
        }
        if route == Route::Alone(larger) && operation.op.is_sum() {
            let others = operation.factors(1 - larger);
            let zero = self.solver.between(others.start as i32, others.end as i32 - 1) as usize;
            let format = operation.formats[zero];
            let is_negative = format.has_negative_zero() && self.solver.noise.one_in(2);
            operands[zero] = if is_negative { format.sign_mask() } else { 0 };
        }
        Some(operands)
    }

    /// Operands in which `term` has its leading one at `lead`, or as near as can be.
    fn term(
        &mut self,
        term: usize,
        lead: i32,
        negative: bool,
        is_subnormal: bool,
    ) -> Option<Operands> {
        let (solver, operation) = (&mut self.solver, &self.unit.operation);
        let (mut shape, factors) = (Shape::default(), operation.factors(term));
        if factors.len() == 1 {
            shape.leads[factors.start] = Some(lead);
        } else {
            let total = lead - solver.between(0, 1);
            let [a, b] = [0, 1].map(|operand| operation.formats[operand]);
            let needs_subnormal = is_subnormal || total < operation.exponents(0)[0];
            let [least_a, least_b] = [a, b].map(|format| match needs_subnormal {
                true => format.least_exponent(),
                false => format.min_exponent(),
            });
            let (low, high) =
                (least_a.max(total - b.max_exponent()), a.max_exponent().min(total - least_b));
            let of_a = solver.between(low, high);
            shape.leads = [Some(of_a), Some(total - of_a), None];
        }
        solver.draw(Shape { negative: Some(negative), ..shape })
    }
}

/// How a result is to come about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    /// From this term, beside a zero.
    Alone(usize),
    /// With its leading one so many places under the larger term's; −1 for a carry.
    Sum { subtracts: bool, depth: i32 },
}
