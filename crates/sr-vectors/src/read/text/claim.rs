//! What a line says: which of its numbers claims to be which field.

use std::ops::Range;

use super::{
    names::{Name, Rank},
    number::Number,
};
use crate::{Error, error::quoted};

/// Enough of a line for a message.
const QUOTE_BYTES: usize = 80;

/// What stands around a number, as far as that tells its base.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    /// Digits alone are hex, or binary if there is one for each bit.
    Plain,
    /// In `[…]` with commas, or in the `'{…}` of `%p`: decimal, if all the vector's numbers are.
    List,
    /// Unquoted, after a quoted key, as in JSON and Python: decimal.
    Keyed,
}

#[derive(Debug, Clone)]
pub(super) struct Claim {
    pub name: Name,
    pub span: Range<usize>,
    /// `None` if something else stands in the number's place.
    pub number: Option<Number>,
    pub setting: Setting,
}

impl Claim {
    /// Whether it may be judged as `field`.
    pub fn is_value_of(&self, field: usize) -> bool {
        self.name.field == field && self.name.rank > Rank::Rival
    }
}

/// All that one line says.
#[derive(Debug, Default)]
pub(super) struct Said {
    pub claims: Vec<Claim>,
    /// Numbers among the fields whose meaning is not known, each with a digest of its label.
    pub others: Vec<(u64, Range<usize>)>,
    /// A digest of the words before the first claim, which lines of one `$display` share; 0 if
    /// there are none.
    pub prefix: u64,
    /// Whether the claims can be nothing but fields, unlike those of `r=16` and `result: 0`.
    pub is_clear: bool,
    /// A run of numbers that may or may not be a vector.
    pub unsure: Option<Unsure>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Unsure {
    pub shape: Shape,
    /// Where in the run the vector would begin.
    pub start: usize,
    /// Whether it looks too much like a vector to be skipped.
    pub is_likely: bool,
}

/// A digest of the words before a run of numbers, and the run's length.
pub(super) type Shape = (u64, usize);

impl Said {
    pub fn clear(&mut self) {
        self.claims.clear();
        self.others.clear();
        (self.prefix, self.is_clear, self.unsure) = (0, false, None);
    }
}

/// The claims of one vector, each with a copy of its text.
#[derive(Debug, Default)]
pub(super) struct Draft {
    /// Its first line: the number, the start of the text, and the prefix.
    pub line: u64,
    pub quote: Vec<u8>,
    pub prefix: u64,
    /// Whether it takes several lines.
    pub is_split: bool,
    pub claims: Vec<(Claim, Range<usize>)>,
    pub others: Vec<(u64, Range<usize>)>,
    bytes: Vec<u8>,
}

impl Draft {
    pub fn add(&mut self, line: u64, text: &[u8], prefix: u64, claim: &Claim) {
        if self.claims.is_empty() {
            (self.line, self.prefix) = (line, prefix);
            text[..text.len().min(QUOTE_BYTES)].clone_into(&mut self.quote);
        }
        self.is_split = line != self.line;
        let copy = self.copy(&text[claim.span.clone()]);
        self.claims.push((claim.clone(), copy));
    }

    pub fn add_other(&mut self, label: u64, text: &[u8]) {
        let copy = self.copy(text);
        self.others.push((label, copy));
    }

    fn copy(&mut self, text: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(text);
        self.bytes.len() - text.len()..self.bytes.len()
    }

    pub fn bytes(&self, copy: &Range<usize>) -> &[u8] {
        &self.bytes[copy.clone()]
    }

    /// The claim to `field` that is judged: of the highest rank, a number if any is, and the first.
    pub fn best(&self, field: usize) -> Option<&(Claim, Range<usize>)> {
        let claims = self.claims.iter().rev().filter(|it| it.0.is_value_of(field));
        claims.max_by_key(|it| (it.0.name.rank, it.0.number.is_some()))
    }

    pub fn error(&self, cause: &str) -> Error {
        Error::new(format!("{}: {cause}", quoted(&self.quote))).at_line(self.line)
    }

    pub fn clear(&mut self) {
        self.claims.clear();
        self.others.clear();
        self.bytes.clear();
    }
}

/// `digest` with the letters of `word` stirred in, by FNV-1a. It is never 0.
pub(super) fn digest(digest: u64, word: &[u8]) -> u64 {
    let letters = word.iter().filter(|byte| byte.is_ascii_alphabetic()).chain(b" ");
    letters
        .fold(digest, |digest, &byte| (digest ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        .max(1)
}
