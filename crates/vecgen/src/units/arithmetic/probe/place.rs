//! Operands whose result lies at a known place in a gap of the target.

use sr_spec::Op;

use crate::{
    plan::Noise,
    units::arithmetic::{
        dyadic::Dyadic,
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
    /// One that the sum reaches by a carry, so that its gap is twice the larger term's. Only then
    /// does a window of p + r places leave a bit under the word, on which the rules differ.
    Carried,
}

pub(super) struct Placer<'a>(pub Solver<'a>);

impl<'a> Placer<'a> {
    pub fn new(operation: &'a Operation) -> Self {
        Self(Solver { operation, noise: Noise::new(0), prefers_positive: true })
    }

    /// Operands whose result lies `place` gaps from `base`.
    pub fn at(&mut self, place: Dyadic, base: Base) -> Option<Operands> {
        self.by_terms(place, base).or_else(|| self.by_factors(place, base))
    }

    /// The base is one term, and the place the other. The highest binade leaves most room.
    fn by_terms(&self, place: Dyadic, base: Base) -> Option<Operands> {
        let Operation { op, target, .. } = self.0.operation;
        let (fraction_bits, is_mirrored) = (target.fraction_bits() as i32, base == Base::Mirrored);
        let (units, small) = match base {
            Base::Carried => {
                let steps = Dyadic { units: if place.is_negative() { 3 } else { 1 }, last: 0 };
                ((2 << fraction_bits) - 1, steps + Dyadic { last: place.last + 1, ..place })
            }
            Base::Even => (3 << fraction_bits >> 1, place),
            _ => ((3 << fraction_bits >> 1) ^ i128::from(fraction_bits > 1), place),
        };
        let [least, greatest] = exponents(*target);
        let leads = (least..greatest.max(least + 1)).rev().filter(|_| op.is_sum());
        leads.map(|lead| lead - fraction_bits).find_map(|last| {
            let parts = [Dyadic { units, last }, Dyadic { last: small.last + last, ..small }];
            self.sum_of(parts.map(|part| part.negated_if(is_mirrored)), is_mirrored)
        })
    }

    /// Any product whose low bits are the place.
    fn by_factors(&mut self, place: Dyadic, base: Base) -> Option<Operands> {
        let operation = self.0.operation;
        let fits = operation.has_product() && -place.last < operation.width(0);
        let shape = Shape { negative: Some(base == Base::Mirrored), ..Shape::default() };
        (0..if fits { 8 } else { 0 }).find_map(|_| {
            let mut operands = self.0.draw(shape)?;
            let last = operation.last_place(operation.sum(operands).lead());
            let tail = Dyadic { last: place.last + last, ..place };
            self.0.set_tail(&mut operands, last, tail).then_some(operands)
        })
    }

    /// Operands whose terms are `parts`, in that order if they fit and `is_swapped` is not set. A
    /// product alone is their sum.
    pub fn sum_of(&self, parts: [Dyadic; 2], is_swapped: bool) -> Option<Operands> {
        let Operation { op, formats, .. } = self.0.operation;
        let in_order = |[first, second]: [Dyadic; 2]| match op {
            Op::Mul => self.product(first + second, 0),
            Op::Fma => self.product(first, encode(formats[2], second)?),
            _ => {
                let second = second.negated_if(*op == Op::Sub);
                Some([encode(formats[0], first)?, encode(formats[1], second)?, 0])
            }
        };
        let orders = [parts, [parts[1], parts[0]]];
        in_order(orders[usize::from(is_swapped)])
            .or_else(|| in_order(orders[usize::from(!is_swapped)]))
    }

    /// Factors of `value` beside `c`. One is the power of two that best keeps the other normal.
    fn product(&self, value: Dyadic, c: u32) -> Option<Operands> {
        let [a, b] = [0, 1].map(|operand| self.0.operation.formats[operand]);
        let ([least, greatest], lead) = (exponents(a), value.lead());
        let power = (lead - lead.clamp(least, greatest)).clamp(b.least_exponent(), exponents(b)[1]);
        let rest = Dyadic { last: value.last - power, ..value };
        Some([encode(a, rest)?, encode(b, Dyadic::power(power))?, c])
    }
}
