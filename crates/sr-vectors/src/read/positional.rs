//! Lines whose fields stand in the usual order: `3f880000 8000 39 01`, or `3f880000_8000_39_01`.

use super::{
    cells::Cell,
    row::{Fields, Row},
    value::Value,
};
use crate::{
    Layout,
    layout::{NAMES, X},
};

/// Replaces a lone `$readmemh` word in `cells` with its fields. False if the line is no such word.
pub(super) fn split_word(line: &[u8], layout: Layout, cells: &mut Vec<Cell>) -> bool {
    let [cell] = &cells[..] else { return false };
    let Some(value) = Value::parse(line, cell).filter(|value| value.radix == 16) else {
        return false;
    };
    // The underscore of `32'h3f88_0000` only groups digits.
    if value.has_prefix() && value.hex_digits(line) <= layout.digits(X) {
        return false;
    }
    let (word, mut start) = (&line[value.digits.clone()], value.digits.start);
    let widths = layout.fields().iter().map(|&field| layout.digits(field));
    let mut next_cell = |length: usize, gap: usize| {
        start += length + gap;
        start - length - gap..start - gap
    };
    if word.contains(&b'_') {
        let parts = word.split(|&byte| byte == b'_').take(NAMES.len() + 1);
        cells.splice(.., parts.map(|part| next_cell(part.len(), 1)));
    } else if word.len() == widths.clone().sum::<usize>() {
        // `$writememh` writes no underscores.
        cells.splice(.., widths.map(|width| next_cell(width, 0)));
    } else {
        return false;
    }
    true
}

/// The fields of `row`, or the reason why it has none. Those of a word must have all their digits.
pub(super) fn fields(row: Row<'_>, is_word: bool) -> Result<Fields, String> {
    let Row { cells, layout, .. } = row;
    let numbers = cells.iter().take_while(|cell| is_word || row.is_nearly_number(cell)).count();
    let order = layout.fields_among(numbers);
    if numbers > order.len() {
        return Err(format!("it has too many fields; expected {}", layout.form()));
    }
    // Words may follow the fields, but a word with a number after it stands in a field's place.
    let has_gap = cells.get(numbers + 1).is_some_and(|cell| row.is_number(cell));
    let taken = (numbers + usize::from(has_gap)).max(layout.needed()).min(order.len());
    let cells = &cells[..taken.min(cells.len())];
    let mut found = [None; 4];
    for (&field, cell) in order.iter().zip(cells) {
        let (name, digits) = (NAMES[field], layout.digits(field));
        if is_word && layout.knows_width(field) && cell.len() != digits {
            let fault = if cell.len() < digits { "cut short" } else { "too wide" };
            return Err(format!("{name} is {fault}: this spec gives it {digits} digits"));
        }
        found[field] = Some(cell);
    }
    let commas = |gap: &[u8]| gap.iter().filter(|byte| b",;".contains(byte)).count();
    if cells.windows(2).any(|pair| commas(&row.line[pair[0].end..pair[1].start]) > 1) {
        return Err("a field is empty".to_owned());
    }
    row.fields(found)
}
