//! The operands of the probes: most give a result at a known place between two values of the target.

use sr_ref::Dyadic;
use sr_spec::Operator;

use crate::{
    plan::Noise,
    units::arithmetic::{
        landmark::landmarks,
        operation::{Operands, Operation, encode, exponents},
        solver::{Shape, Solver},
    },
};

/// The value of the target that a place is counted from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Base {
    /// Halfway through a binade, so that the result stays in it.
    Even,
    /// The code after that.
    Odd,
    /// As `Odd`, but negative, and with the terms the other way round.
    Mirrored,
    /// One that the sum reaches by a carry, so that its ulp is twice the larger term's. Only then
    /// does a window of p + r places leave a bit under the word, on which the rules differ.
    Carried,
}

pub(super) struct Placer<'a> {
    solver: Solver<'a>,
    /// The binades that a base may lie in, highest first: those leave most room under it.
    leads: Vec<i32>,
    /// The operands so far, each with its purpose.
    pub found: Vec<(Operands, String)>,
}

impl<'a> Placer<'a> {
    pub fn new(operation: &'a Operation) -> Self {
        let [least, greatest] = exponents(operation.target);
        let leads = operation.sample(least..=(greatest - 1).max(least)).into_iter().rev().collect();
        Self {
            solver: Solver { operation, noise: Noise::new(0), prefers_positive: true },
            leads,
            found: Vec::new(),
        }
    }

    /// Operands whose result lies `place` ulps from `base`.
    pub fn at(&mut self, place: Dyadic, base: Base) -> Option<Operands> {
        self.by_terms(place, base).or_else(|| self.by_factors(place, base))
    }

    /// Keeps such operands, if there are any.
    pub fn add_at(&mut self, place: Dyadic, base: Base, purpose: String) {
        let operands = self.at(place, base);
        self.found.extend(operands.map(|operands| (operands, purpose)));
    }

    /// The base is one term, and the place the other.
    fn by_terms(&self, place: Dyadic, base: Base) -> Option<Operands> {
        let Operation { op, target, .. } = self.solver.operation;
        let (fraction_bits, is_mirrored) = (target.fraction_bits() as i32, base == Base::Mirrored);
        let (units, small) = match base {
            Base::Carried => {
                let steps = Dyadic { units: if place.is_negative() { 3 } else { 1 }, last: 0 };
                ((2 << fraction_bits) - 1, steps + Dyadic { last: place.last + 1, ..place })
            }
            Base::Even => (3 << fraction_bits >> 1, place),
            _ => ((3 << fraction_bits >> 1) ^ i128::from(fraction_bits > 1), place),
        };
        let leads = self.leads.iter().filter(|_| op.is_sum());
        leads.map(|lead| lead - fraction_bits).find_map(|last| {
            let parts = [Dyadic { units, last }, Dyadic { last: small.last + last, ..small }];
            self.sum_of(parts.map(|part| part.negated_if(is_mirrored)), is_mirrored)
        })
    }

    /// Any product whose low bits are the place.
    fn by_factors(&mut self, place: Dyadic, base: Base) -> Option<Operands> {
        let operation = self.solver.operation;
        let fits = operation.op.has_product() && -place.last < operation.width(0);
        let shape = Shape { negative: Some(base == Base::Mirrored), ..Shape::default() };
        (0..if fits { 8 } else { 0 }).find_map(|_| {
            let mut operands = self.solver.draw(shape)?;
            let last = operation.target.last_place(operation.sum(operands).lead());
            let tail = Dyadic { last: place.last + last, ..place };
            self.solver.set_tail(&mut operands, last, tail).then_some(operands)
        })
    }

    /// Operands whose terms are `parts`, in that order if they fit and `is_swapped` is not set. A
    /// product alone is their sum.
    fn sum_of(&self, parts: [Dyadic; 2], is_swapped: bool) -> Option<Operands> {
        let Operation { op, formats, .. } = self.solver.operation;
        let in_order = |[first, second]: [Dyadic; 2]| match op {
            Operator::Mul => self.product(first + second, 0),
            Operator::Fma => self.product(first, encode(formats[2], second)?),
            Operator::Add | Operator::Sub => {
                let second = second.negated_if(*op == Operator::Sub);
                Some([encode(formats[0], first)?, encode(formats[1], second)?, 0])
            }
        };
        let orders = [parts, [parts[1], parts[0]]];
        in_order(orders[usize::from(is_swapped)])
            .or_else(|| in_order(orders[usize::from(!is_swapped)]))
    }

    /// Factors of `value` beside `c`. One is the power of two that best keeps the other normal.
    fn product(&self, value: Dyadic, c: u32) -> Option<Operands> {
        let [a, b] = [0, 1].map(|operand| self.solver.operation.formats[operand]);
        let ([least, greatest], lead) = (exponents(a), value.lead());
        let power = (lead - lead.clamp(least, greatest)).clamp(b.least_exponent(), exponents(b)[1]);
        let rest = Dyadic { last: value.last - power, ..value };
        Some([encode(a, rest)?, encode(b, Dyadic::power(power))?, c])
    }

    /// Each pair of landmarks, and values at the ends of the target's range.
    pub fn corners(&mut self) {
        let operation = self.solver.operation;
        let marks: Vec<_> = operation.formats.iter().map(|&format| landmarks(format)).collect();
        let one = |operand: usize| encode(operation.formats[operand], Dyadic::power(0));
        let base =
            [0, 1, 2].map(|index| if index < marks.len() { one(index).unwrap_or(1) } else { 0 });
        for (first, second) in [(0, 1), (0, 2)].into_iter().filter(|pair| pair.1 < marks.len()) {
            for (one, other) in
                marks[first].iter().flat_map(|a| marks[second].iter().map(move |b| (a, b)))
            {
                let mut operands = base;
                (operands[first], operands[second]) = (one.0, other.0);
                self.found.push((operands, format!("{} and {}", one.1, other.1)));
            }
        }
        self.edges(&[0, 1, 2, 3]);
    }

    /// So many quarters of an ulp above the values at the ends of the range.
    pub fn edges(&mut self, quarters: &[i128]) {
        let target = self.solver.operation.target;
        let edges = [
            (0, "below the least subnormal"),
            (1, "just above the least subnormal"),
            (target.min_normal_code() - 1, "just below the least normal"),
            (target.max_code(), "just above the largest value"),
        ];
        for ((code, purpose), &quarter) in
            edges.iter().flat_map(|edge| quarters.iter().map(move |quarter| (edge, quarter)))
        {
            let (units, last) = target.magnitude(*code);
            let parts =
                [Dyadic { units: units.into(), last }, Dyadic { units: quarter, last: last - 2 }];
            for negative in [false, true] {
                let operands = self.sum_of(parts.map(|part| part.negated_if(negative)), false);
                self.found.extend(operands.map(|operands| (operands, (*purpose).to_owned())));
            }
        }
    }

    /// The places ±2^−k and ±1.5·2^−k, from each of `bases`.
    pub fn places(&mut self, depth: i32, bases: &[Base]) {
        for (k, base) in (1..=depth).flat_map(|k| bases.iter().map(move |&base| (k, base))) {
            for (units, purpose) in [
                (2, "r reaches"),
                (3, "the rule sees"),
                (-2, "a borrow comes from"),
                (-3, "a borrow comes from"),
            ] {
                self.add_at(
                    Dyadic { units, last: -k - 1 },
                    base,
                    format!("whether {purpose} place {k}"),
                );
            }
        }
    }

    /// The places ±2^−j·(1 ± 2^−i) and ±2^−j·(1 + 3·2^−i).
    pub fn pairs(&mut self, depth: i32) {
        let width = self.solver.operation.widest().min(24);
        for (j, i) in (0..=depth).flat_map(|j| (1..=width).map(move |i| (j, i))) {
            for (sign, step) in [(1, -1), (-1, 1), (1, 1), (-1, -1), (1, 3), (-1, 3)] {
                let place = Dyadic { units: sign * ((1 << i) + step), last: -j - i };
                let purpose = format!("whether place {} is rounded into place {j}", j + i);
                self.add_at(place, [Base::Even, Base::Odd][i as usize % 2], purpose);
            }
        }
    }

    /// An inexact result in each binade of each operand.
    pub fn binades(&mut self) {
        for (operand, format) in self.solver.operation.formats.iter().enumerate() {
            for lead in
                self.solver.operation.sample(format.least_exponent()..=format.max_exponent())
            {
                let mut shape = Shape { subtracts: lead % 2 == 0, ..Shape::default() };
                shape.leads[operand] = Some(lead);
                let name = self.solver.operation.op.op().operands()[operand];
                self.found.extend(
                    self.solver
                        .draw(shape)
                        .map(|operands| (operands, format!("{name} at exponent {lead}"))),
                );
            }
        }
    }
}
