//! Vectors that have only an expected result. Each needs another with the same inputs and the
//! design's result, on a line before or after it.

use std::{
    collections::{HashMap, VecDeque},
    hash::{DefaultHasher, Hasher},
};

use super::claim::Draft;
use crate::{Error, read::form::Form};

/// How far an expectation may run ahead of its result, and how far behind, in vectors.
const MOST_AHEAD: usize = 1 << 16;
const MOST_BEHIND: usize = 64;

#[derive(Default)]
pub(super) struct Expectations {
    /// By a digest of their inputs, those that have had no result yet.
    open: HashMap<u64, Error>,
    /// The inputs of the latest results.
    answered: VecDeque<u64>,
    /// Whether the log has any, so that every result must be shown here.
    pub are_in_use: bool,
}

impl Expectations {
    pub fn add(&mut self, draft: &Draft, form: &Form) -> Result<(), Error> {
        let (inputs, y) = (inputs(draft, form), form.name(form.result()));
        self.are_in_use = true;
        if !self.answered.contains(&inputs) {
            let cause = format!("it has no observed {y}; name the design's with --column {y}=NAME");
            self.open.entry(inputs).or_insert_with(|| draft.error(&cause));
        }
        if self.open.len() > MOST_AHEAD { self.check() } else { Ok(()) }
    }

    pub fn answer(&mut self, draft: &Draft, form: &Form) {
        let inputs = inputs(draft, form);
        if self.are_in_use {
            self.open.remove(&inputs);
        }
        self.answered.truncate(MOST_BEHIND - 1);
        self.answered.push_front(inputs);
    }

    pub fn check(&self) -> Result<(), Error> {
        self.open.values().min_by_key(|error| error.line()).cloned().map_or(Ok(()), Err)
    }
}

/// A digest of the inputs' digits, without prefixes and padding.
fn inputs(draft: &Draft, form: &Form) -> u64 {
    let mut hasher = DefaultHasher::new();
    for (claim, copy) in (0..form.result()).filter_map(|field| draft.best(field)) {
        let digits = &draft.bytes(copy)[claim.number.map_or(0, |number| number.prefix)..];
        let padding = digits.iter().take_while(|&&digit| digit == b'0').count();
        hasher.write(&digits[padding..]);
        hasher.write_u8(b' ');
    }
    hasher.finish()
}
