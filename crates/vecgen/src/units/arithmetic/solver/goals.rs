//! The things that operands can be asked to do. Each gives `None` if no attempt does it.

use std::ops::Range;

use sr_spec::Rule;

use super::{
    draw::{Shape, Solver},
    mould::Digit,
};
use crate::{
    plan::Noise,
    units::arithmetic::{
        dyadic::{Dyadic, ones},
        operation::Operands,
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

    /// A result that lies the weight of one bit of a term above a turning point, or below it. The
    /// bit above the cut is `parity`, if that is given.
    pub fn beside_turning_point(
        &mut self,
        shape: Shape,
        (term, bit): (usize, i32),
        is_below: bool,
        parity: Option<bool>,
    ) -> Option<Operands> {
        self.attempt(shape, |goals, operands| {
            let operation = &goals.unit.operation;
            let (cut, point) = goals.turning_point(operation.sum(*operands).lead());
            let step = Dyadic::power(operation.term(*operands, term).last + bit);
            let odd = Dyadic { units: (parity == Some(true)).into(), last: cut };
            let tail = odd + point + step.negated_if(is_below);
            goals.solver.set_tail(operands, cut + i32::from(parity.is_some()), tail)
        })
    }

    /// A cut, and the tail under it at which the rule changes its mind.
    pub fn turning_point(&mut self, lead: i32) -> (i32, Dyadic) {
        let (unit, rule) = (self.unit, self.unit.spec.rule());
        let is_equal = rule == Rule::SrEqual;
        let floor = if is_equal { unit.operation.last_place(lead) } else { unit.floor(lead) };
        let is_halfway = matches!(rule, Rule::SrB | Rule::SrC | Rule::Rne | Rule::Rna);
        let point = if is_halfway { Dyadic::power(floor - 1) } else { Dyadic::default() };
        match unit.via_place(lead) {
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
                |operands| unit.operation.last_place(unit.operation.sum(operands).lead());
            let (cut, terms) = (last_place(*operands), unit.operation.terms(*operands));
            solver.mould(operands, smaller, 1 << bit, ones(cut - terms[smaller].last));
            solver.mould(operands, 1 - smaller, 0, ones(cut - terms[1 - smaller].last));
            let terms = unit.operation.terms(*operands).map(|it| it.below(last_place(*operands)));
            terms[smaller].lone_bit() == Some(terms[smaller].last + bit)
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
        let carry = self.unit.operation.has_product() && self.solver.noise.one_in(2);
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
            let leads = |operands| unit.operation.terms(operands).map(Dyadic::lead);
            let before = leads(*operands);
            let is_tie = before[0] == before[1] && solver.noise.one_in(2);
            let larger = usize::from(before[1] > before[0] || is_tie);
            let digits = digits([before[larger], before[1 - larger]]);
            solver.set_digits(operands, larger, &digits) && leads(*operands) == before
        })
    }

    fn attempt(
        &mut self,
        shape: Shape,
        mut mould: impl FnMut(&mut Self, &mut Operands) -> bool,
    ) -> Option<Operands> {
        for _ in 0..ATTEMPTS {
            let mut operands = self.solver.draw(shape)?;
            if mould(self, &mut operands) {
                return Some(operands);
            }
        }
        None
    }
}
