//! The random word, read as a binary fraction R/2^r.

use rand_chacha::rand_core::RngCore;
use sr_spec::Word;

/// A binary fraction in base 2^32. Bits past the r-th may hold anything.
pub(super) trait Digits {
    /// The 32 bits that start 32·`index` places after the point.
    fn digit(&mut self, index: u32) -> u32;
}

/// A word that the caller chose, moved to the top of 256 bits.
pub(super) struct Given(Word);

impl Given {
    #[inline]
    pub fn new(word: Word, bits: u32) -> Self {
        Self(word << (Word::BITS - bits))
    }
}

impl Digits for Given {
    fn digit(&mut self, index: u32) -> u32 {
        (self.0 >> (Word::BITS - 32 * (index + 1))).low_u32()
    }
}

/// An endless word, drawn as far as it is read. It is kept, as `tininess: after` reads it twice.
pub(super) struct Drawn<'a, R> {
    first: u32,
    rest: Vec<u32>,
    rng: &'a mut R,
}

impl<'a, R: RngCore> Drawn<'a, R> {
    #[inline(always)]
    pub fn new(rng: &'a mut R) -> Self {
        Self { first: rng.next_u32(), rest: Vec::new(), rng }
    }

    #[cold]
    fn later_digit(&mut self, index: usize) -> u32 {
        while self.rest.len() < index {
            self.rest.push(self.rng.next_u32());
        }
        self.rest[index - 1]
    }
}

impl<R: RngCore> Digits for Drawn<'_, R> {
    #[inline(always)]
    fn digit(&mut self, index: u32) -> u32 {
        if index == 0 { self.first } else { self.later_digit(index as usize) }
    }
}
