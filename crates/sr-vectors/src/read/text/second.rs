//! Notices a second result under a name that says nothing, such as `y=39 chip=38`.
//!
//! Unlike a tag or an address, it has the digits of the result, and is mostly within one of it.

use std::collections::BTreeMap;

use super::{claim::Draft, number::Number};
use crate::{Error, error::quoted};

const MOST_LABELS: usize = 256;

#[derive(Default)]
struct Tally {
    seen: u64,
    near: u64,
    first_difference: Option<Error>,
}

#[derive(Default)]
pub(super) struct SecondResults {
    labels: BTreeMap<u64, Tally>,
    other: Vec<u32>,
}

impl SecondResults {
    /// Takes a vector whose result `name` is written as `number` in `length` bytes, and has the
    /// value `parts`. True if another of its numbers is written alike.
    pub fn take(
        &mut self,
        draft: &Draft,
        name: &str,
        number: Number,
        length: usize,
        parts: &[u32],
    ) -> bool {
        let mut has_alike = false;
        for (label, copy) in draft.others.iter().filter(|other| other.1.len() == length) {
            let text = draft.bytes(copy);
            let is_alike = Number::parse(text).is_some_and(|it| it.prefix == number.prefix);
            if !is_alike || (self.labels.len() == MOST_LABELS && !self.labels.contains_key(label)) {
                continue;
            }
            has_alike = true;
            let is_read = number.read(text, parts.len() as u32 * u32::BITS, &mut self.other);
            let tally = self.labels.entry(*label).or_default();
            let is_near = self.other[1..] == parts[1..] && self.other[0].abs_diff(parts[0]) <= 1;
            tally.seen += 1;
            tally.near += u64::from(is_near || is_read == Some(true));
            if tally.first_difference.is_none() && (self.other != parts || is_read != Some(false)) {
                tally.first_difference = Some(draft.error(&format!(
                    "{} may be a second result, and differs from {name}; say which is the \
                     design's, with --column {name}=NAME",
                    quoted(text)
                )));
            }
        }
        has_alike
    }

    pub fn check(&self) -> Result<(), Error> {
        let results = self.labels.values().filter(|tally| 2 * tally.near >= tally.seen);
        let first =
            results.filter_map(|it| it.first_difference.as_ref()).min_by_key(|it| it.line());
        first.cloned().map_or(Ok(()), Err)
    }
}
