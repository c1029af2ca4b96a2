//! Bits that look random and are the same on every machine.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::Word;

/// Fills the bits that a vector's purpose leaves free, so that it can catch faults that no bin
/// foresaw.
pub(crate) struct Noise(ChaCha8Rng);

impl Noise {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn bits(&mut self) -> u32 {
        self.0.next_u32()
    }

    /// 64 bits if `is_wide`, and else 32.
    pub fn code(&mut self, is_wide: bool) -> u64 {
        let low = u64::from(self.bits());
        if is_wide { u64::from(self.bits()) << u32::BITS | low } else { low }
    }

    pub fn word(&mut self) -> Word {
        Word::from_limbs([(); 4].map(|()| self.0.next_u64()))
    }

    /// A number under `bound`; 0 if there is none.
    pub fn below(&mut self, bound: u32) -> u32 {
        ((u64::from(self.bits()) * u64::from(bound)) >> u32::BITS) as u32
    }

    pub fn one_in(&mut self, chances: u32) -> bool {
        self.below(chances) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len() as u32) as usize)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
    }
}
