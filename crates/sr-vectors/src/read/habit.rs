//! What all vectors so far have had in common. A line that breaks with it was cut.

use super::{
    row::{Fields, present},
    value::Value,
};
use crate::{Error, Layout, layout::NAMES};

/// One vector's line.
pub(super) struct Sample<'a> {
    pub number: u64,
    pub line: &'a [u8],
    pub fields: &'a Fields,
    pub layout: Layout,
    pub cells: usize,
    /// The most digits of each field so far, which stand in for a width that is not known.
    pub most_digits: [usize; 4],
}

#[derive(Debug)]
pub(super) struct Habit {
    first_line: u64,
    present: [bool; 4],
    /// Whether the rightmost field always had all its digits.
    is_padded: bool,
    fewest_cells: usize,
}

impl Sample<'_> {
    fn rightmost(&self) -> (usize, &Value) {
        present(self.fields)
            .max_by_key(|(_, value)| value.cell.start)
            .expect("every vector has an x")
    }

    fn is_padded(&self, (field, value): (usize, &Value)) -> bool {
        let is_known = self.layout.knows_width(field);
        let digits = if is_known { self.layout.digits(field) } else { self.most_digits[field] };
        value.hex_digits(self.line) >= digits
    }

    /// Whether this line, which is the last and has no newline, has lost its end.
    ///
    /// Fields need no padding, so a short one is a sign of that only where all else is padded.
    /// With no vector before it, that takes a leading zero, or a `table` that has named columns.
    pub(super) fn is_cut(&self, earlier: Option<&Habit>, is_table: bool) -> bool {
        let last @ (last_field, last_value) = self.rightmost();
        let others = || present(self.fields).filter(|(field, _)| *field != last_field);
        let has_leading_zero =
            |(_, value): (_, &Value)| matches!(self.line[value.digits.clone()], [b'0', _, ..]);
        let should_be_padded = others().all(|other| self.is_padded(other))
            && earlier.map_or_else(
                || is_table || others().any(has_leading_zero),
                |habit| habit.is_padded,
            );
        let is_short = !self.is_padded(last) && last_value.cell.end == self.line.len();
        let is_bare_prefix =
            self.line.ends_with(b"0x") && others().any(|(_, value)| value.has_prefix());
        (is_short && should_be_padded)
            || is_bare_prefix
            || earlier.is_some_and(|habit| self.cells < habit.fewest_cells)
    }
}

impl Habit {
    pub(super) fn of(sample: &Sample<'_>) -> Self {
        Self {
            first_line: sample.number,
            present: sample.fields.each_ref().map(Option::is_some),
            is_padded: sample.is_padded(sample.rightmost()),
            fewest_cells: sample.cells,
        }
    }

    /// Fails unless `sample` has the same fields as the vectors before it.
    pub(super) fn add(&mut self, sample: &Sample<'_>) -> Result<(), Error> {
        let this = Self::of(sample);
        if let Some(field) =
            (0..NAMES.len()).find(|&field| self.present[field] != this.present[field])
        {
            let (name, first) = (NAMES[field], self.first_line);
            return Err(Error::new(match self.present[field] {
                true => format!("the line is cut short: it has no {name}, but line {first} has"),
                false => format!(
                    "this line has {name}, but line {first} has not: is that one cut short?"
                ),
            }));
        }
        self.is_padded &= this.is_padded;
        self.fewest_cells = self.fewest_cells.min(this.fewest_cells);
        Ok(())
    }
}
