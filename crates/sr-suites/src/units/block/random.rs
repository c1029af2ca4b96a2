//! The random suite of a block. A seed must give the same vectors in every later release.
//!
//! Each block takes a word that sets its top binade and its kind, a word for the operand, and a word
//! for each column of `x`. An element keeps its word's sign and fraction, and lies up to a little
//! more than the target's range below the top.

use sr_spec::{Batch, Format, Scaling, Spec, transpose::deal};

use crate::plan::{Error, Source, Stream, draw_random_field};

pub(super) struct Random {
    seed: u64,
    scaling: Scaling,
    source: Format,
    /// How many bits of the fraction an element's top column holds.
    places: u32,
    /// Over how many binades the elements spread.
    spread: u32,
    emax: i32,
}

impl Random {
    pub fn new(spec: &Spec, scaling: Scaling, seed: u64) -> Self {
        let (source, target) = (spec.source(), spec.target());
        Self {
            seed,
            scaling,
            source,
            places: source.fraction_bits() % u32::BITS,
            spread: (target.max_exponent() - target.least_exponent() + 3).min(64) as u32,
            emax: target.max_exponent(),
        }
    }

    /// Sets the columns of `x` for one block, and gives its operand.
    #[inline]
    fn block(&self, [control, operand]: [u32; 2], words: &[[u8; 4]], x: &mut [u32]) -> u32 {
        let (source, places) = (self.source, self.places);
        let [kind, choice, ..] = control.to_le_bytes().map(u32::from);
        let last_field = (source.max_magnitude() >> source.fraction_bits()) as u32;
        let top = match kind % 4 {
            0 => ((control >> 16) * (last_field + 1)) >> 16,
            _ => (source.bias() + (control >> 27) as i32 - 16).clamp(1, last_field as i32) as u32,
        };
        let (fraction, sign) =
            ((1 << places) - 1, u32::from(source.is_signed()) << (places + source.exponent_bits()));
        // One block in 64 is all zeros, and one in 8 has short fractions, which make ties.
        let kept = match kind / 4 {
            0 => sign,
            1..9 => !(fraction >> (choice % 8)),
            _ => u32::MAX,
        };
        let element = |word: u32| {
            let field = top.saturating_sub(((word >> 24) * self.spread) >> 8);
            (((word >> 23 & 1) * sign) | field << places | word & fraction) & kept
        };
        let per_lane = source.width().div_ceil(u32::BITS) as usize;
        x.iter_mut().zip(words).for_each(|(code, word)| *code = element(u32::from_le_bytes(*word)));
        if per_lane > 1 {
            let low = |word: &[u8; 4]| if kept == u32::MAX { u32::from_le_bytes(*word) } else { 0 };
            x.iter_mut().zip(words).step_by(2).for_each(|(code, word)| *code = low(word));
        }
        // One in 32 has an element with the greatest exponent field, which is special in most sources.
        if kind / 8 == 31 {
            let lane = choice as usize % (x.len() / per_lane);
            let code = &mut x[(lane + 1) * per_lane - 1];
            *code = *code & !(fraction * (kind / 4 % 2))
                | ((1 << source.exponent_bits()) - 1) << places;
        }
        self.operand(top as i32 - source.bias(), choice, operand)
    }

    /// An `amax` above the block, or a scale that nearly suits it; now and then, any bits.
    fn operand(&self, top: i32, choice: u32, word: u32) -> u32 {
        let spread = (word >> 23 & 0xff) as i32;
        let (exponent, sign) = match self.scaling {
            Scaling::Given if choice < 8 => return word,
            Scaling::Given => {
                (top - self.emax + spread % 4 - 2, word & Format::BINARY32.sign_mask())
            }
            _ => (top + 1 + spread % 20, 0),
        };
        let field = (exponent + Format::BINARY32.bias()).clamp(0, 254) as u32;
        sign | field << 23 | (word % (1 << 23))
    }
}

impl Source for Random {
    fn count(&self) -> Option<u64> {
        None
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let columns = batch.field(0).len();
        let words = Stream::Operands.words(self.seed, first, batch.len(), 2 + columns);
        let mut x = vec![0; batch.len() * columns];
        let blocks = words.chunks_exact(2 + columns).zip(x.chunks_exact_mut(columns));
        let head = |words: &[[u8; 4]]| [words[0], words[1]].map(u32::from_le_bytes);
        let operands: Vec<_> =
            blocks.map(|(words, x)| self.block(head(words), &words[2..], x)).collect();
        let x: Vec<_> = x.into_iter().map(u32::to_le_bytes).collect();
        deal(&x, batch.field_mut(0));
        if self.scaling.operand().is_some() {
            batch.field_mut(1)[0].copy_from_slice(&operands);
        }
        draw_random_field(self.seed, first, batch);
        Ok(())
    }
}
