//! A row that names the columns, and the rows below it.

use super::{
    cells::{self, Cell, Separator},
    row::{Fields, Row},
};
use crate::{
    Error, Layout,
    layout::{FLAGS, NAMES, X},
};

/// What each field may be called besides its own name, in any case.
const ALIASES: [&[&str]; 4] = [
    &["input", "in"],
    &["random", "rand", "rnd"],
    &["result", "output", "out"],
    &["flag", "fflags"],
];

/// The column of each field.
pub(super) type Columns = [Option<usize>; 4];

fn is_among(text: &[u8], names: &[&str]) -> bool {
    names.iter().any(|name| name.as_bytes().eq_ignore_ascii_case(text))
}

pub(super) fn is_x(text: &[u8]) -> bool {
    is_among(text, &[NAMES[X]]) || is_among(text, ALIASES[X])
}

pub(super) fn is_name(text: &[u8]) -> bool {
    is_among(text, &NAMES) || ALIASES.iter().any(|aliases| is_among(text, aliases))
}

/// Finds the fields among named columns, and one that is named twice. A field's own name goes
/// before an alias, so that a column `result` may stand beside `y`.
pub(super) fn assign<'a>(
    names: impl Iterator<Item = (usize, &'a [u8])> + Clone,
) -> (Columns, Option<usize>) {
    let mut repeated = None;
    let columns = std::array::from_fn(|field| {
        [&NAMES[field..=field], ALIASES[field]].into_iter().find_map(|wanted| {
            let mut matches = names.clone().filter(|(_, text)| is_among(text, wanted));
            let (column, _) = matches.next()?;
            repeated = repeated.or(matches.next().map(|_| field));
            Some(column)
        })
    });
    (columns, repeated)
}

/// Where the fields stand in the rows below.
#[derive(Debug, Clone)]
pub(super) struct Names {
    separator: Separator,
    columns: Columns,
    /// How many columns have a name.
    width: usize,
    has_rows: bool,
}

impl Names {
    /// Reads `line` as a row of names, if it is one and not a title that mentions some.
    pub(super) fn parse(
        line: &[u8],
        layout: Layout,
        cells: &mut Vec<Cell>,
    ) -> Result<Option<Self>, Error> {
        // Tabs may only be there to line the columns up.
        let separates = |byte: &&u8| {
            line.contains(byte) && (**byte != b'\t' || !line.windows(2).any(|pair| pair == b"\t\t"))
        };
        let separator =
            b";,|\t".iter().find(separates).map_or(Separator::Any, |&byte| Separator::Byte(byte));
        cells::split(line, separator, cells);
        let row = Row { line, cells, layout };
        let (columns, repeated) = assign(cells.iter().map(|cell| row.text(cell)).enumerate());
        let (named, filled) = (columns.iter().flatten().count(), row.filled().count());
        // A row that ends with a number has run into a vector.
        let has_number = row.filled().last().is_some_and(|cell| {
            row.is_number(cell) && row.text(cell).iter().any(u8::is_ascii_digit)
        });
        if (columns[X].is_none() && named < filled)
            || has_number
            || (separator == Separator::Any && 2 * named <= filled)
        {
            return Ok(None);
        }
        let is_prose = line.contains(&b' ') && named < filled;
        match (
            (0..NAMES.len()).find(|&field| layout.needs(field) && columns[field].is_none()),
            repeated,
        ) {
            (None, None) => {
                Ok(Some(Self { separator, columns, width: cells.len(), has_rows: false }))
            }
            (None, Some(field)) => {
                Err(Error::new(format!("two columns stand for {}; rename one", NAMES[field])))
            }
            (Some(_), _) if named == 1 || is_prose => Ok(None),
            (Some(field), _) => {
                let (name, form) = (NAMES[field], layout.form());
                Err(Error::new(format!("no column is named `{name}`; the spec needs {form}")))
            }
        }
    }

    pub(super) fn columns(&self) -> Columns {
        self.columns
    }

    pub(super) fn separator_in(&self, line: &[u8]) -> Separator {
        match self.separator {
            Separator::Byte(byte) if line.contains(&byte) => self.separator,
            _ => Separator::Any,
        }
    }

    /// The fields of `row`, or the reason why it has none.
    pub(super) fn fields(&mut self, row: Row<'_>) -> Result<Fields, String> {
        if !self.has_rows && row.cells.iter().all(|cell| row.is_number(cell)) {
            self.drop_prose(row.cells.len());
        }
        if row.cells.iter().skip(self.width).any(|cell| row.is_number(cell)) {
            return Err("it has more fields than there are names".to_owned());
        }
        let found =
            self.columns.map(|column| row.cells.get(column?).filter(|cell| !cell.is_empty()));
        if self.columns[FLAGS].is_some_and(|column| column >= row.cells.len())
            && row.layout.needs_results()
        {
            return Err("it is cut short: it has fewer fields than there are names".to_owned());
        }
        row.fields(found).inspect(|_| self.has_rows = true)
    }

    /// In `columns: x r y`, the first row shows that only the fields' names are columns.
    fn drop_prose(&mut self, cells: usize) {
        let named = self.columns;
        if self.separator == Separator::Any && cells == named.iter().flatten().count() {
            let rank = |column| named.iter().flatten().filter(|&&other| other < column).count();
            (self.columns, self.width) = (named.map(|column| column.map(rank)), cells);
        }
    }
}
