//! Finds the vector in a run of numbers, which may begin with a time or an index.

use std::{collections::HashMap, ops::Range};

use super::{
    claim::Shape,
    names::{Name, Rank},
    number::{Number, is_binary, is_decimal},
    token::Line,
};
use crate::read::form::Form;

/// A number this long is no count, size or year.
pub(super) const LONG: usize = 7;
const MOST_SHAPES: usize = 4096;

/// Numbers side by side, and what each place of a vector holds.
#[derive(Clone)]
pub(super) struct Run<'a> {
    pub line: Line<'a>,
    pub tokens: Range<usize>,
    pub form: &'a Form,
    pub order: &'a [Option<Name>],
}

/// Where the vector began in each shape of line that held one.
#[derive(Default)]
pub(super) struct Starts(HashMap<Shape, usize>);

impl Starts {
    pub fn get(&self, shape: Shape) -> Option<usize> {
        self.0.get(&shape).copied()
    }

    pub fn set(&mut self, shape: Shape, start: usize) {
        if self.0.len() < MOST_SHAPES {
            self.0.insert(shape, start);
        }
    }

    pub fn forget(&mut self) {
        self.0.clear();
    }
}

/// Whether a number has just the digits of `field`, in hex or in binary.
pub(super) fn is_padded(form: &Form, field: usize, text: &[u8], number: Number) -> bool {
    let bits = form.signature[field].bits();
    let Some(digits) = form.digits(field) else {
        return field > 0 || number.digits.is_multiple_of(8);
    };
    let in_binary = text.strip_prefix(b"0b").unwrap_or(text);
    number.hex_digits() == digits || (in_binary.len() == bits as usize && is_binary(in_binary))
}

impl Run<'_> {
    /// How many places a vector must fill.
    pub fn least(&self) -> usize {
        let is_needed = |name: &Option<Name>| {
            name.is_some_and(|it| self.form.needs(it.field) && it.rank != Rank::Rival)
        };
        self.order.iter().rposition(is_needed).map_or(1, |last| last + 1)
    }

    /// Each field from place `skipped` on, with its token, for a vector whose first place stands
    /// at the token `start`.
    fn pairs(&self, start: usize, places: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let pairs = self.order[places].iter().zip(start..self.tokens.end);
        pairs.filter_map(|(name, token)| Some((name.as_ref()?.field, token)))
    }

    pub fn is_padded(&self, field: usize, token: usize) -> bool {
        let text = self.line.word(token);
        self.line.number(token).is_some_and(|number| is_padded(self.form, field, text, number))
    }

    /// Whether the `places` of a vector, from the token `start` on, are there with all their digits.
    pub fn are_padded(&self, start: usize, places: Range<usize>) -> bool {
        start + places.len() <= self.tokens.end
            && self.pairs(start, places).all(|(field, token)| self.is_padded(field, token))
    }

    pub fn has_excess(&self, field: usize, token: usize) -> bool {
        let digits = self.line.number(token).filter(|it| it.radix == 16).map_or(0, |it| it.digits);
        digits > self.form.signature[field].digits() && !self.is_padded(field, token)
    }

    /// Whether a vector from `start` on would use up the run, with no field too long.
    fn fits(&self, start: usize) -> bool {
        (self.least()..=self.order.len()).contains(&(self.tokens.end - start))
            && self.pairs(start, 0..self.order.len()).all(|(field, at)| !self.has_excess(field, at))
    }

    /// The token at which the vector begins. `is_marked` if the first number has the marks of a
    /// time or an index, and `before` is where it began in an earlier line of this shape.
    pub fn start(&self, is_marked: bool, before: Option<usize>) -> Result<usize, String> {
        let (first, least) = (self.tokens.start, self.least());
        let is_aside = is_marked && is_decimal(self.line.word(first));
        let before = before.map(|start| first + start);
        if let Some(start) =
            before.into_iter().chain((!is_aside).then_some(first)).find(|&it| self.fits(it))
        {
            return Ok(start);
        }
        // More numbers before it could be a vector themselves.
        let starts = self.tokens.clone().take(least.max(3));
        let mut padded = starts.filter(|&start| self.are_padded(start, 0..least));
        match (padded.next(), padded.next()) {
            (Some(one), None) => Ok(one),
            (Some(one), Some(other)) if other >= one + least => Ok(one),
            (Some(one), Some(other)) if one == first && is_aside => Ok(other),
            (Some(one), _) if before == Some(one) || !is_decimal(self.line.word(one)) => Ok(one),
            (Some(_), _) => {
                Err("it has too many fields, and the first may be a time or an input; \
                                 put a row of names above the vectors"
                    .to_owned())
            }
            (None, _) if is_aside && self.fits(first + 1) => Ok(first + 1),
            (None, _) => {
                let long = self
                    .tokens
                    .clone()
                    .take(least.max(3))
                    .find(|&it| self.line.word(it).len() >= LONG);
                Ok(long.filter(|&start| self.fits(start)).unwrap_or(first))
            }
        }
    }

    /// How many digits the first input has, in a vector from `start` on.
    pub fn input_digits(&self, start: usize) -> usize {
        let input = self.pairs(start, 0..self.order.len()).find(|&(field, _)| field == 0);
        input.and_then(|(_, token)| self.line.number(token)).map_or(0, |number| number.digits)
    }

    /// Whether no sentence has such numbers as the vector from `start` on: they are long, and they
    /// are padded or plainly hex.
    pub fn is_unmistakable(&self, start: usize) -> bool {
        let words = self.pairs(start, 0..self.order.len()).map(|(_, token)| self.line.word(token));
        let (length, is_hex) = words.fold((0, false), |(length, is_hex), word| {
            (
                length + word.len(),
                is_hex || (!is_decimal(word) && word.iter().any(u8::is_ascii_digit)),
            )
        });
        match self.are_padded(start, 0..self.least()) {
            true => is_hex || length > 8,
            false => is_hex && (self.input_digits(start) >= LONG || length > 10),
        }
    }

    /// Whether each number of the vector from `start` on is short enough for its field.
    pub fn is_possible(&self, start: usize) -> bool {
        self.pairs(start, 0..self.least()).all(|(field, token)| !self.has_excess(field, token))
    }
}
