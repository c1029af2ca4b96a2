//! Turns a whole vector's claims into a row of a batch, and holds it to the vectors before it.

use std::ops::Range;

use super::{
    base::Bases,
    claim::{Claim, Draft},
    lookalike::not_hex,
    names::Rank,
    number::{Number, is_binary, is_decimal},
    second::SecondResults,
};
use crate::{
    Error, Logged,
    error::quoted,
    parts::Part,
    read::{form::Form, regular::Digits},
};

/// How a field was written.
pub(super) struct Width {
    /// Where it ends in its line.
    pub end: usize,
    pub is_full: bool,
    pub has_leading_zero: bool,
}

pub(super) struct Decoder {
    form: Form,
    parts: Vec<Vec<Part>>,
    bases: Bases,
    pub second_results: SecondResults,
    /// The value of each field of the vector in hand, and room for one more.
    values: Vec<Vec<u32>>,
    other: Vec<u32>,
    /// The first vector's line, and which fields it has.
    opening: Option<(u64, Vec<bool>)>,
    pub most_digits: Vec<usize>,
    /// Whether every field so far has had all its digits.
    pub is_padded: bool,
    /// The fields of the latest vector, from left to right.
    pub widths: Vec<Width>,
    /// Where the latest vector has its fields, if a line with other hex digits there reads alike.
    pub places: Vec<Digits>,
}

impl Decoder {
    pub fn new(form: &Form, is_decimal: bool) -> Self {
        let count = form.fields().len();
        Self {
            form: form.clone(),
            parts: form.signature.fields().iter().map(Part::all_of).collect(),
            bases: Bases::new(form, is_decimal),
            second_results: SecondResults::default(),
            values: vec![Vec::new(); count],
            other: Vec::new(),
            opening: None,
            most_digits: vec![0; count],
            is_padded: true,
            widths: Vec::new(),
            places: Vec::new(),
        }
    }

    pub fn take(&mut self, draft: &Draft, logged: &mut Logged) -> Result<(), Error> {
        self.bases.begin(draft).map_err(|cause| draft.error(&cause))?;
        self.places.clear();
        self.widths.clear();
        let (index, mut is_regular, mut unknown) = (logged.len(), !draft.is_split, Vec::new());
        for field in self.form.fields() {
            self.values[field].clear();
            let is_word = |it: &Claim| {
                it.number.is_none() && it.name.rank == Rank::Alias && !self.form.needs(field)
            };
            if let Some(best) = draft.best(field).filter(|it| !is_word(&it.0)) {
                let (has_unknown, is_plain) = self.read_field(draft, best)?;
                unknown.extend(has_unknown.then_some((index, field)));
                is_regular &= is_plain;
            }
        }
        if !is_regular || self.places.len() < draft.claims.len() {
            self.places.clear();
        }
        self.widths.sort_by_key(|width| width.end);
        self.check_fields(draft, logged)?;
        logged.set_line(index, draft.line);
        logged.unknown.append(&mut unknown);
        logged.batch.resize(index + 1);
        for (parts, values) in self.parts.iter().zip(&self.values) {
            for (part, &value) in parts.iter().zip(values) {
                part.scatter(&[value], logged.batch.columns_mut(), index);
            }
        }
        Ok(())
    }

    /// Reads the best claim to a field. Says whether it has unknown digits, and whether it is plain
    /// hex that stands alone.
    fn read_field(
        &mut self,
        draft: &Draft,
        best: &(Claim, Range<usize>),
    ) -> Result<(bool, bool), Error> {
        let (claim, text) = (&best.0, draft.bytes(&best.1));
        let field = claim.name.field;
        let (number, has_unknown, mut is_plain) = self.read(draft, claim, text)?;
        std::mem::swap(&mut self.values[field], &mut self.other);
        if has_unknown && self.form.is_input(field) {
            let cause = "is an input with X or Z digits; log a vector only when it is valid";
            return Err(self.fault(draft, field, text, cause));
        }
        for rival in draft
            .claims
            .iter()
            .filter(|it| it.1 != best.1 && self.is_rival(best, it))
            .collect::<Vec<_>>()
        {
            let other = draft.bytes(&rival.1);
            let reading = self.read(draft, &rival.0, other);
            if !reading.is_ok_and(|it| it.1 == has_unknown && self.other == self.values[field]) {
                let (name, text, other) = (self.form.name(field), quoted(text), quoted(other));
                return Err(draft.error(&format!(
                    "it has {name} twice, as {text} and {other}, or too many fields; say which is \
                     the design's, with --column {name}=NAME or --column {name}=PLACE"
                )));
            }
        }
        if field == self.form.result()
            && claim.name.rank < Rank::Observed
            && self.form.needs_results
        {
            let name = self.form.name(field);
            is_plain &=
                !self.second_results.take(draft, name, number, text.len(), &self.values[field]);
        }
        let digits = number.hex_digits();
        let is_full = digits >= self.form.digits(field).unwrap_or(self.most_digits[field]);
        let has_leading_zero = matches!(text[number.prefix..], [b'0', _, ..]);
        self.widths.push(Width { end: claim.span.end, is_full, has_leading_zero });
        self.is_padded &= is_full;
        self.most_digits[field] = self.most_digits[field].max(digits);
        let place = claim.span.start + number.prefix..claim.span.end;
        is_plain &= !has_unknown && place.len() == number.digits;
        self.places.push(Digits { field, place });
        Ok((has_unknown, is_plain))
    }

    /// Whether it cannot be told that `best` is the design's result, and not `other`.
    fn is_rival(
        &self,
        (best, copy): &(Claim, Range<usize>),
        (other, its): &(Claim, Range<usize>),
    ) -> bool {
        let field = best.name.field;
        let is_candidate =
            other.name.field == field && other.number.is_some() && !self.form.is_input(field);
        is_candidate
            && self.form.needs_results
            && match (best.name.rank, other.name.rank) {
                (best, other) if best == other => true,
                (Rank::Alias | Rank::Own | Rank::AfterObserved, Rank::Rival) => {
                    its.len() == copy.len()
                }
                // `result=1` is a verdict, and `dut=0` an instance.
                (Rank::Own, Rank::Alias) => its.len() > 1 || copy.len() == 1,
                (Rank::Observed, Rank::Own) => {
                    copy.len() == 1 && its.len() > 1 && best.span.start < other.span.start
                }
                _ => false,
            }
    }

    /// Reads a claim into `other`: how it is written, whether it has unknown digits, and whether
    /// it is plain hex.
    fn read(
        &mut self,
        draft: &Draft,
        claim: &Claim,
        text: &[u8],
    ) -> Result<(Number, bool, bool), Error> {
        let field = claim.name.field;
        let number = claim.number.ok_or_else(|| draft.error(&not_hex(&self.form, field, text)))?;
        let (number, is_plain) =
            self.bases.reading(claim, number, text).map_err(|it| draft.error(&it))?;
        let bits = self.form.signature[field].bits();
        let has_unknown = number.read(text, bits, &mut self.other).ok_or_else(|| {
            let advice = match (number.radix, number.prefix) {
                (16, 0) if is_binary(text) && text.len() > 2 => {
                    "; binary needs all its digits, or 0b"
                }
                (16, 0) if is_decimal(text) => "; if the log is in decimal, add --decimal",
                _ => "",
            };
            let (bits, form) = (number.size.map_or(bits, |size| size.min(bits)), self.form.text());
            self.fault(
                draft,
                field,
                text,
                &format!("is wider than its {bits} bits, in lines of {form}{advice}"),
            )
        })?;
        Ok((number, has_unknown, is_plain))
    }

    fn fault(&self, draft: &Draft, field: usize, text: &[u8], cause: &str) -> Error {
        Error::new(format!("{} = {} {cause}", self.form.name(field), quoted(text)))
            .at_line(draft.line)
    }

    /// Fails unless the vector in hand has the same fields as the first.
    fn check_fields(&mut self, draft: &Draft, logged: &mut Logged) -> Result<(), Error> {
        let has = |field: usize| !self.values[field].is_empty();
        let (first, had) = self.opening.get_or_insert_with(|| {
            logged.absent = self.form.fields().filter(|&field| !has(field)).collect();
            (draft.line, self.form.fields().map(has).collect())
        });
        let Some(field) = self.form.fields().find(|&field| had[field] != has(field)) else {
            return Ok(());
        };
        let name = self.form.name(field);
        let cause = match had[field] {
            true => format!("the line is cut short: it has no {name}, but line {first} has"),
            false => {
                format!("this line has {name}, but line {first} has not: is that one cut short?")
            }
        };
        Err(Error::new(cause).at_line(draft.line))
    }
}
