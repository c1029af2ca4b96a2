//! A line that is split into cells, and the step from cells to fields that all forms share.

use super::{
    cells::Cell,
    value::{Value, is_damaged},
};
use crate::{
    Layout,
    error::quoted,
    layout::{NAMES, R, X},
};

/// The number in each field that a line has.
pub(super) type Fields = [Option<Value>; 4];

/// The fields that a line has, each with its number.
pub(super) fn present(fields: &Fields) -> impl Iterator<Item = (usize, &Value)> {
    fields.iter().enumerate().filter_map(|(field, value)| Some((field, value.as_ref()?)))
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: &'a [u8],
    pub cells: &'a [Cell],
    pub layout: Layout,
}

impl<'a> Row<'a> {
    pub(super) fn text(self, cell: &Cell) -> &'a [u8] {
        &self.line[cell.clone()]
    }

    pub(super) fn filled(self) -> impl Iterator<Item = &'a Cell> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    pub(super) fn is_number(self, cell: &Cell) -> bool {
        Value::parse(self.line, cell).is_some()
    }

    /// Whether `cell` is a number, or would be but for one stray byte.
    pub(super) fn is_nearly_number(self, cell: &Cell) -> bool {
        self.is_number(cell) || is_damaged(self.text(cell))
    }

    /// Reads the cell that was found for each field as a number, or gives the reason why not.
    pub(super) fn fields(self, found: [Option<&Cell>; 4]) -> Result<Fields, String> {
        let mut fields = Fields::default();
        for (field, cell) in found.into_iter().enumerate() {
            let name = NAMES[field];
            match cell {
                None if self.layout.needs(field) => {
                    let form = self.layout.form();
                    return Err(format!("it is cut short: it has no {name}; expected {form}"));
                }
                Some(cell) if field != R || self.layout.bits(R) > 0 => {
                    let not_hex =
                        || format!("{name} is {}, which is not hex", quoted(self.text(cell)));
                    fields[field] = Some(Value::parse(self.line, cell).ok_or_else(not_hex)?);
                }
                _ => {}
            }
        }
        if fields[X].as_ref().is_some_and(|x| !x.has_prefix()) {
            self.reread_false_prefixes(&mut fields);
        }
        Ok(fields)
    }

    /// Verilog's `%h` prints the digits 0, X, 3, c as `0x3c`. Where `x` has no prefix and such a cell
    /// has just the field's count of digits, reading it as 3c would hide an unknown.
    fn reread_false_prefixes(self, fields: &mut Fields) {
        for (field, value) in fields.iter_mut().enumerate() {
            if let Some(value) = value
                && value.cell.len() == self.layout.digits(field)
                && matches!(self.text(&value.cell), [b'0', b'x' | b'X', ..])
            {
                *value = Value::hex(value.cell.clone());
            }
        }
    }
}
