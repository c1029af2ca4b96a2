//! A row that names the columns, and the rows below it.

use std::ops::Range;

use super::{
    cells::split,
    claim::{Claim, Said, Setting, digest},
    lookalike::not_hex,
    names::{Meaning, Name, Names, Rank},
    number::Number,
    token::is_among,
};
use crate::{error::quoted, read::form::Form};

/// What an unknown name may be, for its column to be read as flags by its place alone.
const LIKE_FLAGS: &str = "f fl ff flgs ex excp except exception st stat status nx inexact fcsr";

#[derive(Debug)]
pub(super) struct Table {
    /// `None` for runs of blanks.
    separator: Option<u8>,
    columns: Vec<Meaning>,
    /// Whether no input is named, so that the row may be a title.
    pub is_guess: bool,
    /// A column that stands in the flags' place, but has a name that says something else.
    unclear: Option<(usize, String)>,
}

impl Table {
    /// Reads `line` as a row of names, if it is one and not a title that mentions some.
    pub fn parse(line: &[u8], form: &Form, names: &mut Names) -> Result<Option<Self>, String> {
        // Tabs may only be there to line the columns up.
        let separates = |byte: &u8| {
            line.contains(byte) && (*byte != b'\t' || !line.windows(2).any(|it| it == b"\t\t"))
        };
        let (separator, mut cells) = (b";,|\t".iter().copied().find(separates), Vec::new());
        split(line, separator, &mut cells);
        let words: Vec<_> = cells.iter().map(|cell| &line[cell.clone()]).collect();
        let mut columns: Vec<_> = words.iter().map(|word| names.meaning(word)).collect();
        // A prefix ends with a colon or a bracket.
        let prefix =
            |word: &[u8]| word.iter().rposition(|byte| b":]".contains(byte)).map(|at| at + 1);
        let mut first = 0;
        if separator.is_none() {
            first = words
                .iter()
                .rposition(|word| {
                    prefix(word) == Some(word.len()) && names.meaning(word).name().is_none()
                })
                .map_or(0, |at| at + 1);
        } else if let (Some(Meaning::Unknown | Meaning::Bookkeeping), Some(end)) =
            (columns.first(), words.first().and_then(|it| prefix(it)))
        {
            columns[0] = names.meaning(words[0][end..].trim_ascii());
        }
        let (words, mut columns) = (&words[first..], columns.split_off(first));
        let has = |columns: &[Meaning], field| {
            columns
                .iter()
                .filter_map(|it| it.name())
                .any(|it| it.field == field && it.rank > Rank::Rival)
        };
        let filled = words.iter().filter(|word| !word.is_empty()).count();
        let named =
            columns.iter().filter_map(|it| it.name()).filter(|it| it.rank != Rank::Rival).count();
        let is_guess = !form.fields().any(|field| form.is_input(field) && has(&columns, field));
        let are_numbers = words.iter().all(|word| Number::parse(word).is_some());
        let is_whole = form.needed().all(|field| has(&columns, field));
        let mut unclear = None;
        if is_guess {
            let ranks = || columns.iter().rev().map_while(|column| Some(column.name()?.rank));
            let has_both =
                [Rank::Expected, Rank::Observed].iter().all(|it| ranks().any(|rank| rank == *it));
            let is_plain = words.iter().all(|word| !word.is_empty() && !word.contains(&b' '));
            if !is_plain || are_numbers || (separator.is_none() && !has_both) {
                return Ok(None);
            }
            unclear = fill_in_order(&mut columns, words, form, names);
        } else if (named < filled && !has(&columns, 0))
            || (separator.is_none()
                && 2 * columns.iter().filter(|it| **it != Meaning::Unknown).count() <= filled)
            || (are_numbers
                && !(is_whole && (named == filled || names.chosen(form.result()).is_some())))
        {
            return Ok(None);
        }
        let twice = (0..words.len()).find(|&at| {
            columns[at].name().is_some()
                && words[..at].iter().any(|it| it.eq_ignore_ascii_case(words[at]))
        });
        let is_prose = line.contains(&b' ')
            && named < filled
            && (separator.is_none() || words.iter().any(|it| it.contains(&b' ')));
        let is_title = is_prose || named < 2 || (is_guess && named < filled);
        match (
            form.needed().find(|&field| !has(&columns, field)),
            twice.and_then(|at| columns[at].name()),
        ) {
            (None, None) => Ok(Some(Self { separator, columns, is_guess, unclear })),
            (Some(field), _) if is_guess && !form.is_input(field) && has(&columns, 0) => {
                Ok(Some(Self { separator, columns, is_guess, unclear }))
            }
            _ if is_title => Ok(None),
            (None, Some(name)) => {
                Err(format!("two columns stand for {}; rename one", form.name(name.field)))
            }
            (Some(field), _) => Err(format!(
                "no column is named `{}`; the spec needs {}, and --column {}=NAME names another",
                names.chosen(field).unwrap_or(form.name(field)),
                form.text(),
                form.name(field)
            )),
        }
    }

    /// What each number of a row holds, where a prefix has moved its cells. A column of unknown
    /// meaning after the result may be a second one.
    pub fn order(&self, form: &Form) -> Vec<Option<Name>> {
        let is_result = |column: &Meaning| column.name().is_some_and(|it| form.is_result(it.field));
        let result = self.columns.iter().position(is_result).unwrap_or(self.columns.len());
        let is_prose = self.separator.is_none() && self.columns.contains(&Meaning::Unknown);
        let name = |(at, column): (usize, &Meaning)| match column {
            Meaning::Side(_) if is_prose && at > result => None,
            Meaning::Unknown if at > result => {
                Some(Name { field: form.result(), rank: Rank::Rival })
            }
            _ => column.name(),
        };
        self.columns.iter().enumerate().filter_map(name).map(Some).collect()
    }

    /// Reads `line` by its columns. False if it is no row of this table.
    pub fn read(
        &self,
        line: &[u8],
        form: &Form,
        cells: &mut Vec<Range<usize>>,
        said: &mut Said,
    ) -> Result<bool, String> {
        let separator = self.separator.filter(|byte| line.contains(byte));
        split(line, separator, cells);
        let number = |cell: &Range<usize>| Number::parse(&line[cell.clone()]);
        let named =
            || self.columns.iter().enumerate().filter_map(|(at, it)| Some((at, it.name()?)));
        let numbers = |cells: &[Range<usize>]| {
            named().filter(|(at, _)| cells.get(*at).and_then(number).is_some()).count()
        };
        let before = numbers(cells);
        // A prefix may share the first cell, unless that is quoted.
        if let Some(first) = cells.first_mut().filter(|_| !line.starts_with(b"\"")) {
            first.start += line[first.clone()]
                .iter()
                .rposition(|byte| b" ]".contains(byte))
                .map_or(0, |at| at + 1);
        }
        let has = |field| {
            named()
                .any(|(at, name)| name.field == field && cells.get(at).and_then(number).is_some())
        };
        let is_whole = form.needed().all(has);
        let has_more = cells.iter().skip(self.columns.len()).any(|cell| number(cell).is_some());
        let is_row = match separator {
            _ if self.is_guess => is_whole && cells.len() == self.columns.len(),
            Some(_) => is_whole || before >= 2,
            None => {
                is_whole && !has_more && cells.len() >= self.columns.len() && !line.contains(&b'=')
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
        if let Some((_, name)) =
            self.unclear.as_ref().filter(|(at, _)| cells.get(*at).and_then(number).is_some())
        {
            let (y, name) = (form.name(form.result()), name);
            return Err(format!(
                "its column {name} may be flags or a second result; say which, with --column \
                 flags=NAME or --column {y}=NAME"
            ));
        }
        for (index, (column, cell)) in self.columns.iter().zip(cells.iter()).enumerate() {
            // A suffix may share the cell of a column that is only compared with the result.
            let is_judged =
                column.name().is_some_and(|it| it.rank > Rank::Alias || form.is_input(it.field));
            let is_compared = !is_judged && column.name().is_none_or(|it| has(it.field));
            let blank =
                line[cell.clone()].iter().position(|&it| it == b' ').filter(|_| is_compared);
            let span = cell.start..blank.map_or(cell.end, |at| cell.start + at);
            let number = number(&span);
            match column.name() {
                Some(name) if number.is_none() && form.needs(name.field) && !has(name.field) => {
                    return Err(not_hex(form, name.field, &line[span]));
                }
                Some(name) if !cell.is_empty() || name.rank >= Rank::Observed => {
                    said.claims.push(Claim { name, span, number, setting: Setting::Plain });
                }
                None if *column == Meaning::Unknown
                    && number.is_some()
                    && !said.claims.is_empty() =>
                {
                    said.others.push((digest(index as u64, b""), span))
                }
                _ => {}
            }
        }
        said.is_clear = true;
        Ok(true)
    }
}

/// Gives the fields that have no name the unnamed columns, in the usual order.
fn fill_in_order(
    columns: &mut [Meaning],
    words: &[&[u8]],
    form: &Form,
    names: &Names,
) -> Option<(usize, String)> {
    let mut at = columns.iter().take_while(|column| **column == Meaning::Bookkeeping).count();
    for field in form.fields() {
        if let Some(last) =
            columns.iter().rposition(|it| it.name().is_some_and(|it| it.field == field))
        {
            at = at.max(last + 1);
            continue;
        }
        let column = columns.get_mut(at).filter(|column| column.name().is_none())?;
        if !form.is_input(field) && !form.is_result(field) && !is_among(words[at], LIKE_FLAGS) {
            let is_settled =
                *column == Meaning::Bookkeeping || names.chosen(form.result()).is_some();
            return (!is_settled && form.needs_results).then(|| (at, quoted(words[at])));
        }
        *column = Meaning::Field(names.unchosen(Name { field, rank: Rank::Own }));
        at += 1;
    }
    None
}
