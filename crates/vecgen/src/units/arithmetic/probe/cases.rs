//! The operands of the probes.

use super::place::{Base, Placer};
use crate::units::arithmetic::{
    dyadic::Dyadic,
    landmark::landmarks,
    operation::{Operands, encode},
    solver::Shape,
};

impl Placer<'_> {
    /// Each pair of landmarks, and the gaps at the ends of the target's range.
    pub fn corners(&mut self) -> Vec<(Operands, String)> {
        let operation = self.0.operation;
        let marks: Vec<_> = operation.formats.iter().map(|&format| landmarks(format)).collect();
        let one = |operand: usize| encode(operation.formats[operand], Dyadic::power(0));
        let base = [0, 1, 2].map(|it| if it < marks.len() { one(it).unwrap_or(1) } else { 0 });
        let mut inputs = Vec::new();
        for (first, second) in [(0, 1), (0, 2)].into_iter().filter(|pair| pair.1 < marks.len()) {
            for (one, other) in
                marks[first].iter().flat_map(|a| marks[second].iter().map(move |b| (a, b)))
            {
                let mut operands = base;
                (operands[first], operands[second]) = (one.0, other.0);
                inputs.push((operands, format!("{} and {}", one.1, other.1)));
            }
        }
        inputs.extend(self.edges(&[0, 1, 2, 3]));
        inputs
    }

    /// So many quarters of the way through the gaps at the ends of the range.
    pub fn edges(&mut self, quarters: &[i128]) -> Vec<(Operands, String)> {
        let target = self.0.operation.target;
        let gaps = [
            (0, "below the least subnormal"),
            (1, "just above the least subnormal"),
            (target.min_normal_code() - 1, "just below the least normal"),
            (target.max_code(), "just above the largest value"),
        ];
        let mut inputs = Vec::new();
        for ((code, purpose), &quarter) in
            gaps.iter().flat_map(|gap| quarters.iter().map(move |it| (gap, it)))
        {
            let (units, last) = target.magnitude(*code);
            let parts =
                [Dyadic { units: units.into(), last }, Dyadic { units: quarter, last: last - 2 }];
            for negative in [false, true] {
                let operands = self.sum_of(parts.map(|part| part.negated_if(negative)), false);
                inputs.extend(operands.map(|operands| (operands, (*purpose).to_owned())));
            }
        }
        inputs
    }

    /// The places ±2^−k and ±1.5·2^−k, from each of `bases`.
    pub fn places(&mut self, depth: i32, bases: &[Base]) -> Vec<(Operands, String)> {
        let mut inputs = Vec::new();
        for (k, base) in (1..=depth).flat_map(|k| bases.iter().map(move |&it| (k, it))) {
            for (units, purpose) in [
                (2, "r reaches"),
                (3, "the rule sees"),
                (-2, "a borrow comes from"),
                (-3, "a borrow comes from"),
            ] {
                let operands = self.at(Dyadic { units, last: -k - 1 }, base);
                inputs.extend(operands.map(|it| (it, format!("whether {purpose} place {k}"))));
            }
        }
        inputs
    }

    /// The places ±2^−j·(1 ± 2^−i) and ±2^−j·(1 + 3·2^−i).
    pub fn pairs(&mut self, depth: i32) -> Vec<(Operands, String)> {
        let (mut inputs, operation) = (Vec::new(), self.0.operation);
        let width = operation.width(0).max(operation.width(1)).min(24);
        for (j, i) in (0..=depth).flat_map(|j| (1..=width).map(move |i| (j, i))) {
            for (sign, step) in [(1, -1), (-1, 1), (1, 1), (-1, -1), (1, 3), (-1, 3)] {
                let place = Dyadic { units: sign * ((1 << i) + step), last: -j - i };
                let purpose = format!("whether place {} is rounded into place {j}", j + i);
                inputs.extend(
                    self.at(place, [Base::Even, Base::Odd][i as usize % 2]).map(|it| (it, purpose)),
                );
            }
        }
        inputs
    }

    /// An inexact result in each binade of each operand.
    pub fn binades(&mut self) -> Vec<(Operands, String)> {
        let mut inputs = Vec::new();
        for (operand, format) in self.0.operation.formats.iter().enumerate() {
            for lead in format.least_exponent()..=format.max_exponent() {
                let mut shape = Shape { subtracts: lead % 2 == 0, ..Shape::default() };
                shape.leads[operand] = Some(lead);
                let name = self.0.operation.op.operands()[operand];
                inputs.extend(
                    self.0.draw(shape).map(|it| (it, format!("{name} at exponent {lead}"))),
                );
            }
        }
        inputs
    }
}
