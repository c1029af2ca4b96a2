//! Random operands drawn from a seed.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::{Batch, Role, transpose::deal};

use crate::words::Words;

/// A stream of random operands, from some vector on.
///
/// The bytes of `ChaCha8Rng::seed_from_u64(seed)` are dealt out in order: 2 to each vector if `r`
/// has up to 16 bits, else 4 for each 32 bits begun. `r` is their low bits, little-endian.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Seed {
    seed: u64,
    first_index: u64,
}

impl Seed {
    /// The first vector gets operand number `first_index`, so an array may be evaluated in parts.
    pub fn new(seed: u64, first_index: u64) -> Self {
        Self { seed, first_index }
    }

    /// Fills the random operand, if there is one, of `batch`, which holds vectors from `first` on.
    pub(crate) fn draw(self, first: usize, batch: &mut Batch) {
        let Some(index) = batch.signature().with_role(Role::Random) else { return };
        let field = batch.signature()[index].clone();
        let stride = if field.bits() <= 16 { 2 } else { 4 * field.bits().div_ceil(32) as usize };
        let start = (u128::from(self.first_index) + first as u128) * stride as u128;

        // The generator seeks in steps of four bytes.
        let skipped = (start % 4) as usize;
        let mut bytes = vec![0; skipped + stride * batch.len()];
        let mut generator = ChaCha8Rng::seed_from_u64(self.seed);
        generator.set_word_pos(start / 4);
        generator.fill_bytes(&mut bytes);

        if field.lane_bits().is_multiple_of(u32::BITS) {
            return deal(bytes.as_chunks().0, batch.field_mut(index));
        }
        let words = Words::read(&bytes[skipped..], stride);
        for (column, bits) in field.column_bits() {
            words.get(bits.start as usize, bits.len() as u32, &mut batch.columns_mut()[column]);
        }
    }
}
