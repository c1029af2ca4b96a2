//! Splits a line into cells.

use std::ops::Range;

/// No log has this many columns, so the rest of a line is not looked at.
const MOST_CELLS: usize = 1024;
const BOM: &[u8] = "\u{feff}".as_bytes();

/// A cell's place in its line, without quotes and surrounding blanks.
pub(super) type Cell = Range<usize>;

/// How cells are separated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// Runs of blanks, commas, semicolons and bars. No cell is empty.
    Any,
    /// As `Any`, and also the punctuation of `x=1` and `{"x": 1}`.
    Labels,
    /// Each of this byte. Cells may hold blanks, or be empty.
    Byte(u8),
}

/// The part of a line that is left without its end, a byte-order mark and Questa's `# `.
pub(super) fn content(line: &[u8]) -> Cell {
    let rest = line.strip_prefix(BOM).unwrap_or(line);
    let skipped =
        rest.iter().take_while(|&&byte| byte == b'#' || byte.is_ascii_whitespace()).count();
    let start = line.len() - rest.len() + skipped;
    // A leading tab may stand for an empty cell.
    let tabs = line[..start].iter().rev().take_while(|&&byte| byte == b'\t').count();
    match line[start..].trim_ascii_end().len() {
        0 => start..start,
        length => start - tabs..start + length,
    }
}

/// Fills `cells` from `line`, up to a trailing comment. False if a quote is left open.
pub(super) fn split(line: &[u8], separator: Separator, cells: &mut Vec<Cell>) -> bool {
    let separates = |byte: u8| match (separator, byte) {
        (Separator::Byte(wanted), _) => byte == wanted,
        (_, b' ' | b'\t' | b',' | b';' | b'|') => true,
        (_, b'=' | b':' | b'{' | b'}') => separator == Separator::Labels,
        _ => false,
    };
    let keeps_empty = matches!(separator, Separator::Byte(_));
    cells.clear();
    let (mut start, mut is_quoted, mut is_escaped) = (0, false, false);
    let mut end = line.len();
    for (at, &byte) in line.iter().enumerate() {
        if is_quoted {
            is_quoted = byte != b'"' || is_escaped;
            is_escaped = separator == Separator::Labels && byte == b'\\' && !is_escaped;
        } else if separates(byte) {
            if keeps_empty || at > start {
                cells.push(trimmed(line, start..at));
            }
            start = at + 1;
        } else if byte == b'"' {
            is_quoted = true;
        } else if cells.len() >= MOST_CELLS || (!keeps_empty && starts_comment(line, start, at)) {
            end = at;
            break;
        }
        if cells.len() > MOST_CELLS {
            return true;
        }
    }
    if keeps_empty || end > start {
        cells.push(trimmed(line, start..end));
    }
    !is_quoted
}

fn starts_comment(line: &[u8], cell_start: usize, at: usize) -> bool {
    line[at..].starts_with(b"//") || (at == cell_start && line[at] == b'#')
}

fn trimmed(line: &[u8], mut cell: Cell) -> Cell {
    let is_padding = |byte: &u8| *byte == b'"' || byte.is_ascii_whitespace();
    // `="0039"` is how a spreadsheet is told to keep digits as text.
    cell.start += usize::from(line[cell.clone()].starts_with(b"=\""));
    cell.start += line[cell.clone()].iter().take_while(|byte| is_padding(byte)).count();
    cell.end -= line[cell.clone()].iter().rev().take_while(|byte| is_padding(byte)).count();
    cell
}
