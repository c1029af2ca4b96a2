//! Decides what one line is: a vector, a row of names, other text, or a vector that is damaged.
//!
//! A damaged vector must stop the run, since skipping it could turn a failure into a pass. But
//! banners have words that are hex, as in `add 3 files` and `1 ns`. So a line that is no vector
//! counts as a damaged one if any of these holds:
//! - it holds only numbers;
//! - it begins with a number that has a prefix or all the digits of `x`, and is no count of things;
//! - it has enough cells, and all are numbers but for a stray byte.

use super::{
    cells::{self, Cell, Separator},
    names::{Names, field_named},
    value::{Value, is_damaged, is_scientific},
};
use crate::{
    Error, Layout,
    error::quoted,
    layout::{FLAGS, NAMES, R, X},
};

/// The cell of each field that a line has.
pub(super) type Fields = [Option<Value>; 4];

pub(super) enum Kind {
    Vector(Fields),
    Names,
    Blank,
    Other,
}

#[derive(Debug, Default)]
pub(super) struct LineParser {
    names: Option<Names>,
    cells: Vec<Cell>,
}

impl LineParser {
    /// Whether `line` is plain text under any layout.
    pub(super) fn is_banner(&mut self, line: &[u8]) -> bool {
        cells::split(line, Separator::Labels, &mut self.cells);
        let is_numeric = |cell: &Cell| {
            let text = &line[cell.clone()];
            Value::parse(line, cell).is_some() || is_damaged(text) || is_scientific(text)
        };
        let names_x = |cell: &Cell| field_named(&line[cell.clone()]) == Some(X);
        !line.starts_with(b"{")
            && !self.cells.first().is_none_or(is_numeric)
            && !self.cells.iter().any(names_x)
    }

    /// How many cells of the latest line hold something.
    pub(super) fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// `line` is the [content](cells::content) of a line that is no comment.
    pub(super) fn parse(&mut self, line: &[u8], layout: Layout) -> Result<Kind, Error> {
        if line.contains(&0) {
            return Err(Error::new("it has NUL bytes: the file is damaged, or is no log"));
        }
        if let Some(kind) = self.labelled(line, layout)? {
            return Ok(kind);
        }
        let separator = match self.names.as_ref().map(|names| names.separator) {
            Some(Separator::Byte(byte)) if line.contains(&byte) => Separator::Byte(byte),
            _ => Separator::Any,
        };
        let is_closed = cells::split(line, separator, &mut self.cells);
        if is_closed && self.filled_cells() == 0 {
            return Ok(Kind::Blank);
        }
        let joined = self.split_word(line, layout);
        let fields = match &self.names {
            Some(names) if !joined => self.named(line, names, layout),
            _ => self.positional(line, layout, joined),
        };
        let cause = match fields {
            // In `x,y`, the `x` is no unknown digit.
            Ok(fields) if is_closed && !is_name(line, &fields) => return Ok(Kind::Vector(fields)),
            Ok(_) => "it is cut short within quotes".to_owned(),
            Err(cause) => cause,
        };
        let is_vector = joined || self.starts_like_vector(line, layout);
        let spreadsheet = self.spreadsheet_fault(line, is_vector);
        if let Some(names) = Names::parse(line, layout, &mut self.cells)? {
            self.names = Some(names);
            return Ok(Kind::Names);
        }
        match spreadsheet {
            Some(error) => Err(error),
            None if is_vector => Err(Error::new(format!("{}: {cause}", quoted(line)))),
            None => Ok(Kind::Other),
        }
    }

    /// A JSON object, or a line such as `t=40 x=3f880000 r=8000 y=39`.
    fn labelled(&mut self, line: &[u8], layout: Layout) -> Result<Option<Kind>, Error> {
        let is_json = line == b"{"
            || (line.starts_with(b"{") && line[1..].trim_ascii_start().starts_with(b"\""));
        if is_json && serde_json::from_slice::<serde::de::IgnoredAny>(line).is_err() {
            return Err(Error::new(format!("{}: it is cut short, or is no JSON", quoted(line))));
        }
        if !is_json && memchr::memchr2(b'=', b':', line).is_none() {
            return Ok(None);
        }
        cells::split(line, Separator::Labels, &mut self.cells);
        let is_label = |cell: &Cell| {
            let next = line[cell.end..].iter().find(|byte| !b"\" \t".contains(byte));
            matches!(next, Some(b'=' | b':'))
        };
        if !self.cells.first().is_some_and(is_label) {
            return Ok(None);
        }
        let mut found: [Option<&Cell>; 4] = [None; 4];
        for pair in self.cells.windows(2).filter(|pair| is_label(&pair[0])) {
            if let Some(field) = field_named(&line[pair[0].clone()])
                && found[field].replace(&pair[1]).is_some()
            {
                return Err(Error::new(format!("{}: it has {} twice", quoted(line), NAMES[field])));
            }
        }
        // `Error: x=…` is a message about a vector, and `input: my.memh` is a banner.
        let is_message = !is_json && self.cells.get(1).is_some_and(is_label);
        let has_x = found[X].is_some_and(|cell| is_json || Value::parse(line, cell).is_some());
        let named = found.iter().flatten().count();
        if is_message || (!has_x && named < 3) {
            return Ok(is_json.then_some(Kind::Other));
        }
        let mut fields = gather(line, found, layout)
            .map_err(|cause| Error::new(format!("{}: {cause}", quoted(line))))?;
        for value in fields.iter_mut().flatten() {
            if is_json && line[value.cell.start - 1] != b'"' {
                if !line[value.cell.clone()].iter().all(u8::is_ascii_digit) {
                    return Err(Error::new(format!("{}: write hex in quotes", quoted(line))));
                }
                value.radix = 10;
            }
        }
        Ok(Some(Kind::Vector(fields)))
    }

    /// Splits a `$readmemh` word into its fields. False if the line is no such word.
    fn split_word(&mut self, line: &[u8], layout: Layout) -> bool {
        let [word] = &self.cells[..] else { return false };
        let Some(Value { digits: word, radix: 16, .. }) = Value::parse(line, word) else {
            return false;
        };
        if word.len() <= layout.digits(X) + 1 && line[..word.start].contains(&b'\'') {
            // The underscore of `32'h3f88_0000` only groups digits.
            return false;
        }
        let text = &line[word.clone()];
        let widths = layout.fields().iter().map(|&field| layout.digits(field));
        let (lengths, gap): (Vec<usize>, _) = if text.contains(&b'_') {
            (text.split(|&byte| byte == b'_').take(NAMES.len() + 1).map(<[u8]>::len).collect(), 1)
        } else if text.len() == widths.clone().sum::<usize>() {
            // `$writememh` writes no underscores.
            (widths.collect(), 0)
        } else {
            return false;
        };
        self.cells.clear();
        let mut start = word.start;
        for length in lengths {
            self.cells.push(start..start + length);
            start += length + gap;
        }
        true
    }

    fn named(&self, line: &[u8], names: &Names, layout: Layout) -> Result<Fields, String> {
        let mut found = [None; 4];
        for (field, column) in names.columns.iter().enumerate() {
            let Some(column) = column else { continue };
            found[field] = self.cells.get(*column).filter(|cell| !cell.is_empty());
            if found[field].is_none()
                && (layout.needs(field) || field != FLAGS || *column >= self.cells.len())
            {
                return Err(format!("it is cut short: it has no {}", NAMES[field]));
            }
        }
        gather(line, found, layout)
    }

    fn positional(&self, line: &[u8], layout: Layout, joined: bool) -> Result<Fields, String> {
        let is_field = |cell: &&Cell| {
            joined || Value::parse(line, cell).is_some() || is_damaged(&line[(*cell).clone()])
        };
        let count = self.cells.iter().take_while(is_field).count();
        let order = layout.fields_among(count);
        if count > order.len() {
            return Err(format!("it has {count} fields; expected {}", layout.form()));
        }
        // Words may follow the fields, but one in a field's place is a fault, as is a number after it.
        let needed = order.iter().filter(|&&field| layout.needs(field)).count();
        let has_more =
            self.cells[count..].iter().take(2).any(|cell| Value::parse(line, cell).is_some());
        let taken = if count < order.len() && has_more { count + 1 } else { count.max(needed) };
        let mut found = [None; 4];
        for (&field, cell) in order.iter().zip(&self.cells).take(taken) {
            let digits = layout.digits(field);
            if joined && layout.knows_width(field) && cell.len() != digits {
                let fault = if cell.len() < digits { "cut short" } else { "too wide" };
                return Err(format!(
                    "{} is {fault}: this spec gives it {digits} digits",
                    NAMES[field]
                ));
            }
            found[field] = Some(cell);
        }
        let mut gaps = self.cells[..taken.min(self.cells.len())].windows(2);
        let commas = |gap: &[u8]| gap.iter().filter(|byte| b",;".contains(byte)).count();
        if gaps.any(|pair| commas(&line[pair[0].end..pair[1].start]) > 1) {
            return Err("a field is empty".to_owned());
        }
        gather(line, found, layout)
    }

    fn starts_like_vector(&self, line: &[u8], layout: Layout) -> bool {
        let columns = self.names.as_ref().map(|names| names.columns);
        let text = |cell: &Cell| &line[cell.clone()];
        let is_number = |cell: &Cell| Value::parse(line, cell).is_some();
        let filled = || self.cells.iter().filter(|cell| !cell.is_empty());
        let is_nearly = |cell: &Cell| is_number(cell) || is_damaged(text(cell));
        let needed = (0..NAMES.len()).filter(|&field| layout.needs(field)).count();
        if filled().all(is_number) || (filled().all(is_nearly) && filled().count() >= needed) {
            return true;
        }
        let column = columns.and_then(|columns| columns[X]).unwrap_or(0);
        let Some(cell) = self.cells.get(column) else { return false };
        let Some(x) = Value::parse(line, cell) else {
            let others = columns.iter().flatten().flatten().filter(|&&other| other != column);
            let others = others.filter_map(|&other| self.cells.get(other));
            let is_word = text(cell).contains(&b'_') && is_damaged(text(cell));
            return is_word || others.filter(|cell| is_number(cell)).count() >= needed.max(3) - 1;
        };
        let is_count = text(cell).iter().all(u8::is_ascii_digit)
            && !text(cell).starts_with(b"0")
            && self.cells.get(column + 1).is_some_and(|next| {
                !is_nearly(next) && !self.cells.get(column + 2).is_some_and(is_number)
            });
        x.has_prefix() || (x.digits.len() >= layout.digits(X) && !is_count)
    }

    fn spreadsheet_fault(&self, line: &[u8], is_vector: bool) -> Option<Error> {
        let texts = || self.cells.iter().map(|cell| &line[cell.clone()]);
        let number = texts().find(|text| is_scientific(text))?;
        let is_numeric = |cell: &&Cell| {
            is_scientific(&line[(*cell).clone()]) || Value::parse(line, cell).is_some()
        };
        let numeric = self.cells.iter().filter(is_numeric).count();
        (is_vector || numeric >= 2 && numeric + 1 >= self.filled_cells()).then(|| {
            Error::new(format!(
                "a spreadsheet has turned a hex field into the number {}, and its digits are lost; \
                 import the columns as text, or write the fields with 0x",
                quoted(number)
            ))
        })
    }
}

fn is_name(line: &[u8], fields: &Fields) -> bool {
    fields[X].as_ref().is_some_and(|x| field_named(&line[x.cell.clone()]) == Some(X))
}

/// Reads the cell of each field as a number.
fn gather(line: &[u8], found: [Option<&Cell>; 4], layout: Layout) -> Result<Fields, String> {
    let mut fields = Fields::default();
    for (field, cell) in found.into_iter().enumerate() {
        let name = NAMES[field];
        match cell {
            None if layout.needs(field) => {
                return Err(format!(
                    "it is cut short: it has no {name}; expected {}",
                    layout.form()
                ));
            }
            Some(cell) if field != R || layout.bits(R) > 0 => {
                let not_hex =
                    || format!("{name} is {}, which is not hex", quoted(&line[cell.clone()]));
                fields[field] = Some(Value::parse(line, cell).ok_or_else(not_hex)?);
            }
            _ => {}
        }
    }
    // `%h` prints 0, X, 3, c as `0x3c`. That is no prefix if the line's x has none.
    if fields[X].as_ref().is_some_and(|x| !x.has_prefix()) {
        for (field, value) in fields.iter_mut().enumerate() {
            if let Some(value) = value
                && value.cell.len() == layout.digits(field)
                && line[value.cell.clone()][..value.digits.start - value.cell.start]
                    .eq_ignore_ascii_case(b"0x")
            {
                *value = Value::hex(value.cell.clone());
            }
        }
    }
    Ok(fields)
}
