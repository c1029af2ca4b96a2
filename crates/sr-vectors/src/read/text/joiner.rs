//! What stands between a file's lines and a log's: margins, colour, and cells that span lines.

use std::{borrow::Cow, iter, ops::Range};

use super::lookalike::check_unread;
use crate::{
    Error,
    read::{buffer::MOST_LINE_BYTES, form::Form},
};

const BOM: &[u8] = "\u{feff}".as_bytes();
const ESCAPE: u8 = 0x1b;

/// The part of a line that is left without its end, a byte-order mark and Questa's `# `.
pub(super) fn content(line: &[u8]) -> Range<usize> {
    let rest = line.strip_prefix(BOM).unwrap_or(line);
    let margin =
        rest.iter().take_while(|&&byte| byte == b'#' || byte.is_ascii_whitespace()).count();
    let start = line.len() - rest.len() + margin;
    // A leading tab may stand for an empty cell.
    let tabs = line[..start].iter().rev().take_while(|&&byte| byte == b'\t').count();
    match line[start..].trim_ascii_end().len() {
        0 => start..start,
        length => start - tabs..start + length,
    }
}

/// `line` with blanks in place of a terminal's escape sequences.
pub(super) fn without_colour(line: &[u8]) -> Cow<'_, [u8]> {
    let mut plain = Cow::Borrowed(line);
    for start in memchr::memchr_iter(ESCAPE, line) {
        let rest = &line[start + 1..];
        let parameters =
            rest.iter().skip(1).take_while(|byte| (0x20..0x40).contains(*byte)).count();
        let length = match (rest.first(), rest.get(1 + parameters)) {
            (Some(b'[' | b'('), Some(0x40..0x7f)) => parameters + 3,
            _ => 1,
        };
        plain.to_mut()[start..][..length].fill(b' ');
    }
    plain
}

/// The number of the first of some lines, and their text.
type Joined<'a> = (u64, Cow<'a, [u8]>);

/// Joins the lines of a quoted cell, and those of a JSON array that has a number to a line.
#[derive(Default)]
pub(super) struct Joiner {
    /// The first line's number, and whether a quote is open, and not an array.
    open: Option<(u64, bool)>,
    text: Vec<u8>,
}

impl Joiner {
    pub fn is_idle(&self) -> bool {
        self.open.is_none()
    }

    /// Takes line `number`, and gives the text that it completes, with the number of its first line.
    pub fn take<'a>(
        &mut self,
        number: u64,
        text: &'a [u8],
        has_table: bool,
        form: &Form,
    ) -> Result<Option<Joined<'a>>, Error> {
        let is_nested = self.text == b"[" && text.iter().any(|byte| b"[{".contains(byte));
        let Some((first, is_quote)) = self.open.filter(|_| !is_nested) else {
            self.open =
                (text == b"[" || opens_cell(text, has_table)).then_some((number, text != b"["));
            self.text.clear();
            self.text.extend(self.open.map_or(&[][..], |_| text));
            return Ok(self.is_idle().then_some((number, Cow::Borrowed(text))));
        };
        let inside = text.split(|&byte| byte == b'"').next().filter(|_| is_quote);
        if check_unread(inside.into_iter(), form).is_err() {
            let cause = format!("it holds a vector within the quotes that line {first} opens");
            return Err(Error::new(cause).at_line(number));
        }
        self.text.extend(iter::once(&b' ').chain(text));
        if self.text.len() > MOST_LINE_BYTES {
            self.check_closed()?;
        }
        let closes = match is_quote {
            true => memchr::memchr_iter(b'"', text).count() % 2 == 1,
            false => text.contains(&b']'),
        };
        Ok(self.open.take_if(|_| closes).map(|_| (first, std::mem::take(&mut self.text).into())))
    }

    pub fn check_closed(&self) -> Result<(), Error> {
        let Some((line, is_quote)) = self.open else { return Ok(()) };
        let within = if is_quote { "quotes" } else { "brackets" };
        Err(Error::new(format!("it is cut short within {within}")).at_line(line))
    }
}

/// Whether `text` ends within a quoted cell of a table.
fn opens_cell(text: &[u8], has_table: bool) -> bool {
    let openings = memchr::memchr_iter(b'"', text).step_by(2);
    // A doubled quote goes on with its cell.
    let start = openings.filter(|&at| !text[..at].ends_with(b"\"")).last();
    let is_cell = |before: &[u8]| match before.last() {
        Some(b',' | b';' | b'\t') => has_table || !before.contains(&b' '),
        last => has_table && last.is_none(),
    };
    start.is_some_and(|at| is_cell(&text[..at]))
        && memchr::memchr_iter(b'"', text).count() % 2 == 1
        && !text.starts_with(b"{")
}
