//! The inputs of a run of vectors, as 32-bit parts.

use std::ops::Range;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::{Spec, Word};

/// With one lane and `r` up to 32 bits, `inputs` and `operands` are the slices that the vectorised
/// datapath takes. So every suite has one implementation for all widths.
#[derive(Debug)]
pub(super) struct Stimuli<'a> {
    pub spec: &'a Spec,
    /// Each vector's lanes, lane 0 first.
    pub inputs: Vec<u32>,
    /// Each vector's `r`, lowest part first.
    pub operands: Vec<u32>,
}

/// Independent ChaCha8 streams of one seed. Their numbers are part of the files' stability.
#[derive(Debug, Clone, Copy)]
pub(super) enum Stream {
    Inputs = 0,
    Operands = 1,
}

impl Stream {
    /// The stream's 32-bit words from `position` on.
    pub(super) fn words(self, seed: u64, position: u128, count: usize) -> Vec<[u8; 4]> {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(self as u64);
        generator.set_word_pos(position);
        let mut words = vec![[0; 4]; count];
        generator.fill_bytes(words.as_flattened_mut());
        words
    }
}

impl<'a> Stimuli<'a> {
    /// `count` vectors of zeros.
    pub(super) fn new(spec: &'a Spec, count: usize) -> Self {
        let inputs = vec![0; count * spec.lane_count()];
        Self { spec, inputs, operands: vec![0; count * operand_parts(spec)] }
    }

    pub(super) fn len(&self) -> usize {
        self.inputs.len() / self.spec.lane_count()
    }

    pub(super) fn lanes(&self, index: usize) -> &[u32] {
        &self.inputs[part_range(index, self.spec.lane_count())]
    }

    pub(super) fn lanes_mut(&mut self, index: usize) -> &mut [u32] {
        &mut self.inputs[part_range(index, self.spec.lane_count())]
    }

    pub(super) fn x(&self, index: usize) -> Word {
        join(self.lanes(index), self.spec.source().width())
    }

    pub(super) fn r(&self, index: usize) -> Word {
        join(&self.operands[part_range(index, operand_parts(self.spec))], u32::BITS)
    }

    pub(super) fn set_x(&mut self, index: usize, x: Word) {
        let width = self.spec.source().width();
        split(x, width, self.lanes_mut(index));
    }

    pub(super) fn set_r(&mut self, index: usize, r: Word) {
        split(r, u32::BITS, &mut self.operands[part_range(index, operand_parts(self.spec))]);
    }

    /// Gives `lane` of vector `index` the random word `word`.
    pub(super) fn set_word(&mut self, index: usize, lane: usize, word: Word, is_plain: bool) {
        let r = if is_plain { word } else { self.spec.with_lane_word(self.r(index), lane, word) };
        self.set_r(index, r);
    }

    /// Makes every `r` uniform, as vectors number `first` and on have it under `seed`.
    pub(super) fn draw_operands(&mut self, seed: u64, first: u64) {
        let parts = operand_parts(self.spec);
        if parts == 0 {
            return;
        }
        let position = u128::from(first) * parts as u128;
        let words = Stream::Operands.words(seed, position, self.operands.len());
        let spare_bits = self.spec.r_bits().next_multiple_of(u32::BITS) - self.spec.r_bits();
        self.operands = words.into_iter().map(u32::from_le_bytes).collect();
        let cut = |top: &mut u32| *top >>= spare_bits;
        match parts {
            // Without a step, the loop vectorises.
            1 => self.operands.iter_mut().for_each(cut),
            _ => self.operands.iter_mut().skip(parts - 1).step_by(parts).for_each(cut),
        }
    }
}

fn operand_parts(spec: &Spec) -> usize {
    spec.r_bits().div_ceil(u32::BITS) as usize
}

fn part_range(index: usize, parts: usize) -> Range<usize> {
    index * parts..(index + 1) * parts
}

fn join(parts: &[u32], width: u32) -> Word {
    parts.iter().rfold(Word::ZERO, |word, &part| word << width | part.into())
}

fn split(word: Word, width: u32, parts: &mut [u32]) {
    // No part straddles two limbs, since every width divides 64.
    let (limbs, mask) = (word.limbs(), u64::MAX >> (u64::BITS - width));
    for (part, low) in parts.iter_mut().zip((0..).step_by(width as usize)) {
        *part = (limbs[low / 64] >> (low % 64) & mask) as u32;
    }
}
