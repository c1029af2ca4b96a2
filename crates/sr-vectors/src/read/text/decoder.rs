//! Reads the numbers of a line through its binding, into a row of a batch.

use std::ops::Range;

use super::{
    binding::{Cell, Record},
    number::{Base, Number, is_decimal, no_number, split_word},
    token::Line,
};
use crate::{Error, Logged, error::quoted, parts::Part, read::form::Form};

/// How a field, or a lane, was written.
pub(super) struct Written {
    pub field: usize,
    /// Where its digits stand in the line.
    pub digits: Range<usize>,
    /// How many bytes it has, with its prefix.
    pub length: usize,
    pub is_padded: bool,
    /// Whether any other hex digits in its place would be read in the same way.
    pub is_plain_hex: bool,
}

pub(super) struct Decoder {
    form: Form,
    parts: Vec<Vec<Part>>,
    /// The value of each field of the latest vector, 32 bits at a time. Empty if it is absent.
    pub values: Vec<Vec<u32>>,
    pub written: Vec<Written>,
    /// The outputs of the latest vector that have X or Z digits.
    unknown: Vec<usize>,
    /// The value of the number in hand.
    number: Vec<u32>,
    /// The first vector's line, and which fields it has.
    first: Option<(u64, Vec<bool>)>,
    pub most_digits: Vec<usize>,
    /// Whether every field so far has had all its digits.
    pub is_padded: bool,
    /// Whether the first input has ever lacked more than one of its digits.
    pub has_short_inputs: bool,
}

impl Decoder {
    pub fn new(form: &Form) -> Self {
        let count = form.fields().len();
        Self {
            form: form.clone(),
            parts: form.signature.fields().iter().map(Part::all_of).collect(),
            values: vec![Vec::new(); count],
            written: Vec::new(),
            unknown: Vec::new(),
            number: Vec::new(),
            first: None,
            most_digits: vec![0; count],
            is_padded: true,
            has_short_inputs: false,
        }
    }

    pub fn has_vectors(&self) -> bool {
        self.first.is_some()
    }

    /// Reads the fields of `record` into `values`.
    pub fn read(&mut self, record: &Record, line: &Line) -> Result<(), String> {
        self.values.iter_mut().for_each(Vec::clear);
        self.written.clear();
        self.unknown.clear();
        for cell in &record.cells {
            let (field, lane) = (cell.claim.name.field, cell.claim.name.lane);
            let (written, has_unknown) = self.read_cell(cell, record, line)?;
            if has_unknown && self.form.is_input(field) {
                let (name, text) = (self.form.name(field), quoted(&line.text[written.digits]));
                return Err(format!(
                    "{name} = {text} is an input with X or Z digits; log a vector only when it is valid"
                ));
            }
            if has_unknown && !self.unknown.contains(&field) {
                self.unknown.push(field);
            }
            self.written.push(written);
            match lane {
                None => std::mem::swap(&mut self.values[field], &mut self.number),
                Some(lane) => {
                    self.values[field].resize(self.parts[field].len(), 0);
                    insert(&self.number, lane * cell.width.bits as usize, &mut self.values[field]);
                }
            }
        }
        record.twins.iter().try_for_each(|twin| self.check_twin(twin, record, line))
    }

    /// Reads one number into `number`. Says how it is written, and whether it has unknown digits.
    fn read_cell(
        &mut self,
        cell: &Cell,
        record: &Record,
        line: &Line,
    ) -> Result<(Written, bool), String> {
        let (field, mut span) = (cell.claim.name.field, line.tokens[cell.claim.token].span.clone());
        let in_line = |cause: String| format!("{}: {cause}", quoted(&line.text));
        let number = match cell.claim.part {
            None => {
                let first = line.word(record.cells[0].claim.token);
                let is_unprefixed = !cell.base.is_decimal
                    && !first.contains(&b'\'')
                    && !matches!(first, [b'0', b'x' | b'X', ..]);
                Base { is_unprefixed, ..cell.base }.number(&line.text[span.clone()], cell.width)
            }
            Some(part) => {
                let (parts, radix) =
                    split_word(&line.text[span.clone()], &self.form).map_err(in_line)?;
                let is_part = |other: &&Cell| other.claim.token == cell.claim.token;
                if parts.len() > record.cells.iter().filter(is_part).count()
                    && record.cells.iter().all(|other| is_part(&other))
                {
                    return Err(in_line(
                        "it has more fields than the first word: is that one cut short?".to_owned(),
                    ));
                }
                let part =
                    parts.get(part).ok_or_else(|| in_line(no_number(&self.form, field, b"")))?;
                span = span.start + part.start..span.start + part.end;
                Some(Number::bare(&line.text[span.clone()], radix))
            }
        };
        let text = &line.text[span.clone()];
        // Beside `-12`, `12` is not eighteen.
        let number = number.filter(|number| cell.base.is_decimal || !number.is_negative);
        let number = number.ok_or_else(|| in_line(self.unreadable(cell, text)))?;
        let has_unknown = number.read(text, cell.width.bits, &mut self.number);
        let has_unknown = has_unknown.ok_or_else(|| self.too_wide(cell, number, text))?;
        let digits = span.start + number.prefix..span.end;
        let is_plain_hex = number.radix == 16
            && !has_unknown
            && !cell.base.prefers_binary
            && cell.claim.name.lane.is_none()
            && digits.len() == number.digits
            && number.size.is_none_or(|size| size >= cell.width.bits);
        let is_padded = number.hex_digits() >= cell.width.digits.unwrap_or(self.most_digits[field]);
        let most = if cell.claim.name.lane.is_some() {
            self.form.signature[field].digits()
        } else {
            number.hex_digits()
        };
        self.most_digits[field] = self.most_digits[field].max(most);
        self.has_short_inputs |= field == 0 && text.len() + 1 < cell.width.digits.unwrap_or(4);
        Ok((Written { field, digits, length: text.len(), is_padded, is_plain_hex }, has_unknown))
    }

    fn unreadable(&self, cell: &Cell, text: &[u8]) -> String {
        let field = cell.claim.name.field;
        let (name, shown) = (self.form.name(field), quoted(text));
        if cell.base.is_decimal && Number::parse(text).is_some() {
            return format!(
                "{name} = {shown} is not decimal, as in JSON, in lists and under --decimal; write \
                 hex in quotes or with 0x"
            );
        }
        if cell.width.is_signed && Number::negative(text).is_some() {
            return format!(
                "{name} = {shown} is a negative decimal; if the log is in decimal, add --decimal"
            );
        }
        no_number(&self.form, field, text)
    }

    fn too_wide(&self, cell: &Cell, number: Number, text: &[u8]) -> String {
        let advice = match (number.radix, number.prefix) {
            (16, 0) if text.len() > 2 && text.iter().all(|byte| b"01".contains(byte)) => {
                "; binary needs all its digits, or 0b"
            }
            (16, 0) if is_decimal(text) => "; if the log is in decimal, add --decimal",
            _ => "",
        };
        let bits = number.size.map_or(cell.width.bits, |size| size.min(cell.width.bits));
        let (name, form) = (self.form.name(cell.claim.name.field), self.form.text());
        format!(
            "{name} = {} is wider than its {bits} bits, in lines of {form}{advice}",
            quoted(text)
        )
    }

    fn check_twin(&mut self, twin: &Cell, record: &Record, line: &Line) -> Result<(), String> {
        let name = twin.claim.name;
        let is_its =
            |cell: &&Cell| (cell.claim.name.field, cell.claim.name.lane) == (name.field, name.lane);
        let mut value_of = |cell: &Cell| {
            let (_, has_unknown) = self.read_cell(cell, record, line).ok()?;
            Some((self.number.clone(), has_unknown))
        };
        let judged = record.cells.iter().find(is_its);
        if judged.is_some_and(|judged| value_of(judged) == value_of(twin)) {
            return Ok(());
        }
        let text =
            |cell: Option<&Cell>| quoted(cell.map_or(&[][..], |cell| line.word(cell.claim.token)));
        let (one, other, name) =
            (text(record.cell(name.field)), text(Some(twin)), self.form.name(name.field));
        Err(format!(
            "{}: it has {name} twice, as {one} and {other}, or too many fields; say which is the \
             design's, with --column {name}=NAME, --column {name}=PLACE or --pattern",
            quoted(&line.text)
        ))
    }

    /// Adds the vector that was last read to `logged`, as that of line `number`.
    pub fn push(&mut self, number: u64, logged: &mut Logged) -> Result<(), Error> {
        self.check_fields(number, logged)?;
        self.is_padded &= self.written.iter().all(|written| written.is_padded);
        let index = logged.len();
        logged.set_line(index, number);
        logged.unknown.extend(self.unknown.iter().map(|&field| (index, field)));
        logged.batch.resize(index + 1);
        for (parts, values) in self.parts.iter().zip(&self.values) {
            for (part, &value) in parts.iter().zip(values) {
                part.scatter(&[value], logged.batch.columns_mut(), index);
            }
        }
        Ok(())
    }

    /// Fails unless the vector in hand has the same fields as the first.
    fn check_fields(&mut self, number: u64, logged: &mut Logged) -> Result<(), Error> {
        let has = |field: usize| !self.values[field].is_empty();
        let (first, had) = self.first.get_or_insert_with(|| {
            logged.absent = self.form.fields().filter(|&field| !has(field)).collect();
            (number, self.form.fields().map(has).collect())
        });
        let Some(field) = self.form.fields().find(|&field| had[field] != has(field)) else {
            return Ok(());
        };
        let name = self.form.name(field);
        let cause = if had[field] {
            format!("the line is cut short: it has no {name}, but line {first} has")
        } else {
            format!("this line has {name}, but line {first} has not: is that one cut short?")
        };
        Err(Error::new(cause).at_line(number))
    }
}

/// ORs `lane` into `field`, from bit `low` on.
fn insert(lane: &[u32], low: usize, field: &mut [u32]) {
    for (index, &part) in (low / 32..).zip(lane) {
        let shifted = u64::from(part) << (low % 32);
        field[index] |= shifted as u32;
        if let Some(next) = field.get_mut(index + 1) {
            *next |= (shifted >> 32) as u32;
        }
    }
}
