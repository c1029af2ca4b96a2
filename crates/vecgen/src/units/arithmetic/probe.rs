//! Probes: operands, fixed in advance, whose results tell what an unknown unit does.
//!
//! They depend only on the operation, the formats and the width of `r`. Most are a large term that
//! the target holds exactly, and a small one at a known place ν of its last gap:
//!
//! | to find | the small term | because |
//! |---|---|---|
//! | r, the rule | +2^−k, +1.5·2^−k | the greatest word rounds it away only if r reaches k |
//! | the wiring | +2^−k, with one bit of `r` changed | as for a converter |
//! | `window` | −2^−k | it borrows under the least word, until the window cuts it off |
//! | `via` | ±2^−j·(1 ± 2^−i) | a first rounding moves it onto 2^−j, where a window would not |

use std::collections::HashSet;

use sr_spec::{Op, Word};

use super::{
    dyadic::Dyadic,
    landmark::landmarks,
    operation::{Operands, Operation, encode},
    solver::{Shape, Solver},
};
use crate::plan::Noise;

/// Operands, the field `r`, and what they are for.
type Probe = (Operands, Word, String);

const MOST_PROBES: usize = 20_000;
/// Seeing bit k of a hidden word takes some 40·2^k repeats, which puts lower bits out of reach.
const DEEPEST_HIDDEN_BIT: i32 = 16;
/// No format has a last place further under the target's than this.
const DEEPEST_VIA: i32 = 54;

/// The probes for a unit whose field `r` has `r_bits`, the most telling first.
pub(super) fn probe(operation: &Operation, r_bits: u32) -> Vec<Probe> {
    let (mut prober, ones) = (Prober::new(operation), Word::ones(r_bits));
    let depth = r_bits as i32 + 1;
    let mut inputs = prober.corners();
    inputs.extend(prober.places(depth.max(DEEPEST_VIA), 0..4));
    inputs.extend(prober.pairs(depth.min(DEEPEST_VIA)));
    inputs.extend(prober.binades());
    let extremes = |(operands, purpose): (Operands, String)| {
        [Word::ZERO, ones].map(|r| (operands, r, purpose.clone()))
    };
    let places = (1..depth).filter_map(|k| prober.at(Dyadic::power(-k), 0));
    let wiring = places.flat_map(|operands| {
        let words =
            (0..r_bits).flat_map(|bit| [Word::ZERO, ones].map(|r| (bit, r ^ Word::ONE << bit)));
        words.map(move |(bit, r)| (operands, r, format!("the weight of r[{bit}]")))
    });
    let (mut seen, all) = (HashSet::new(), inputs.into_iter().flat_map(extremes).chain(wiring));
    all.filter(|&(operands, r, _)| seen.insert((operands, r))).take(MOST_PROBES).collect()
}

/// Operands to give again and again, to a unit whose random word is hidden.
pub(super) fn repeated(operation: &Operation) -> Vec<Probe> {
    let (mut prober, mut seen) = (Prober::new(operation), HashSet::new());
    let mut inputs = prober.places(DEEPEST_HIDDEN_BIT, 0..1);
    inputs.extend(prober.at(Dyadic::default(), 0).map(|it| (it, "an exact result".to_owned())));
    inputs.extend(prober.edges(&[2]));
    let distinct = inputs.into_iter().filter(|&(operands, _)| seen.insert(operands));
    distinct.map(|(operands, purpose)| (operands, Word::ZERO, purpose)).collect()
}

struct Prober<'a>(Solver<'a>);

impl<'a> Prober<'a> {
    fn new(operation: &'a Operation) -> Self {
        Self(Solver { operation, noise: Noise::new(0), prefers_positive: true })
    }

    /// Each pair of landmarks, and the gaps at the ends of the target's range.
    fn corners(&mut self) -> Vec<(Operands, String)> {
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
    fn edges(&mut self, quarters: &[i128]) -> Vec<(Operands, String)> {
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

    /// The places ±2^−k, a half more, and a little less, in each of some `variants`.
    fn places(&mut self, depth: i32, variants: std::ops::Range<u32>) -> Vec<(Operands, String)> {
        let mut inputs = Vec::new();
        for (k, variant) in (1..=depth).flat_map(|k| variants.clone().map(move |it| (k, it))) {
            for (units, purpose) in [
                (2, "r reaches"),
                (3, "the rule sees"),
                (-2, "a borrow comes from"),
                (-3, "a borrow comes from"),
            ] {
                let operands = self.at(Dyadic { units, last: -k - 1 }, variant);
                inputs.extend(operands.map(|it| (it, format!("whether {purpose} place {k}"))));
            }
        }
        inputs
    }

    /// The places ±2^−j·(1 ± 2^−i).
    fn pairs(&mut self, depth: i32) -> Vec<(Operands, String)> {
        let (mut inputs, operation) = (Vec::new(), self.0.operation);
        let width = operation.width(0).max(operation.width(1)).min(24);
        for (j, i) in (0..=depth).flat_map(|j| (1..=width).map(move |i| (j, i))) {
            for (sign, step) in [(1, -1), (-1, 1), (1, 1), (-1, -1)] {
                let place = Dyadic { units: sign * ((1 << i) + step), last: -j - i };
                let purpose = format!("whether place {} is rounded into place {j}", j + i);
                inputs.extend(self.at(place, (i % 2) as u32).map(|it| (it, purpose)));
            }
        }
        inputs
    }

    /// An inexact result in each binade of each operand.
    fn binades(&mut self) -> Vec<(Operands, String)> {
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

    /// Operands whose result lies `place` gaps from a value of the target. Bit 0 of `variant` makes
    /// that value's code odd, and bit 1 makes it negative and swaps the terms.
    fn at(&mut self, place: Dyadic, variant: u32) -> Option<Operands> {
        let (operation, is_mirrored) = (self.0.operation, variant & 2 != 0);
        let (target, fraction_bits) = (operation.target, operation.target.fraction_bits() as i32);
        // Halfway through a binade, so that the result stays in it. The highest leaves most room.
        let units = (3 << fraction_bits >> 1) ^ i128::from(variant & 1 != 0 && fraction_bits > 1);
        let by_terms = (target.min_exponent()
            ..target.max_exponent().max(target.min_exponent() + 1))
            .rev()
            .find_map(|lead| {
                let last = lead - fraction_bits;
                let parts = [Dyadic { units, last }, Dyadic { last: place.last + last, ..place }];
                operation
                    .op
                    .is_sum()
                    .then(|| self.sum_of(parts.map(|it| it.negated_if(is_mirrored)), is_mirrored))?
            });
        let attempts =
            if operation.has_product() && -place.last < operation.width(0) { 8 } else { 0 };
        by_terms.or_else(|| {
            (0..attempts).find_map(|_| {
                let mut operands =
                    self.0.draw(Shape { negative: Some(is_mirrored), ..Shape::default() })?;
                let last = operation.last_place(operation.sum(operands).lead());
                let tail = Dyadic { last: place.last + last, ..place };
                self.0.set_tail(&mut operands, last, tail).then_some(operands)
            })
        })
    }

    /// Operands whose terms are `parts`, in that order if they fit and `is_swapped` is not set. A
    /// product alone is their sum.
    fn sum_of(&mut self, parts: [Dyadic; 2], is_swapped: bool) -> Option<Operands> {
        let Operation { op, formats, .. } = self.0.operation;
        let product = |value: Dyadic| {
            // One factor is a power of two, as near to 1 as will do.
            let most = formats[1].max_exponent().max(-formats[1].least_exponent());
            (0..=most).flat_map(|it| [it, -it]).find_map(|power| {
                let rest = Dyadic { last: value.last - power, ..value };
                Some([encode(formats[0], rest)?, encode(formats[1], Dyadic::power(power))?])
            })
        };
        let in_order = |[first, second]: [Dyadic; 2]| match op {
            Op::Mul => product(first + second).map(|[a, b]| [a, b, 0]),
            Op::Fma => {
                encode(formats[2], second).and_then(|c| product(first).map(|[a, b]| [a, b, c]))
            }
            _ => Some([
                encode(formats[0], first)?,
                encode(formats[1], second.negated_if(*op == Op::Sub))?,
                0,
            ]),
        };
        let orders = [parts, [parts[1], parts[0]]];
        in_order(orders[usize::from(is_swapped)])
            .or_else(|| in_order(orders[usize::from(!is_swapped)]))
    }
}
