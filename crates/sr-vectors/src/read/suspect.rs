//! Tells a damaged vector from a banner.
//!
//! A damaged vector must stop the run, since skipping it could turn a failure into a pass. But
//! banners have words that are hex, as in `add 3 files` and `1 ns`. So a line that is no vector
//! counts as a damaged one only if it gives one of three signs.

use super::{
    cells::Cell,
    names::Columns,
    row::Row,
    value::{Value, is_scientific},
};
use crate::{Error, error::quoted, layout::X};

const BINARY32_DIGITS: usize = 8;

/// `columns` are those of a row of names, if there was one.
pub(super) fn starts_like_vector(row: Row<'_>, columns: Option<Columns>) -> bool {
    let x_column = columns.and_then(|columns| columns[X]).unwrap_or(0);
    has_only_numbers(row) || has_sound_x(row, x_column) || has_all_but_x(row, columns)
}

fn has_only_numbers(row: Row<'_>) -> bool {
    let is_whole = row.filled().count() >= row.layout.needed();
    row.filled().all(|cell| if is_whole { row.is_nearly_number(cell) } else { row.is_number(cell) })
}

/// Whether `x` has a prefix or all its digits, and is no count of things, as in `1000 vectors`.
fn has_sound_x(row: Row<'_>, column: usize) -> bool {
    let Some([cell, rest @ ..]) = row.cells.get(column..) else { return false };
    let text = row.text(cell);
    let Some(x) = Value::parse(row.line, cell) else { return starts_with_digits(text) };
    let is_count = is_decimal(text)
        && rest.first().is_some_and(|next| !row.is_nearly_number(next))
        && !rest.get(1).is_some_and(|cell| row.is_number(cell));
    x.has_prefix() || (x.digits.len() >= row.layout.digits(X).min(BINARY32_DIGITS) && !is_count)
}

/// Whether `text` begins as a binary32 or a `$readmemh` word does, and not as a date or a name.
pub(super) fn starts_with_digits(text: &[u8]) -> bool {
    let is_word = text.iter().filter(|&&byte| byte == b'_').count() >= 2
        && text.iter().filter(|&&byte| byte != b'_' && !byte.is_ascii_hexdigit()).count() <= 2
        && text.iter().any(u8::is_ascii_digit);
    is_word
        || text
            .get(..BINARY32_DIGITS)
            .is_some_and(|start| start.iter().all(u8::is_ascii_hexdigit) && !is_decimal(start))
}

/// Whether at least two fields besides `x` are sound, as when a banner has run into a vector.
fn has_all_but_x(row: Row<'_>, columns: Option<Columns>) -> bool {
    let is_padded = |(cell, &field): (&Cell, &usize)| {
        Value::parse(row.line, cell)
            .is_some_and(|value| value.digits.len() == row.layout.digits(field))
    };
    match columns {
        Some([_, others @ ..]) => {
            let cells = others.into_iter().filter_map(|column| row.cells.get(column?));
            cells.filter(|cell| row.is_number(cell)).count()
                >= others.iter().flatten().count().max(2)
        }
        None => {
            let order = row.layout.fields();
            (3..=order.len()).contains(&row.cells.len())
                && row.cells.iter().zip(order).skip(1).all(is_padded)
        }
    }
}

fn is_decimal(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_digit) && !text.starts_with(b"0")
}

/// The error for a row of numbers, one of which a spreadsheet has rewritten.
pub(super) fn spreadsheet_fault(row: Row<'_>, is_vector: bool) -> Option<Error> {
    let number = row.filled().map(|cell| row.text(cell)).find(|text| is_scientific(text))?;
    let is_numeric = |cell: &Cell| is_scientific(row.text(cell)) || row.is_number(cell);
    let needed = row.layout.needed();
    let begins_with_numbers =
        row.filled().take(needed).filter(|cell| is_numeric(cell)).count() == needed;
    (is_vector || begins_with_numbers).then(|| {
        Error::new(format!(
            "{}: a spreadsheet has turned a hex field into the number {}, and its digits are lost; \
             import the columns as text, or write the fields with 0x",
            quoted(row.line),
            quoted(number)
        ))
    })
}
