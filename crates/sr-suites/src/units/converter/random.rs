//! The random suite.
//!
//! Uniform bit patterns nearly all overflow or vanish, so each input first draws a range of
//! magnitudes, and then a code within it. Each lane uses two words of the stream, whatever it draws,
//! so vector i can be made without those before it. A lane of binary64 uses three.
//!
//! Released files depend on every detail here: the same seed must give the same bytes for ever.

use multiversion::multiversion;
use sr_lists::least;
use sr_ref::Reference;
use sr_spec::{Batch, Format, Spec, transpose::deal};

use super::{
    codes::Codes,
    fields::{R, X},
};
use crate::plan::{Error, LaneWiring, Source, Stream, draw_random_field};

const RANGES: usize = 64;

pub(super) struct Random {
    seed: u64,
    reference: Reference,
    wirings: Vec<LaneWiring>,
    source: Format,
    /// The first code of each range, and its count of codes.
    ranges: [(u64, u64); RANGES],
    /// The same in half the width, which vectorises twice as wide, where the source fits.
    narrow_ranges: [(u32, u32); RANGES],
    /// In sixteenths.
    negative_share: u32,
}

/// A lane's first word, which makes its choices.
#[derive(Clone, Copy)]
struct Choices(u32);

impl Choices {
    fn range(self) -> usize {
        self.0 as usize % RANGES
    }

    fn sign(self) -> u32 {
        self.0 >> 6 & 15
    }

    /// One input in eight ends in a run of zeros, and one in eight in a run of ones. Those make
    /// exact values, ties and long carries.
    fn ending(self) -> u32 {
        self.0 >> 10 & 7
    }

    fn run_length(self, fraction_bits: u32) -> u32 {
        1 + (((self.0 >> 13 & 255) * fraction_bits) >> 8)
    }

    /// One lane in sixteen has its word moved to within two of its threshold.
    fn is_near_threshold(self) -> bool {
        self.0 >> 21 & 15 == 0
    }

    /// 0 to 3, where 2 is the threshold itself.
    fn step(self) -> u32 {
        self.0 >> 25 & 3
    }
}

impl Random {
    pub fn new(spec: &Spec, seed: u64) -> Self {
        let negative_share = if spec.target().is_signed() { 8 } else { 1 };
        let (reference, ranges) = (Reference::new(spec), ranges(spec));
        let wirings = LaneWiring::all(spec);
        let narrow_ranges = ranges.map(|(first, count)| (first as u32, count as u32));
        Self {
            seed,
            reference,
            wirings,
            source: spec.source(),
            ranges,
            narrow_ranges,
            negative_share,
        }
    }

    #[inline(always)]
    fn input(&self, choices: Choices, bits: u32) -> u32 {
        let (first, count) = self.narrow_ranges[choices.range()];
        let magnitude = first + ((u64::from(bits) * u64::from(count)) >> 32) as u32;
        // Masks, since branches on random bits would be mispredicted.
        let mask = |condition: bool| u32::from(condition).wrapping_neg();
        let run = ((1 << choices.run_length(self.source.fraction_bits())) - 1) & mask(count > 1);
        let (zeros, ones) = (run & mask(choices.ending() == 0), run & mask(choices.ending() == 1));
        let sign = self.source.sign_bit() as u32 & mask(choices.sign() < self.negative_share);
        sign | (magnitude & !zeros) | ones
    }

    /// The same from 64 random bits.
    fn wide_input(&self, choices: Choices, bits: u64) -> u64 {
        let (first, count) = self.ranges[choices.range()];
        let magnitude = first + ((u128::from(bits) * u128::from(count)) >> 64) as u64;
        let run = (1 << choices.run_length(self.source.fraction_bits())) - 1;
        let sign = if choices.sign() < self.negative_share { self.source.sign_bit() } else { 0 };
        sign | match choices.ending() {
            0 if count > 1 => magnitude & !run,
            1 if count > 1 => magnitude | run,
            _ => magnitude,
        }
    }

    /// Every lane's input in 32-bit parts, lowest first, from the words that the lanes draw.
    fn inputs(&self, words: &[[u8; 4]]) -> Vec<[u8; 4]> {
        if self.source.width() <= u32::BITS {
            let mut inputs = vec![[0; 4]; words.len() / 2];
            fill_inputs(self, words.as_chunks().0, &mut inputs);
            return inputs;
        }
        let parts = |draw: &[[u8; 4]; 3]| {
            let [choices, low, high] = draw.map(u32::from_le_bytes);
            let input = self.wide_input(Choices(choices), u64::from(high) << 32 | u64::from(low));
            [input as u32, (input >> 32) as u32].map(u32::to_le_bytes)
        };
        words.as_chunks().0.iter().flat_map(parts).collect()
    }
}

impl Source for Random {
    fn count(&self) -> Option<u64> {
        None
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let (lanes, parts) = (self.wirings.len(), self.source.width().div_ceil(u32::BITS) as usize);
        let words = Stream::Operands.words(self.seed, first, batch.len(), (1 + parts) * lanes);
        let inputs = self.inputs(&words);
        deal(&inputs, batch.field_mut(X));
        if self.reference.spec().r_bits() == 0 {
            return Ok(());
        }
        draw_random_field(self.seed, first, batch);

        let choices = |place: usize| Choices(u32::from_le_bytes(words[(1 + parts) * place]));
        let near = match parts {
            1 => near_threshold::<2>(words.as_chunks().0),
            _ => near_threshold::<3>(words.as_chunks().0),
        };
        let r = batch.field_mut(R);
        for place in near {
            let parts = inputs[parts * place..][..parts].iter().rev();
            let code = parts
                .fold(0, |high, &part| high << u32::BITS | u64::from(u32::from_le_bytes(part)));
            if let Some(threshold) = self.reference.threshold_of(code) {
                let word = threshold + choices(place).step().into() - 2_u32.into();
                self.wirings[place % lanes].set(r, place / lanes, word);
            }
        }
        Ok(())
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn fill_inputs(random: &Random, draws: &[[[u8; 4]; 2]], inputs: &mut [[u8; 4]]) {
    for (input, &[choices, bits]) in inputs.iter_mut().zip(draws) {
        *input = random
            .input(Choices(u32::from_le_bytes(choices)), u32::from_le_bytes(bits))
            .to_le_bytes();
    }
}

/// Which of the lanes that drew these words are to be near their thresholds. They are found 32 at a
/// time, since a branch on each would be mispredicted.
#[multiversion(targets("x86_64+avx2+bmi1"))]
fn near_threshold<const WORDS: usize>(draws: &[[[u8; 4]; WORDS]]) -> Vec<usize> {
    let mut places = Vec::with_capacity(draws.len() / 8);
    for (first, draws) in (0..).step_by(32).zip(draws.chunks(32)) {
        let mut found = 0_u32;
        for (place, draw) in (0_u32..).zip(draws) {
            found |= u32::from(Choices(u32::from_le_bytes(draw[0])).is_near_threshold()) << place;
        }
        while found != 0 {
            places.push(first + found.trailing_zeros() as usize);
            found &= found - 1;
        }
    }
    places
}

/// The ranges of the source's magnitudes, each as often as its weight in 64ths.
fn ranges(spec: &Spec) -> [(u64, u64); RANGES] {
    let (source, target) = (spec.source(), spec.target());
    let code = |value: f64| least_code_from(source, value);
    let (least, min_normal) = (target.decode(1), target.decode(target.min_normal_code()));
    let (max, below_max) = (target.decode(target.max_code()), target.decode(target.max_code() - 1));
    let vanishing = (0..spec.bits() + 2).fold(least, |value, _| value / 2.0);
    let (largest, top) = (source.max_magnitude(), source.magnitudes());
    // A source that lacks one of these has what lies nearest in its place.
    let (infinity, least_nan) = ((largest + 1).min(top), (largest + 2).min(top));
    let weighted = [
        (32, code(min_normal), code(max)),
        (10, code(least), code(min_normal)),
        (2, code(min_normal - least), code(min_normal + least)),
        (2, code(least / 4.0), code(least)),
        (4, code(vanishing), code(least)),
        (4, code(below_max), code(max + 2.0 * (max - below_max))),
        (2, code(max), largest),
        (4, 0, top),
        (1, 1, source.least_normal()),
        (1, 0, 0),
        (1, infinity, infinity),
        (1, least_nan, top),
    ];
    let mut ranges = weighted.into_iter().flat_map(|(weight, first, last)| {
        std::iter::repeat_n((first, last.saturating_sub(first) + 1), weight)
    });
    std::array::from_fn(|_| ranges.next().expect("the weights sum to 64"))
}

/// The least finite code of `format` at or above `value`, or else the largest.
fn least_code_from(format: Format, value: f64) -> u64 {
    least(0, format.max_magnitude(), |code| format.split(code).value() >= value)
}
