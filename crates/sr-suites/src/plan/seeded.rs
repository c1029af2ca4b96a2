//! The random bits behind `--seed`. Released files depend on every detail here.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::{Batch, Role, transpose::deal};

/// Independent ChaCha8 streams of one seed.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Stream {
    /// For the random suite's operands.
    Operands,
    /// For the field `r`.
    RandomField,
    /// For one operand of an operation, by its index.
    Operand(usize),
}

impl Stream {
    /// The stream's 32-bit words for `count` vectors from number `first` on, where each has `each`.
    pub fn words(self, seed: u64, first: u64, count: usize, each: usize) -> Vec<[u8; 4]> {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(match self {
            Self::Operands => 0,
            Self::RandomField => 1,
            Self::Operand(index) => 2 + index as u64,
        });
        generator.set_word_pos(u128::from(first) * each as u128);
        let mut words = vec![[0; 4]; count * each];
        generator.fill_bytes(words.as_flattened_mut());
        words
    }
}

/// Makes the random field uniform, if there is one, as vectors number `first` and on have it.
pub(crate) fn draw_random_field(seed: u64, first: u64, batch: &mut Batch) {
    let Some(field) = batch.signature().with_role(Role::Random) else { return };
    let words = Stream::RandomField.words(seed, first, batch.len(), batch.field(field).len());
    deal(&words, batch.field_mut(field));
    for (column, bits) in batch.signature()[field].column_bits() {
        let excess = u32::BITS - (bits.end - bits.start);
        if excess > 0 {
            batch.columns_mut()[column].iter_mut().for_each(|cell| *cell >>= excess);
        }
    }
}
