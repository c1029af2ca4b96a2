//! The random suite of a sum of terms. A seed must give the same vectors in every later release.
//!
//! Each lane of each operand takes one word of noise for each of its columns. That gives its sign
//! and its bits. A hash of the top word gives its size: mostly one at which the result is in range
//! and has bits to discard, the larger sizes more often. Now and then the noise is left as it is.

use multiversion::multiversion;
use sr_spec::{Batch, Format, transpose::deal};

use super::unit::Unit;
use crate::plan::{Error, Source, Stream, draw_random_field};

/// Over how many binades the terms of a sum spread.
const SUM_SPREAD: i32 = 12;

pub(super) struct Random {
    seed: u64,
    /// For each operand.
    shapes: Vec<Shape>,
}

#[derive(Clone, Copy)]
struct Shape {
    format: Format,
    /// The highest leading bit.
    top: i32,
    /// How many binades from there down are drawn.
    spread: u32,
    /// Of 65,536 codes, so many are plain noise.
    wild: u32,
}

impl Random {
    pub fn new(unit: &Unit, seed: u64) -> Self {
        let (spec, target) = (&unit.spec, unit.spec.target());
        let is_float_sum = unit.terms.len() > 1 && !target.is_fixed();
        let top = match is_float_sum {
            true => target.max_exponent().min(4),
            false => target.max_exponent() + 1 - spec.terms().ilog2() as i32,
        };
        let spread = if is_float_sum { SUM_SPREAD } else { top - target.least_exponent() + 3 };
        let wild = 4096 / unit.formats.len() as u32;
        let shape = |format: Format, top: i32, spread: i32| {
            let top = top.clamp(format.least_exponent(), format.max_exponent());
            let spread = spread.clamp(1, top - format.least_exponent() + 1) as u32;
            Shape { format, top, spread, wild }
        };
        let mut shapes: Vec<_> =
            spec.operands().iter().map(|&format| shape(format, top, spread)).collect();
        if unit.terms[0].factor.is_some() {
            let [a, b] = [0, 1].map(|operand| spec.operands()[operand]);
            let b_top = shape(b, top - shape(a, top / 2, 1).top, 1).top;
            (shapes[0], shapes[1]) =
                (shape(a, top - b_top, spread / 2), shape(b, b_top, spread / 2));
        }
        Self { seed, shapes }
    }
}

impl Source for Random {
    fn count(&self) -> Option<u64> {
        None
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        for (operand, shape) in self.shapes.iter().enumerate() {
            let words = Stream::Operand(operand).words(
                self.seed,
                first,
                batch.len(),
                batch.field(operand).len(),
            );
            deal(&words, batch.field_mut(operand));
            for lane in
                batch.field_mut(operand).chunks_mut(shape.format.width().div_ceil(32) as usize)
            {
                match lane {
                    [low, high] => {
                        for (low, high) in low.iter_mut().zip(high.iter_mut()) {
                            let code = shape.wide_code(u64::from(*high) << 32 | u64::from(*low));
                            (*low, *high) = (code as u32, (code >> 32) as u32);
                        }
                    }
                    _ => shape_column(*shape, &mut lane[0]),
                }
            }
        }
        draw_random_field(self.seed, first, batch);
        Ok(())
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn shape_column(shape: Shape, column: &mut [u32]) {
    column.iter_mut().for_each(|word| *word = shape.code(*word));
}

impl Shape {
    /// How many binades below the top a code lies; `None` if it is plain noise.
    #[inline(always)]
    fn depth(self, word: u32) -> Option<u32> {
        let hash = word.wrapping_mul(0x9e37_79b1);
        let share = hash >> 24;
        (hash >> 8 & 0xffff >= self.wild).then_some((share * share * self.spread) >> 16)
    }

    /// The exponent field, or in fixed point how many bits of the noise are shifted out.
    #[inline(always)]
    fn size(self, depth: u32) -> u32 {
        let (format, lead) = (self.format, self.top - depth as i32);
        (if format.is_fixed() {
            format.max_exponent() - lead
        } else {
            (lead + format.bias()).max(0)
        }) as u32
    }

    #[inline(always)]
    fn code(self, word: u32) -> u32 {
        let (format, excess) = (self.format, u32::BITS - self.format.width());
        let Some(size) = self.depth(word).map(|depth| self.size(depth)) else {
            return word >> excess;
        };
        match (format.is_fixed(), format.is_signed()) {
            (true, true) => (word as i32 >> size) as u32 >> excess,
            (true, false) => word >> size >> excess,
            (false, _) => {
                let fraction = format.min_normal_code() - 1;
                word >> excess & (format.sign_mask() | fraction) | size << format.fraction_bits()
            }
        }
    }

    fn wide_code(self, word: u64) -> u64 {
        let (format, excess) = (self.format, u64::BITS - self.format.width());
        let depth = self.depth((word >> 32) as u32);
        let Some(size) = depth.map(|depth| self.size(depth)) else { return word >> excess };
        match (format.is_fixed(), format.is_signed()) {
            (true, true) => (word as i64 >> size) as u64 >> excess,
            (true, false) => word >> size >> excess,
            (false, _) => {
                let fraction = (1 << format.fraction_bits()) - 1;
                word & (format.sign_bit() | fraction) | u64::from(size) << format.fraction_bits()
            }
        }
    }
}
