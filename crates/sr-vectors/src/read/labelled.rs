//! Lines whose fields carry labels: a JSON object, or `t=40 x=3f880000 r=8000 y=39`.

use serde::de::IgnoredAny;

use super::{
    cells::{self, Cell, Separator},
    line::Kind,
    names::assign,
    row::{Fields, Row},
};
use crate::{
    Layout,
    layout::{NAMES, X},
};

/// `None` if the line is not of this form; an error gives the reason why it is damaged.
pub(super) fn parse(
    line: &[u8],
    layout: Layout,
    cells: &mut Vec<Cell>,
) -> Result<Option<Kind>, String> {
    let inside = line.strip_prefix(b"{").map(<[u8]>::trim_ascii_start);
    let is_json = matches!(inside, Some([] | [b'"', ..]));
    if is_json && serde_json::from_slice::<IgnoredAny>(line).is_err() {
        return Err("it is cut short, or is no JSON object on one line".to_owned());
    }
    if memchr::memchr2(b'=', b':', line).is_none() {
        return Ok(None);
    }
    cells::split(line, Separator::Labels, cells);
    let row = Row { line, cells, layout };
    let is_label = |index: usize| {
        let after = cells.get(index).map_or(&[][..], |cell| &line[cell.end..]);
        matches!(after.iter().find(|byte| !b"\" \t".contains(byte)), Some(b'=' | b':'))
    };
    // `Error: x=…` is a message about a vector.
    if !is_json && (!is_label(0) || is_label(1)) {
        return Ok(None);
    }
    let labels = (1..cells.len()).filter(|&index| is_label(index - 1));
    let (columns, repeated) = assign(labels.map(|index| (index, row.text(&cells[index - 1]))));
    let found = columns.map(|column| column.map(|column| &cells[column]));
    let numbers = found.iter().flatten().filter(|cell| row.is_number(cell)).count();
    // `input: my.memh` is a banner.
    let is_vector = numbers >= 2 || found[X].is_some_and(|x| is_json || row.is_number(x));
    match repeated {
        _ if !is_vector => Ok(is_json.then_some(Kind::Other)),
        Some(field) => Err(format!("it has {} twice", NAMES[field])),
        None if is_json => {
            read_json_numbers(row, row.fields(found)?).map(|fields| Some(Kind::Vector(fields)))
        }
        None => row.fields(found).map(|fields| Some(Kind::Vector(fields))),
    }
}

/// In JSON, a number without quotes is decimal.
fn read_json_numbers(row: Row<'_>, mut fields: Fields) -> Result<Fields, String> {
    for value in fields.iter_mut().flatten() {
        if !row.line[..value.cell.start].trim_ascii_end().ends_with(b"\"") {
            if !row.text(&value.cell).iter().all(u8::is_ascii_digit) {
                return Err("write each field as hex in quotes, or as a whole number".to_owned());
            }
            value.radix = 10;
        }
    }
    Ok(fields)
}
