//! Binds numbers by the headings of their columns.

use std::ops::Range;

use super::{
    claims::{Claims, Use},
    mask::Rules,
    names::{Meaning, Name, Rank},
    number::{has_digit, is_decimal, no_number},
    token::{Kind, LIST_SEPARATORS, Line, is_among},
};
use crate::error::quoted;

/// What an unknown heading may be, for its column to be read as flags by its place alone.
const LIKE_FLAGS: &str = "f fl ff flgs ex excp except exception st stat status nx inexact fcsr";

#[derive(Debug)]
pub(super) struct Table {
    /// The row of headings as it was written.
    pub text: Vec<u8>,
    /// `None` for blanks.
    separator: Option<u8>,
    headings: Vec<Vec<u8>>,
    columns: Vec<Meaning>,
    /// Whether no heading names an input. Then the row may be a title, unless the next line fits it.
    pub is_guess: bool,
    /// A column that stands in the flags' place, but whose heading says something else.
    unclear: Option<usize>,
}

impl Table {
    /// Reads `line` as a row of headings, if it is one and not a title that mentions some fields.
    /// `follows_vectors` if a vector has been read.
    pub fn parse(
        line: &Line,
        rules: &Rules,
        follows_vectors: bool,
    ) -> Result<Option<Self>, String> {
        let Some(mut table) = Self::split(line, rules) else { return Ok(None) };
        let form = &rules.form;
        let filled = table.headings.iter().filter(|heading| !heading.is_empty()).count();
        let named = table.columns.iter().filter(|column| column.name().is_some()).count();
        let has_phrase = table.headings.iter().any(|heading| heading.contains(&b' '));
        let is_spaced = table.separator.is_none();
        table.is_guess = !(0..form.result()).any(|field| table.has(field));

        if (0..line.len()).all(|token| line.is(token, Kind::Number)) {
            let is_whole = form.needed().all(|field| table.has(field));
            let is_chosen = rules.names.chosen(form.result()).is_some();
            if !is_whole
                || (named < filled && !is_chosen)
                || !table.is_no_data(line, rules, follows_vectors)?
            {
                return Ok(None);
            }
        } else if table.is_guess {
            let last_names = || table.columns.iter().rev().map_while(|column| column.name());
            let has_rank = |rank| last_names().any(|name| name.rank == rank);
            let has_both_sides = has_rank(Rank::Expected) && has_rank(Rank::Observed);
            if has_phrase || filled < table.headings.len() || (is_spaced && !has_both_sides) {
                return Ok(None);
            }
            table.guess_columns(rules);
        } else {
            let known = table.columns.iter().filter(|column| **column != Meaning::Unknown).count();
            if (named < filled && !table.has(0)) || (is_spaced && 2 * known <= filled) {
                return Ok(None);
            }
        }

        let is_prose = named < filled && (is_spaced || has_phrase);
        let is_title = is_prose || named < 2 || (table.is_guess && named < filled);
        let missing = form.needed().find(|&field| !table.has(field));
        match (missing, table.repeated_field()) {
            (None, None) => Ok(Some(table)),
            (Some(field), _) if table.is_guess && !form.is_input(field) && table.has(0) => {
                Ok(Some(table))
            }
            _ if is_title => Ok(None),
            (None, Some(field)) => {
                Err(format!("two columns stand for {}; rename one", form.name(field)))
            }
            (Some(field), _) => Err(format!(
                "no column is named `{}`; the spec needs {}, and --column {}=NAME names another",
                rules.names.chosen(field).unwrap_or(form.name(field)),
                form.text(),
                form.name(field)
            )),
        }
    }

    /// The cells of `line` as headings. `None` if it has a value outside its prefix.
    fn split(line: &Line, rules: &Rules) -> Option<Self> {
        let names = &rules.names;
        if line.text.iter().any(|byte| b"={".contains(byte)) {
            return None;
        }
        // Tabs may only be there to line the columns up.
        let has_double_tab = line.text.windows(2).any(|pair| pair == b"\t\t");
        let separates = |byte: &u8| line.text.contains(byte) && !(*byte == b'\t' && has_double_tab);
        let separator = b";,|\t".iter().copied().find(separates);
        let mut cells = cells(line, separator);

        // A prefix ends with a colon or a bracket. It shares the first cell, unless blanks part them.
        let ends_prefix = |token: &usize| {
            let is_name = names.meaning(line.word(token - 1)).name().is_some();
            line.has_before(*token, b"]") || (line.has_before(*token, b":") && !is_name)
        };
        let end = if separator.is_some() { cells[0].end } else { line.len() };
        let first = (1..end).rev().find(ends_prefix).unwrap_or(0);
        cells.retain(|cell| cell.end > first || separator.is_some());
        cells.first_mut()?.start = first;

        let is_value = |token: usize| {
            let word = line.word(token);
            line.is(token, Kind::Number) && has_digit(word) && names.meaning(word).name().is_none()
        };
        if (first..line.len()).any(is_value) {
            return None;
        }
        let headings: Vec<_> = cells.into_iter().map(|cell| line.stretch(cell).to_vec()).collect();
        let mut columns: Vec<_> = headings.iter().map(|heading| names.meaning(heading)).collect();
        Claims::number_operands(&rules.form, &mut columns.iter_mut().collect::<Vec<_>>());
        let text = line.text.clone();
        Some(Self { text, separator, headings, columns, is_guess: false, unclear: None })
    }

    /// Whether a column, or one for each lane, may be judged as `field`.
    fn has(&self, field: usize) -> bool {
        let mut names = self.columns.iter().filter_map(|column| column.name());
        names.any(|name| name.field == field && name.rank > Rank::Expected)
    }

    fn repeated_field(&self) -> Option<usize> {
        let mut seen = std::collections::HashSet::new();
        let mut columns = self.columns.iter().zip(&self.headings);
        columns.find_map(|(column, heading)| {
            let name = column.name()?;
            (!seen.insert(heading.to_ascii_lowercase())).then_some(name.field)
        })
    }

    /// Whether headings such as `a b`, which are hex numbers too, can be told from data.
    fn is_no_data(
        &self,
        line: &Line,
        rules: &Rules,
        follows_vectors: bool,
    ) -> Result<bool, String> {
        let form = &rules.form;
        if !line.text.iter().filter(|byte| byte.is_ascii_alphabetic()).all(u8::is_ascii_hexdigit) {
            return Ok(true);
        }
        let fields = self.columns.iter().filter_map(|column| Some(column.name()?.field));
        let may_be_data = match form.width(0).digits {
            Some(1) => true,
            Some(2) => self.separator.is_none() && !fields.is_sorted(),
            _ => false,
        };
        if may_be_data && !follows_vectors {
            let cause =
                "it may be headings or data; write headings as op_a and op_b, or data with 0x";
            return Err(cause.to_owned());
        }
        Ok(!follows_vectors)
    }

    /// Gives each field that has no column one whose heading resembles its name, or else the next
    /// unnamed one in the usual order.
    fn guess_columns(&mut self, rules: &Rules) {
        let form = &rules.form;
        let named =
            |field| Meaning::Field(rules.names.unless_overruled(Name::new(field, Rank::Own)));
        for field in 0..form.result() {
            let mut similar =
                self.columns.iter_mut().filter(|column| **column == Meaning::Resembles(field));
            if let (Some(column), None) = (similar.next(), similar.next()) {
                *column = named(field);
            }
        }
        let is_bookkeeping =
            |column: &&Meaning| matches!(column, Meaning::Bookkeeping | Meaning::Aside);
        let mut next = self.columns.iter().take_while(is_bookkeeping).count();
        for field in form.fields() {
            if self
                .columns
                .iter()
                .any(|column| column.name().is_some_and(|name| name.field == field))
            {
                continue;
            }
            let is_free = |&column: &usize| self.columns[column].name().is_none();
            let Some(column) = (next..self.columns.len()).find(is_free) else { return };
            let is_flags = !form.is_input(field) && !form.is_result(field);
            if is_flags && !is_among(&self.headings[column], LIKE_FLAGS) {
                let is_settled = is_bookkeeping(&&self.columns[column])
                    || self.columns[column] == Meaning::Waived
                    || rules.names.chosen(form.result()).is_some();
                self.unclear = (form.needs_results && !is_settled).then_some(column);
                return;
            }
            self.columns[column] = named(field);
            next = column + 1;
        }
    }

    /// What each number of a row holds, where a prefix has moved its cells. A column of unknown
    /// meaning after the result may be a second one.
    pub fn order(&self, rules: &Rules) -> Vec<Option<Name>> {
        let result = Name::new(rules.form.result(), Rank::Own);
        let (mut order, mut follows_result) = (Vec::new(), false);
        for column in &self.columns {
            match column.name() {
                Some(name) => order.push(Some(name)),
                None if follows_result
                    && matches!(
                        column,
                        Meaning::Unknown | Meaning::Designs | Meaning::Resembles(_)
                    ) =>
                {
                    order.push(Some(result))
                }
                None => {}
            }
            follows_result |= column.name().is_some_and(|name| name.field == result.field);
        }
        order
    }

    /// Whether `line` has a number in each cell that needs one, and no other cells.
    pub fn fits(&self, line: &Line) -> bool {
        let cells = cells(line, self.separator);
        let has_number = |(column, cell): (&Meaning, &Range<usize>)| {
            column.name().is_none() || (!cell.is_empty() && line.is(cell.end - 1, Kind::Number))
        };
        cells.len() == self.columns.len() && self.columns.iter().zip(&cells).all(has_number)
    }

    /// Claims a line's numbers by their columns. False if it is no row of this table.
    pub fn claim<'a>(&'a self, claims: &mut Claims<'a>) -> Result<bool, String> {
        let (line, form) = (claims.line, claims.form);
        let separator = self.separator.filter(|byte| line.text.contains(byte));
        let mut cells = cells(line, separator);
        let named = || {
            self.columns.iter().enumerate().filter_map(|(at, column)| Some((at, column.name()?)))
        };
        let holds = |cells: &[Range<usize>], at: usize, name: Name| {
            let lanes = if name.lane.is_none() { form.signature[name.field].lanes() } else { 1 };
            cells.get(at).is_some_and(|cell| {
                (cell.len() == 1 || cell.len() == lanes)
                    && cell.clone().all(|token| line.is(token, Kind::Number))
            })
        };
        let numbers = named().filter(|&(at, name)| holds(&cells, at, name)).count();
        // A prefix may share the first cell, unless that is quoted.
        let has_list = named().next().is_some_and(|(at, name)| at == 0 && holds(&cells, 0, name));
        if !line.text.starts_with(b"\"") && !has_list {
            cells[0].start = cells[0].end.saturating_sub(1).max(cells[0].start);
        }
        let has = |field| named().any(|(at, name)| name.field == field && holds(&cells, at, name));
        let is_whole = form.needed().all(has);
        let has_more = cells
            .iter()
            .skip(self.columns.len())
            .any(|cell| cell.len() == 1 && line.is(cell.start, Kind::Number));
        let is_row = match separator {
            Some(_) => is_whole || numbers >= 2,
            None => {
                let is_marked = |(at, _): (usize, Name)| {
                    let cell = &cells[at];
                    cell.len() == 1
                        && (line.has_before(cell.start, b"[@") || line.sign(cell.start).is_some())
                };
                is_whole
                    && !has_more
                    && cells.len() >= self.columns.len()
                    && !line.text.contains(&b'=')
                    && !named().any(is_marked)
            }
        };
        if !is_row {
            return Ok(false);
        }
        if has_more {
            return Err("it has more fields than there are names".to_owned());
        }
        if form.needs_results && named().any(|(at, _)| at >= cells.len()) {
            return Err("it is cut short: it has fewer fields than there are names".to_owned());
        }
        if let Some(at) = self.unclear.filter(|&at| {
            cells.get(at).is_some_and(|cell| cell.len() == 1 && line.is(cell.start, Kind::Number))
        }) {
            return Err(format!(
                "its column {} may be flags or a second result; say which, with --column flags=NAME \
                 or --column {}=NAME",
                quoted(&self.headings[at]),
                form.name(form.result())
            ));
        }

        for (at, (column, cell)) in self.columns.iter().zip(&cells).enumerate() {
            // A suffix may share a number's cell, as in `39 OK`.
            let opens_with_number = !cell.is_empty() && line.is_value(cell.start);
            let is_note =
                !opens_with_number || (cell.len() > 1 && line.has_before(cell.start, b"\""));
            for token in cell.clone() {
                claims.slots[token].is_in_note = is_note || token > cell.start;
                if *column == Meaning::Waived || self.headings[at] == b"purpose" {
                    claims.slots[token].purpose = Use::Waived;
                }
            }
            if opens_with_number {
                let slot = &mut claims.slots[cell.start];
                (slot.label, slot.meaning, slot.is_signed) = (&self.headings[at], *column, true);
                // The column with no heading is the index of a data frame.
                let is_index =
                    slot.label.is_empty() && at == 0 && is_decimal(line.word(cell.start));
                slot.purpose = match column {
                    _ if slot.purpose == Use::Waived => Use::Waived,
                    _ if is_index => Use::Bookkeeping,
                    Meaning::Bookkeeping | Meaning::Aside => Use::Bookkeeping,
                    _ => Use::Loose,
                };
            }
            let Some(name) = column.name() else { continue };
            let is_optional = name.rank == Rank::Expected
                || (name.rank == Rank::Alias && (has(name.field) || !form.needs(name.field)))
                || (cell.is_empty()
                    && name.rank < Rank::Observed
                    && (has(name.field) || !form.needs(name.field)));
            match holds(&cells, at, name) {
                true if cell.len() > 1 => claims.claim_lanes(name, cell.clone()),
                true => claims.claim(name, cell.start),
                false if !is_optional => {
                    return Err(no_number(form, name.field, line.stretch(cell.clone())));
                }
                false if opens_with_number && line.is(cell.start, Kind::Number) => {
                    claims.claim(name, cell.start)
                }
                false => {}
            }
        }
        Ok(true)
    }
}

/// The tokens of each cell. With no `separator`, blanks or any separator part the cells.
fn cells(line: &Line, separator: Option<u8>) -> Vec<Range<usize>> {
    let (mut cells, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for token in 0..=line.len() {
        for byte in line.before(token) {
            is_quoted ^= *byte == b'"';
            let ends_cell = match separator {
                Some(separator) => *byte == separator,
                None => LIST_SEPARATORS.contains(byte) && token > start && token < line.len(),
            };
            if ends_cell && !is_quoted {
                cells.push(start..token);
                start = token;
            }
        }
    }
    cells.push(start..line.len());
    cells
}
