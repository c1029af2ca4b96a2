//! What stands between a file's lines and a log's: margins, colour, and cells that span lines.

use std::{borrow::Cow, iter, ops::Range};

use super::leftover::holds_vector;
use crate::{
    Error,
    read::{buffer::MAX_LINE_BYTES, form::Form},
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

/// The [`content`] of a line, without its colour.
pub(super) fn text_of(whole: &[u8]) -> Vec<u8> {
    let plain = without_colour(whole);
    plain[content(&plain)].to_vec()
}

/// The number of the first of some lines, and their text.
type Joined<'a> = (u64, Cow<'a, [u8]>);

/// Joins the lines of a quoted cell, and those of a JSON array that has a number to a line.
#[derive(Default)]
pub(super) struct Joiner {
    /// The first line's number, and what it left open.
    open: Option<(u64, Opening)>,
    text: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    Quote,
    Array,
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
        let Some((mut first, opening)) = self.open else {
            self.open = opening(text, has_table).map(|opening| (number, opening));
            if self.is_idle() {
                return Ok(Some((number, Cow::Borrowed(text))));
            }
            text.clone_into(&mut self.text);
            return Ok(None);
        };
        let quoted = text.split(|&byte| byte == b'"').next().unwrap_or(text);
        if opening == Opening::Quote && holds_vector(quoted, form) {
            let cause = format!("it holds a vector within the quotes that line {first} opens");
            return Err(Error::new(cause).at_line(number));
        }
        // An array of objects or of arrays is read element by element.
        if opening == Opening::Array
            && self.text.ends_with(b"[")
            && text.iter().any(|byte| b"[{".contains(byte))
        {
            first = number;
        }
        self.text.extend(iter::once(&b' ').chain(text));
        if self.text.len() > MAX_LINE_BYTES {
            self.check_closed()?;
        }
        let closes = match opening {
            Opening::Quote => memchr::memchr_iter(b'"', text).count() % 2 == 1,
            Opening::Array => text.iter().any(|byte| b"]{".contains(byte)),
        };
        self.open = (!closes).then_some((first, opening));
        Ok(closes.then(|| (first, std::mem::take(&mut self.text).into())))
    }

    pub fn check_closed(&self) -> Result<(), Error> {
        let Some((line, opening)) = self.open else { return Ok(()) };
        let within = if opening == Opening::Quote { "quotes" } else { "brackets" };
        Err(Error::new(format!("it is cut short within {within}")).at_line(line))
    }
}

/// Where the first element of a JSON array ends, if another of its kind follows.
pub(super) fn element_end(text: &[u8], form: &Form) -> Option<usize> {
    let is_end = |&comma: &usize| match (text[..comma].last(), text[comma + 1..].trim_ascii_start())
    {
        (Some(b'}'), [b'{', ..]) | (Some(b']'), [b'[', b'[', ..]) => true,
        // Where fields have lanes, a plain list is a field and not a vector.
        (Some(b']'), [b'[', ..]) => form.signature[0].lanes() == 1,
        _ => false,
    };
    let is_array = matches!(text.trim_ascii_start(), [b'[' | b'{', ..]);
    is_array.then(|| memchr::memchr_iter(b',', text).find(is_end))?.map(|comma| comma + 1)
}

fn opening(text: &[u8], has_table: bool) -> Option<Opening> {
    match text.strip_suffix(b"[").map(<[u8]>::trim_ascii_end) {
        Some([] | [.., b'"', b':']) => Some(Opening::Array),
        _ => opens_cell(text, has_table).then_some(Opening::Quote),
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
