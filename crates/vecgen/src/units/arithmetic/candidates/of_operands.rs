//! Candidates for the bins of special values, exponents and partial products.

use sr_spec::Specials;

use super::pool::Pool;
use crate::units::arithmetic::{dyadic::Dyadic, solver::Shape};

impl Pool<'_> {
    pub fn special_values(&mut self) {
        let mut tuples = vec![[0; 3]];
        for (operand, landmarks) in self.unit.landmarks.iter().enumerate() {
            let with_each = |&tuple: &[u32; 3]| {
                landmarks.iter().map(move |&(code, _)| {
                    std::array::from_fn(|it| if it == operand { code } else { tuple[it] })
                })
            };
            tuples = tuples.iter().flat_map(with_each).collect();
        }
        self.found.extend(tuples);

        for (operand, format) in self.operation.formats.iter().enumerate() {
            let quiet = format.min_normal_code() >> 1;
            let bits = (0..format.fraction_bits()).filter(|_| format.specials() == Specials::Ieee);
            for payload in bits.flat_map(|bit| [1 << bit, 1 << bit | quiet]) {
                self.solve(|goals| {
                    let mut operands = goals.solver.draw(Shape::default())?;
                    operands[operand] &= format.sign_mask();
                    operands[operand] |= (format.max_code() + 1) | payload;
                    Some(operands)
                });
            }
        }
    }

    pub fn operand_exponents(&mut self) {
        for (operand, format) in self.operation.formats.iter().enumerate() {
            for lead in format.least_exponent()..=format.max_exponent() {
                let mut shape = Shape::default();
                shape.leads[operand] = Some(lead);
                for (sign, subtracts) in [(0, false), (1, false), (0, true), (1, true)] {
                    self.solve(|goals| {
                        let mut operands = goals.solver.draw(Shape { subtracts, ..shape })?;
                        operands[operand] &= format.magnitude_mask();
                        operands[operand] |= sign * format.sign_mask();
                        Some(operands)
                    });
                }
            }
        }
    }

    /// A low partial product shows only where the result is within its weight of a turning point.
    pub fn partial_products(&mut self) {
        let ([a, b, ..], true) = (&self.operation.formats[..], self.operation.has_product()) else {
            return;
        };
        let gap = self.operation.op.is_sum().then_some(2).filter(|_| self.unit.near_gaps[1] >= 2);
        for width in 0..self.operation.width(0) {
            for turn in 0..if width < 4 { 32 } else { 12 } {
                self.solve(|goals| {
                    let subtracts = goals.solver.noise.one_in(2);
                    goals.tail(Shape { gap, subtracts, ..Shape::default() }, |goals, lead| {
                        let (cut, point) = goals.turning_point(lead);
                        let last =
                            lead - goals.unit.operation.width(0) + goals.solver.between(1, 2);
                        let units = goals.solver.texture(width) as i128 + turn % 2;
                        (cut, point + Dyadic { units, last }.negated_if(turn % 2 == 1))
                    })
                });
            }
        }
        for zeros_of_a in 0..=a.fraction_bits() as i32 {
            for zeros_of_b in 0..=b.fraction_bits() as i32 {
                let lead = |format: &sr_spec::Format, zeros| {
                    (zeros > 0).then(|| format.min_exponent() - zeros)
                };
                let leads = [lead(a, zeros_of_a), lead(b, zeros_of_b), None];
                self.draw(Shape { leads, ..Shape::default() }, 2);
                // A product this small shows only beside a zero, or as a borrow.
                self.solve(|goals| {
                    let [a, b, _] = goals.solver.draw(Shape { leads, ..Shape::default() })?;
                    Some([a, b, 0])
                });
                self.draw(Shape { leads, subtracts: true, ..Shape::default() }, 1);
            }
        }
    }
}
