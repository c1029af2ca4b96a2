//! The random suite.
//!
//! Uniform operands nearly all overflow, vanish or lie too far apart to meet. So each vector draws
//! the exponent of its result and the gap between its terms, and the operands follow from those. It
//! uses one word for that and one for each operand, so it can be made without those before it.
//! Nothing branches on a drawn bit, so the compiler makes many vectors at once.
//!
//! Files depend on every detail here: the same seed must give the same bytes for ever.

use multiversion::multiversion;
use sr_spec::{Batch, Format, Operator, transpose::deal};

use super::{operation::exponents, unit::Unit};
use crate::plan::{Error, LaneWiring, Source, Stream, draw_random_field};

/// A little-endian word.
type Bytes = [u8; 4];

/// One vector in so many has its word moved to within two of its threshold.
const NEAR_THRESHOLD: u32 = 64;

pub(super) struct Random {
    unit: Unit,
    seed: u64,
    ranges: Ranges,
    wirings: Vec<LaneWiring>,
}

impl Random {
    pub fn new(unit: Unit, seed: u64) -> Self {
        Self { ranges: Ranges::new(&unit), wirings: LaneWiring::all(&unit.spec), unit, seed }
    }
}

impl Source for Random {
    fn count(&self) -> Option<u64> {
        None
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let (count, operands) = (batch.len(), self.unit.operation.formats.len());
        let words = |stream: Stream| stream.words(self.seed, first, count, 1);
        let general = words(Stream::Operands);
        let [mut a, mut b, mut c] = [0, 1, 2].map(|index| {
            if index < operands { words(Stream::Operand(index)) } else { vec![[0; 4]; count] }
        });
        draw_operands(self.ranges, self.unit.operation.op, &general, &mut a, &mut b, &mut c);
        for (column, codes) in batch.columns_mut()[..operands].chunks_mut(1).zip([&a, &b, &c]) {
            deal(codes, column);
        }
        if self.unit.spec.bits() == 0 {
            return Ok(());
        }
        draw_random_field(self.seed, first, batch);
        // Few lines of 16 have such a vector, and the others are passed over at once.
        let is_near = |word: &Bytes| u32::from_le_bytes(*word).is_multiple_of(NEAR_THRESHOLD);
        let lines = general.chunks(16).zip((0..).step_by(16));
        let lines =
            lines.filter(|(line, _)| line.iter().fold(false, |any, word| any | is_near(word)));
        let vectors = lines.flat_map(|(line, first)| line.iter().zip(first..));
        for (&word, index) in vectors.filter(|(word, _)| is_near(word)) {
            let [word, codes @ ..] = [word, a[index], b[index], c[index]].map(u32::from_le_bytes);
            if let Some(threshold) = self.unit.response(codes).threshold() {
                let word = threshold + (word / NEAR_THRESHOLD % 4).into() - 2_u32.into();
                self.wirings[0].set(batch.field_mut(operands), index, word);
            }
        }
        Ok(())
    }
}

/// Turns the words in `a`, `b` and `c` into operands.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn draw_operands(
    ranges: Ranges,
    op: Operator,
    general: &[Bytes],
    a: &mut [Bytes],
    b: &mut [Bytes],
    c: &mut [Bytes],
) {
    macro_rules! each {
        ($product:literal, $sum:literal) => {
            for (((&general, a), b), c) in general.iter().zip(a).zip(b).zip(c) {
                let word = u32::from_le_bytes;
                let (choices, words) = (Choices(word(general)), [word(*a), word(*b), word(*c)]);
                let codes = ranges.operands::<$product, $sum>(choices, words);
                (*a, *b, *c) =
                    (codes[0].to_le_bytes(), codes[1].to_le_bytes(), codes[2].to_le_bytes());
            }
        };
    }
    match op {
        Operator::Mul => each!(true, false),
        Operator::Fma => each!(true, true),
        Operator::Add | Operator::Sub => each!(false, true),
    }
}

/// Choices that follow from one word of the stream, by a congruential generator.
struct Choices(u32);

impl Choices {
    /// A number from `least` to `greatest`; `least` if there is none.
    #[inline(always)]
    fn between(&mut self, [least, greatest]: [i32; 2]) -> i32 {
        self.0 = self.0.wrapping_mul(0xadb4_a92d).wrapping_add(1);
        least + (((self.0 >> 16) * (greatest - least + 1).max(1) as u32) >> 16) as i32
    }

    #[inline(always)]
    fn below(&mut self, bound: i32) -> i32 {
        self.between([0, bound - 1])
    }
}

#[inline(always)]
fn pick<T>(condition: bool, then: T, otherwise: T) -> T {
    std::hint::select_unpredictable(condition, then, otherwise)
}

/// The ranges that the exponents are drawn from.
#[derive(Clone, Copy)]
struct Ranges {
    operands: [Operand; 3],
    /// The exponents of each term.
    terms: [[i32; 2]; 2],
    gaps: [i32; 2],
    /// The target's normal exponents.
    normal: [i32; 2],
    precision: i32,
    /// How far below a result's leading one a bit can still change it.
    seen: i32,
    /// The width of the wider term.
    widest: i32,
}

impl Ranges {
    fn new(Unit { operation, spec, .. }: &Unit) -> Self {
        let (target, formats) = (operation.target, &operation.formats);
        Self {
            operands: [0, 1, formats.len() - 1].map(|index| Operand::new(formats[index])),
            terms: [0, usize::from(operation.op.is_sum())].map(|term| operation.exponents(term)),
            gaps: operation.gaps(),
            normal: [target.min_exponent(), target.max_exponent()],
            precision: target.precision() as i32,
            seen: (target.precision() + spec.bits()) as i32 + 2,
            widest: operation.widest(),
        }
    }

    /// The exponent of the larger term.
    #[inline(always)]
    fn larger(&self, choices: &mut Choices) -> i32 {
        let (region, [min, max]) = (choices.below(16), self.normal);
        let of = |whole, vanishing, subnormal, overflowing, normal| {
            let high = pick(region == 4, overflowing, normal);
            pick(region < 2, pick(region == 0, whole, vanishing), pick(region < 4, subnormal, high))
        };
        choices.between([
            of(self.terms[0][0], min - self.seen, min - self.precision, max - 1, min),
            of(self.terms[0][1], min, min + 1, max + 1, max),
        ])
    }

    /// The gap between the terms. It is as near to 0 as it can be where `kind` is 0.
    #[inline(always)]
    fn gap(&self, kind: i32, choices: &mut Choices) -> i32 {
        let far = pick(kind == 5, self.seen, pick(kind == 6, self.seen + self.widest, i32::MAX));
        let reach = pick(kind < 2, 2 * kind, pick(kind < 5, self.widest, far));
        choices.between([self.gaps[0].max(-reach), self.gaps[1].min(reach)])
    }

    #[inline(always)]
    fn operands<const PRODUCT: bool, const SUM: bool>(
        &self,
        mut choices: Choices,
        words: [u32; 3],
    ) -> [u32; 3] {
        let ([a, b, last], [first, second]) = (&self.operands, self.terms);
        let (larger, kind) = (self.larger(&mut choices), choices.below(8));
        let gap = self.gap(kind, &mut choices);
        // The gap stands, and the result moves if a term would leave its range.
        let exponent = (larger + gap.min(0)).min(first[1]).min(second[1] + gap);
        let exponent = exponent.max(first[0]).max(second[0] + gap);

        let [least, greatest] = [exponent - b.exponents[1], exponent - b.exponents[0]];
        let of_a = choices.between([a.exponents[0].max(least), a.exponents[1].min(greatest)]);
        let of_a = if PRODUCT { of_a } else { exponent };
        let factors = [a.draw(of_a, words[0]), b.draw(exponent - of_a, words[1])];
        if !SUM {
            return [factors[0], factors[1], 0];
        }
        // In one sum in eight, the second term starts as the first does, so that much may cancel.
        let (mut leading, mut carry) = (a.significand(factors[0]), 0);
        if PRODUCT {
            let high = ((u64::from(leading) * u64::from(b.significand(factors[1]))) >> 32) as u32;
            carry = high >> 31;
            leading = high << (1 - carry);
        }
        let word = words[1 + usize::from(PRODUCT)];
        let own = (1 << choices.between([0, last.fraction_bits as i32])) - 1;
        let fraction = (leading >> (31 - last.fraction_bits)) ^ (word & own);
        let near = last.finite(word, last.normal(exponent + carry as i32, fraction));
        let addend = pick(kind == 0, near, last.draw(exponent - gap, word));
        if PRODUCT { [factors[0], factors[1], addend] } else { [factors[0], addend, 0] }
    }
}

/// The constants of an operand's format.
#[derive(Clone, Copy)]
struct Operand {
    exponents: [i32; 2],
    bias: i32,
    fraction_bits: u32,
    sign: u32,
    zero_sign: u32,
    max: u32,
    /// These two are `max` in a format that lacks them.
    infinity: u32,
    nan: u32,
    payload: u32,
}

impl Operand {
    fn new(format: Format) -> Self {
        let (max, sign) = (format.max_code(), format.sign_mask());
        let has_payload = format.magnitude_mask() - max >= 2;
        Self {
            exponents: exponents(format),
            bias: format.bias(),
            fraction_bits: format.fraction_bits(),
            sign,
            zero_sign: if format.has_negative_zero() { sign } else { 0 },
            max,
            infinity: format.infinity_code().unwrap_or(max),
            nan: if has_payload { max + 1 } else { format.nan_code().unwrap_or(max) },
            payload: if has_payload { format.min_normal_code() - 1 } else { 0 },
        }
    }

    #[inline(always)]
    fn fraction(&self, bits: u32) -> u32 {
        bits & ((1 << self.fraction_bits) - 1)
    }

    /// The significand of a normal code, with its leading one in bit 31.
    #[inline(always)]
    fn significand(&self, code: u32) -> u32 {
        1 << 31 | code << (31 - self.fraction_bits)
    }

    #[inline(always)]
    fn normal(&self, exponent: i32, fraction: u32) -> u32 {
        let field = (exponent.max(self.exponents[0]).min(self.exponents[1]) + self.bias) as u32;
        (field << self.fraction_bits | self.fraction(fraction)).min(self.max)
    }

    /// `magnitude`, negative if the top bit of `word` is set.
    #[inline(always)]
    fn finite(&self, word: u32, magnitude: u32) -> u32 {
        magnitude | pick(word >> 31 == 1, pick(magnitude == 0, self.zero_sign, self.sign), 0)
    }

    /// Of 64 operands, three are subnormal, and one each is zero, infinite and NaN. One fraction in
    /// eight ends in a run of zeros, and one in eight in a run of ones.
    #[inline(always)]
    fn draw(&self, exponent: i32, word: u32) -> u32 {
        let mut choices = Choices(word);
        let (both, length) = (choices.below(64 * 8), choices.below(self.fraction_bits as i32));
        let (class, ending, run) = (both >> 3, both & 7, (2 << length) - 1);
        let fraction = pick(ending == 0, word & !run, pick(ending == 1, word | run, word));
        let subnormal = (self.fraction(word) >> length).min(self.max);
        let special = pick(class == 1, self.infinity, self.nan | word & self.payload);
        let rare = pick(class == 0, 0, pick(class < 3, special, subnormal));
        self.finite(word, pick(class < 6, rare, self.normal(exponent, fraction)))
    }
}
