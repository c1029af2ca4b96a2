//! Random words drawn from a seed.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::Word;

use super::{converter::Converter, slices::BatchError};
use crate::{Code, batch::port};

/// Elements converted at a time: their words stay in the first-level cache.
const CHUNK: usize = 2048;

/// The words of one seed, from some element on.
struct Stream {
    generator: ChaCha8Rng,
    bits: u32,
}

impl Stream {
    fn bytes_per_word(bits: u32) -> usize {
        if bits <= 16 { 2 } else { 4 * bits.div_ceil(32) as usize }
    }

    /// `index` is even, since the generator seeks in steps of four bytes.
    fn new(seed: u64, bits: u32, index: u128) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_word_pos(index * Self::bytes_per_word(bits) as u128 / 4);
        Self { generator, bits }
    }

    /// Fills a column of `words` for each limb, one after another, with `count` words in all of at
    /// most [`CHUNK`] limbs. Only the last call may ask for an odd number.
    fn fill(&mut self, count: usize, words: &mut [u32]) {
        let mut bytes = [0; 4 * CHUNK];
        let bytes = &mut bytes[..count * Self::bytes_per_word(self.bits)];
        self.generator.fill_bytes(bytes);
        let (mut masks, limbs) = (Word::ones(self.bits).parts(), self.bits.div_ceil(32) as usize);
        for (limb, (column, mask)) in
            words.chunks_mut(count).zip(&mut masks).take(limbs).enumerate()
        {
            let set =
                |(word, bytes): (&mut u32, &[u8; 4])| *word = u32::from_le_bytes(*bytes) & mask;
            match self.bits {
                ..=16 => column.iter_mut().zip(bytes.as_chunks().0).for_each(|(word, bytes)| {
                    *word = u32::from(u16::from_le_bytes(*bytes)) & mask;
                }),
                // Without a step, the loop vectorises.
                17..=32 => column.iter_mut().zip(bytes.as_chunks().0).for_each(set),
                _ => column
                    .iter_mut()
                    .zip(bytes.as_chunks().0[limb..].iter().step_by(limbs))
                    .for_each(set),
            }
        }
    }

    /// For words of more than 16 bits.
    fn next(&mut self) -> Word {
        let parts =
            (0..self.bits).step_by(32).map(|low| Word::from(self.generator.next_u32()) << low);
        parts.fold(Word::ZERO, |word, part| word | part) & Word::ones(self.bits)
    }
}

impl Converter {
    /// The `r` that [`convert_seeded`](Self::convert_seeded) gives element number `index`.
    ///
    /// The bytes of `ChaCha8Rng::seed_from_u64(seed)` are dealt out in order: 2 to each element if
    /// `r` has up to 16 bits, else 4 for each 32 bits begun. `r` is their low bits, little-endian.
    pub fn seeded_word(&self, seed: u64, index: u64) -> Word {
        let bits = self.spec().r_bits();
        if bits > 16 {
            return Stream::new(seed, bits, index.into()).next();
        }
        let pair = Stream::new(seed, bits, u128::from(index & !1)).generator.next_u32();
        Word::from(pair).field(16 * (index % 2) as u32, bits)
    }

    /// As [`convert_slice`](Self::convert_slice), with words of any width drawn from `seed`.
    ///
    /// `x[i]` is element number `first_index + i`, so a long array may be converted in pieces, on
    /// any number of threads, with the same result.
    pub fn convert_seeded<Y: Code>(
        &self,
        x: &[u32],
        seed: u64,
        first_index: u64,
        y: &mut [Y],
        mut flags: Option<&mut [u8]>,
    ) -> Result<(), BatchError> {
        self.check_outputs(x, y, flags.as_deref())?;
        let bits = self.spec().r_bits();
        if bits == 0 {
            return self.convert_codes(x, &[], Y::codes(y), flags);
        }

        let mut stream = Stream::new(seed, bits, u128::from(first_index & !1));
        let (mut words, limbs) = ([0; CHUNK], bits.div_ceil(u32::BITS) as usize);
        let (mut skipped, mut done) = ((first_index % 2) as usize, 0);
        while done < x.len() {
            let range = done..x.len().min(done + CHUNK / limbs - skipped);
            let count = skipped + range.len();
            stream.fill(count, &mut words);
            let r = port(words.chunks(count).take(limbs).map(|limb| &limb[skipped..]), &[]);
            let flags = flags.as_deref_mut().map(|flags| &mut flags[range.clone()]);
            self.convert_codes(
                &x[range.clone()],
                &r[..limbs],
                Y::codes(&mut y[range.clone()]),
                flags,
            )
            .map_err(|error| match error {
                BatchError::Element { index, cause } => {
                    BatchError::Element { index: done + index, cause }
                }
                other => other,
            })?;
            (skipped, done) = (0, range.end);
        }
        Ok(())
    }
}
