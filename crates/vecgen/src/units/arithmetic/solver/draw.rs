//! Operands of a given shape, with noise in their fractions.

use crate::{
    plan::Noise,
    units::arithmetic::{
        dyadic::ones,
        operation::{Operands, Operation, code, exponents},
    },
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
    pub spills: bool,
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
            .map_or([target.min_exponent() + 1, target.max_exponent() - 2], |it| [it; 2]);
        let [low, high] = wanted.map(|exponent| (exponent + gap.min(0)).clamp(least, greatest));
        let exponent = self.between(low.min(high), high.max(low));

        let mut exponents = [exponent, exponent - gap, 0];
        if self.operation.has_product() {
            let [a, b, _] = ranges;
            let of_a = self.between(a[0].max(exponent - b[1]), a[1].min(exponent - b[0]));
            exponents = [of_a, exponent - of_a, exponent - gap];
        }
        let signs = self.signs(shape, usize::from(gap < 0));
        let mut operands = [0; 3];
        for (index, &format) in formats.iter().enumerate() {
            let zeros = shape.leads[index].map_or(0, |lead| (format.min_exponent() - lead).max(0));
            let width = (format.fraction_bits() as i32 - zeros).max(0);
            let fraction = self.texture(width) as u32 | 1 << width;
            let exponent = (zeros == 0).then_some(exponents[index]);
            operands[index] = code(format, signs[index], exponent, fraction);
        }
        if shape.spills {
            self.spill(&mut operands, shape.subtracts);
        }
        Some(operands)
    }

    fn signs(&mut self, shape: Shape, larger: usize) -> [bool; 3] {
        let odds = if self.prefers_positive { 16 } else { 2 };
        let negative = shape.negative.unwrap_or_else(|| self.noise.one_in(odds));
        let (mut signs, formats) = ([false; 3], &self.operation.formats);
        for term in 0..2 {
            let mut owed = negative != (shape.subtracts && term != larger);
            owed ^= self.operation.is_negative([0; 3], term);
            let signed = self.operation.factors(term).filter(|&it| formats[it].is_signed());
            let signed: Vec<usize> = signed.collect();
            for (place, &operand) in signed.iter().enumerate() {
                signs[operand] = if place + 1 < signed.len() { self.noise.one_in(2) } else { owed };
                owed ^= signs[operand];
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

    /// Up to 64 bits. Even noise seldom has long runs or lone bits, on which carries turn.
    pub fn texture(&mut self, width: i32) -> u128 {
        let (choice, bits) = (self.noise.below(24), self.bits());
        let bits = match choice {
            0 => bits & self.bits() & self.bits(),
            1 => bits | self.bits() | self.bits(),
            2 => bits & self.run(width),
            3 => bits | self.run(width),
            4 => bits & !self.run(width),
            5 => self.run(width),
            6 => !self.run(width),
            7 => bits & !ones(self.between(0, width)),
            8 => bits | !ones(self.between(0, width)),
            9 => bits & ones(self.between(0, width)),
            _ => bits,
        };
        bits & ones(width)
    }

    /// 64 bits of noise.
    pub fn bits(&mut self) -> u128 {
        u128::from(self.noise.bits()) << u32::BITS | u128::from(self.noise.bits())
    }

    fn run(&mut self, width: i32) -> u128 {
        ones(self.between(0, width)) ^ ones(self.between(0, width))
    }
}
