//! The words of a user's own generator.

use crate::{Error, error::require};

/// A generator's log: for each step, a word for each lane.
///
/// Each lane is cut into **streams** of as many steps as one result takes. A stream never wraps
/// around, since that would give the generator a period that it does not have.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Words {
    bits: u32,
    lanes: usize,
    words: Vec<u64>,
}

impl Words {
    /// `words` holds step after step. Each word has `bits` bits, from 1 to 64.
    pub fn new(bits: u32, lanes: usize, words: Vec<u64>) -> Result<Self, Error> {
        require!((1..=u64::BITS).contains(&bits), "the words have {bits} bits; choose 1 to 64");
        require!(
            lanes > 0 && words.len().is_multiple_of(lanes),
            "{} words are no whole steps of {lanes} lanes",
            words.len()
        );
        let is_too_wide = |word: &u64| word.unbounded_shr(bits) != 0;
        require!(!words.iter().any(is_too_wide), "a word is wider than {bits} bits");
        Ok(Self { bits, lanes, words })
    }

    /// The width of a word.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// How many streams of `length` steps there are. Fails if there is none.
    pub(crate) fn streams(&self, length: u64) -> Result<u64, Error> {
        let steps = (self.words.len() / self.lanes) as u64;
        require!(
            steps >= length,
            "the generator's log has {steps} steps, and one result takes {length}; log more steps"
        );
        Ok(steps / length * self.lanes as u64)
    }

    /// The stream `index`. After the last stream, the first comes again.
    pub(super) fn stream(&self, index: u64, length: u64) -> impl Iterator<Item = u64> {
        let (index, length) = (index as usize, length as usize);
        let windows = self.words.len() / self.lanes / length;
        let (window, lane) = (index / self.lanes % windows, index % self.lanes);
        let from_start = &self.words[window * length * self.lanes + lane..];
        from_start.iter().step_by(self.lanes).take(length).copied()
    }
}
