//! The random suite.
//!
//! Uniform operands nearly all overflow, vanish or lie too far apart to meet. So each vector draws
//! the exponent of its result and the gap between its terms, and the operands follow from those. It
//! uses eight words of the stream, whatever it draws, so it can be made without those before it.
//!
//! Files depend on every detail here: the same seed must give the same bytes for ever.

use sr_spec::{Batch, Format};

use super::{
    operation::{Operands, code, exponents},
    unit::Unit,
};
use crate::plan::{Error, Source, Stream, draw_random_field};

pub(super) struct Random {
    pub unit: Unit,
    pub seed: u64,
}

/// Choices that are cut off one word of the stream, one after another.
struct Choices(u32);

impl Choices {
    /// A number from `least` to `greatest`; `least` if there is none.
    fn between(&mut self, least: i32, greatest: i32) -> i32 {
        let product = u64::from(self.0) * (greatest - least + 1).max(1) as u64;
        self.0 = product as u32;
        least + (product >> u32::BITS) as i32
    }

    fn below(&mut self, bound: i32) -> i32 {
        self.between(0, bound - 1)
    }
}

impl Source for Random {
    fn count(&self) -> Option<u64> {
        None
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        draw_random_field(self.seed, first, batch);
        let words = Stream::Operands.words(self.seed, first, batch.len(), 8);
        for (index, words) in words.as_chunks::<8>().0.iter().enumerate() {
            let [general, of_exponents, of_operands @ ..] = words.map(u32::from_le_bytes);
            let mut choices = Choices(general);
            let operands = self.operands(&mut choices, Choices(of_exponents), of_operands);
            self.unit.set_operands(batch, index, operands);
            // One vector in sixteen has its word moved to within two of its threshold.
            if self.unit.spec.bits() > 0
                && choices.below(16) == 0
                && let Some(threshold) = self.unit.response(operands).threshold()
            {
                let word = threshold + (choices.below(4) as u32).into() - 2_u32.into();
                self.unit.set_word(batch, index, word & self.unit.pushes.most);
            }
        }
        Ok(())
    }
}

impl Random {
    fn operands(&self, choices: &mut Choices, mut numbers: Choices, words: [u32; 6]) -> Operands {
        let (operation, target) = (&self.unit.operation, self.unit.operation.target);
        let precision = target.precision() as i32;
        let seen = precision + self.unit.spec.bits() as i32 + 2;
        let [least, greatest] = match choices.below(16) {
            0 => operation.exponents(0),
            1 => [target.min_exponent() - seen, target.min_exponent()],
            2 | 3 => [target.min_exponent() - precision, target.min_exponent() + 1],
            4 => [target.max_exponent() - 1, target.max_exponent() + 1],
            _ => [target.min_exponent(), target.max_exponent()],
        };
        let larger = numbers.between(least, greatest);
        let (kind, widest) = (choices.below(8), operation.width(0).max(operation.width(1)));
        let reach = [0, 2, widest, widest, widest, seen, seen + widest, i32::MAX][kind as usize];
        let [least, greatest] = operation.gaps();
        let gap = numbers.between(least.max(-reach), greatest.min(reach));
        // The gap stands, and the result moves if a term would leave its range.
        let [first, second] =
            [0, usize::from(operation.op.is_sum())].map(|it| operation.exponents(it));
        let exponent = (larger + gap.min(0)).min(first[1]).min(second[1] + gap);
        let exponent = exponent.max(first[0]).max(second[0] + gap);

        let mut wanted = [exponent, exponent - gap, exponent - gap];
        if operation.has_product() {
            let [a, b] = [0, 1].map(|operand| exponents(operation.formats[operand]));
            wanted[0] = numbers.between(a[0].max(exponent - b[1]), a[1].min(exponent - b[0]));
            wanted[1] = exponent - wanted[0];
        }
        let mut operands = [0; 3];
        for (index, &format) in operation.formats.iter().enumerate() {
            let (choices, bits) = (Choices(words[2 * index]), words[2 * index + 1]);
            operands[index] = operand(format, wanted[index], choices, bits);
        }
        // In one sum in eight, the second term starts as the first does, so that much may cancel.
        let first = operation.term(operands, 0);
        if operation.op.is_sum() && kind == 0 && !first.is_zero() {
            let index = operation.factors(1).start;
            let (format, old) = (operation.formats[index], operands[index]);
            let [least, greatest] = exponents(format);
            let exponent = first.lead().clamp(least, greatest);
            let copy = first.bits_from(exponent - format.fraction_bits() as i32) as u32;
            let own = (1 << choices.below(format.precision() as i32)) - 1;
            let exponent = (first.lead() >= least).then_some(exponent);
            operands[index] = code(format, format.is_negative(old), exponent, copy ^ old & own);
        }
        operands
    }
}

/// Of 64 operands, three are subnormal, and one each is zero, infinite and NaN. One fraction in
/// eight ends in a run of zeros, and one in eight in a run of ones.
fn operand(format: Format, exponent: i32, mut choices: Choices, bits: u32) -> u32 {
    let (negative, width) = (choices.below(2) == 1, format.fraction_bits() as i32);
    let run = (1 << choices.between(1, width)) - 1;
    let fraction = match choices.below(8) {
        0 => bits & !run,
        1 => bits | run,
        _ => bits,
    };
    let [least, greatest] = exponents(format);
    let sign = if negative { format.sign_mask() } else { 0 };
    let special = |code: Option<u32>| code.unwrap_or(format.max_code()) | sign;
    match choices.below(64) {
        0 => code(format, negative, None, 0),
        1 => special(format.infinity_code()),
        2 => match format.magnitude_mask() - format.max_code() {
            2.. => special(Some((format.max_code() + 1) | bits & (format.min_normal_code() - 1))),
            _ => special(format.nan_code()),
        },
        3..=5 => code(
            format,
            negative,
            None,
            (fraction & (format.min_normal_code() - 1)) >> choices.below(width),
        ),
        _ => code(format, negative, Some(exponent.clamp(least, greatest)), fraction),
    }
}
