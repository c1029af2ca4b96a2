//! Splits a table's row into cells.

use std::ops::Range;

/// No log has this many columns, so the rest of a line is not looked at.
const MOST_CELLS: usize = 1024;

/// Fills `cells`, each without its quotes and the blanks around it.
pub(super) fn split(line: &[u8], separator: Option<u8>, cells: &mut Vec<Range<usize>>) {
    cells.clear();
    let (mut start, mut is_quoted) = (0, false);
    for at in 0..=line.len() {
        let byte = line.get(at);
        is_quoted ^= byte == Some(&b'"');
        let separates = |byte: &u8| separator.map_or(b" \t,;|".contains(byte), |it| it == *byte);
        if byte.is_none_or(|byte| !is_quoted && separates(byte)) {
            if cells.len() < MOST_CELLS && (separator.is_some() || at > start) {
                cells.push(trimmed(line, start..at));
            }
            start = at + 1;
        }
    }
}

fn trimmed(line: &[u8], mut cell: Range<usize>) -> Range<usize> {
    let is_padding = |byte: &&u8| **byte == b'"' || byte.is_ascii_whitespace();
    // `="0039"` is how a spreadsheet is told to keep digits as text.
    cell.start += usize::from(line[cell.clone()].starts_with(b"=\""));
    cell.start += line[cell.clone()].iter().take_while(is_padding).count();
    cell.end -= line[cell.clone()].iter().rev().take_while(is_padding).count();
    cell
}
