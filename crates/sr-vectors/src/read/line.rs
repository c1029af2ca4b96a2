//! Decides what one line is: a vector, a row of names, other text, or a vector that is damaged.

use super::{
    cells::{self, Cell, Separator},
    labelled,
    names::{self, Names},
    positional,
    row::{Fields, Row},
    suspect,
    value::is_scientific,
};
use crate::{Error, Layout, error::quoted, layout::X};

pub(super) enum Kind {
    Vector(Fields),
    Names,
    Blank,
    Other,
}

#[derive(Debug, Default)]
pub(super) struct LineParser {
    names: Option<Names>,
    /// Kept from line to line, so that no line allocates.
    cells: Vec<Cell>,
    /// The length of the latest vector's `x`.
    x_length: usize,
}

impl LineParser {
    /// Whether `line` is plain text under any layout.
    pub(super) fn is_banner(&mut self, line: &[u8]) -> bool {
        cells::split(line, Separator::Labels, &mut self.cells);
        let row = Row { line, cells: &self.cells, layout: Layout::new(0, 0, 0) };
        let is_numeric = |cell: &Cell| row.is_nearly_number(cell) || is_scientific(row.text(cell));
        let starts_with_word = row.cells.first().is_some_and(|first| {
            !is_numeric(first) && !suspect::starts_with_digits(row.text(first))
        });
        let ends_with_numbers = row.cells.len() > 2 && row.cells[1..].iter().all(is_numeric);
        starts_with_word
            && !ends_with_numbers
            && !line.starts_with(b"{")
            && !row.cells.iter().any(|cell| names::is_x(row.text(cell)))
            && !row.cells.iter().all(|cell| names::is_name(row.text(cell)))
    }

    /// How many cells of the latest line hold something.
    pub(super) fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub(super) fn has_names(&self) -> bool {
        self.names.is_some()
    }

    /// `line` is the [content](cells::content) of a line that is no comment.
    pub(super) fn parse(&mut self, line: &[u8], layout: Layout) -> Result<Kind, Error> {
        if line.contains(&0) {
            return Err(Error::new("it has NUL bytes: the file is damaged, or is no log"));
        }
        let kind = match labelled::parse(line, layout, &mut self.cells) {
            Ok(Some(kind)) => kind,
            Ok(None) => self.parse_columns(line, layout)?,
            Err(cause) => return Err(damaged(line, &cause)),
        };
        if let Kind::Vector([Some(x), ..]) = &kind {
            self.x_length = x.cell.len();
        }
        Ok(kind)
    }

    fn parse_columns(&mut self, line: &[u8], layout: Layout) -> Result<Kind, Error> {
        let separator =
            self.names.as_ref().map_or(Separator::Any, |names| names.separator_in(line));
        let is_closed = cells::split(line, separator, &mut self.cells);
        if is_closed && self.filled_cells() == 0 {
            return Ok(Kind::Blank);
        }
        if self.cells.first().is_some_and(|first| self.is_capitalised(&line[first.clone()], layout))
        {
            return Ok(Kind::Other);
        }
        let is_word = positional::split_word(line, layout, &mut self.cells);
        let row = Row { line, cells: &self.cells, layout };
        let fields = match &mut self.names {
            _ if !is_closed => Err("it is cut short within quotes".to_owned()),
            Some(names) if !is_word => names.fields(row),
            _ => positional::fields(row, is_word),
        };
        let verdict = match fields {
            // A lone `x` may be a name, and not an unknown digit.
            Ok(fields) if fields[X].as_ref().is_some_and(|x| names::is_x(row.text(&x.cell))) => {
                Ok(Kind::Vector(fields))
            }
            Ok(fields) => return Ok(Kind::Vector(fields)),
            Err(cause) => {
                let columns = self.names.as_ref().map(Names::columns);
                let is_vector = is_word || suspect::starts_like_vector(row, columns);
                match suspect::spreadsheet_fault(row, is_vector) {
                    Some(error) => Err(error),
                    None if is_vector => Err(damaged(line, &cause)),
                    None => Ok(Kind::Other),
                }
            }
        };
        let Some(names) = Names::parse(line, layout, &mut self.cells)? else { return verdict };
        self.names = Some(names);
        Ok(Kind::Names)
    }

    /// `Dec 21 2026` and `Add 3` are all hex, but no simulator prints hex that way.
    fn is_capitalised(&self, text: &[u8], layout: Layout) -> bool {
        self.names.is_none()
            && matches!(text, [b'A'..=b'F', b'a'..=b'f', b'a'..=b'f'])
            && ![self.x_length, layout.digits(X)].contains(&text.len())
    }
}

fn damaged(line: &[u8], cause: &str) -> Error {
    Error::new(format!("{}: {cause}", quoted(line)))
}
