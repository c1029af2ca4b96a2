//! A row that names the columns.

use super::cells::{self, Cell, Separator};
use crate::{
    Error, Layout,
    layout::{NAMES, X},
};

/// What each field may be called, in any case.
const ALIASES: [&[&str]; 4] = [
    &["x", "input", "in"],
    &["r", "random", "rand", "rnd"],
    &["y", "result", "output", "out"],
    &["flags", "flag", "fflags"],
];

/// The field that `name` stands for.
pub(super) fn field_named(name: &[u8]) -> Option<usize> {
    let is_name = |alias: &&str| alias.as_bytes().eq_ignore_ascii_case(name);
    ALIASES.iter().position(|aliases| aliases.iter().any(is_name))
}

/// Where the fields stand in the rows below.
#[derive(Debug, Clone)]
pub(super) struct Names {
    pub separator: Separator,
    pub columns: [Option<usize>; 4],
}

impl Names {
    /// Reads `line` as a row of names, if it is one and not a title that mentions some.
    pub(super) fn parse(
        line: &[u8],
        layout: Layout,
        cells: &mut Vec<Cell>,
    ) -> Result<Option<Self>, Error> {
        let byte = b";,|\t".iter().find(|byte| line.contains(byte));
        // Tabs may only be there to line the columns up.
        let byte =
            byte.filter(|&&byte| byte != b'\t' || !line.windows(2).any(|pair| pair == b"\t\t"));
        let separator = byte.map_or(Separator::Any, |&byte| Separator::Byte(byte));
        cells::split(line, separator, cells);
        let mut columns = [None; 4];
        let mut repeated = None;
        for (column, cell) in cells.iter().enumerate() {
            if let Some(field) = field_named(&line[cell.clone()])
                && columns[field].replace(column).is_some()
            {
                repeated = Some(field);
            }
        }
        let named = columns.iter().flatten().count();
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let missing =
            (0..NAMES.len()).find(|&field| layout.needs(field) && columns[field].is_none());
        let is_table = separator != Separator::Any || 2 * named > filled;
        if columns[X].is_none() || !is_table {
            return Ok(None);
        }
        match (missing, repeated) {
            (None, None) => Ok(Some(Self { separator, columns })),
            (None, Some(field)) => {
                Err(Error::new(format!("two columns stand for {}; rename one", NAMES[field])))
            }
            (Some(field), _) if named > 1 && (separator != Separator::Any || named == filled) => {
                let (name, form) = (NAMES[field], layout.form());
                Err(Error::new(format!("no column is named `{name}`; the spec needs {form}")))
            }
            (Some(_), _) => Ok(None),
        }
    }
}
