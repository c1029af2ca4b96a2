//! Takes a text file's lines from the buffer: regular ones in bulk, and the rest one by one.

use std::borrow::Cow;

use super::{
    ending::{Ending, is_cut},
    joiner::{Joiner, content, without_colour},
    parser::Parser,
    skipped::Skipped,
    token::Line,
};
use crate::{
    Error, Logged,
    error::quoted,
    header::{Declaration, HeaderParser},
    parts::MOST_CELLS,
    read::{
        buffer::{Buffer, MOST_LINE_BYTES},
        form::Form,
        headers::Headers,
        options::ReadOptions,
        regular::Regular,
    },
};

/// Questa prints this line of its own at `$finish`.
const QUESTA_FINISH: &[u8] = b"# 1";

pub(in crate::read) struct Text {
    form: Form,
    /// The number of the next line.
    line: u64,

    header: HeaderParser,
    joiner: Joiner,
    parser: Parser,
    regular: Regular,
    /// The latest line that held a vector, of those that were read one by one.
    latest: Vec<u8>,
}

impl Text {
    pub fn new(form: &Form, options: &ReadOptions) -> Result<Self, Error> {
        let (parser, regular) = (Parser::new(form, options)?, Regular::new(&form.signature));
        let (header, joiner, latest) = Default::default();
        Ok(Self { form: form.clone(), line: 1, header, joiner, parser, regular, latest })
    }

    pub fn skipped(&self) -> &Skipped {
        &self.parser.assembler.skipped
    }

    pub fn most_digits(&self, field: usize) -> usize {
        self.parser.decoder.most_digits[field]
    }

    pub fn reported_failure(&self) -> Option<Error> {
        self.parser.failure.as_ref().map(|failure| failure.1.clone())
    }

    /// Whether the vectors are `$readmemh` words, with nothing else but comments.
    pub fn has_only_words(&self) -> bool {
        let is_word = self.latest.iter().all(|byte| byte.is_ascii_hexdigit() || *byte == b'_');
        is_word && self.latest.contains(&b'_') && self.skipped().count == 0
    }

    /// Reads at least one vector into the empty `logged`, unless the file ends. False if it has.
    pub(in crate::read) fn step(
        &mut self,
        buffer: &mut Buffer,
        headers: &mut Headers,
        logged: &mut Logged,
    ) -> Result<bool, Error> {
        let most = MOST_CELLS / self.form.signature.column_count();
        while logged.is_empty() || (logged.len() < most && buffer.has_line()) {
            let length = buffer.line_length().map_err(|error| error.at_line(self.line))?;
            let before = logged.len();
            let is_idle = self.parser.is_idle()
                && self.joiner.is_idle()
                && self.header.expect_closed().is_ok();
            let mut header = None;
            if length == 0 {
                self.joiner.check_closed()?;
                self.parser.flush(logged)?;
            } else if is_idle
                && let Some((count, bytes)) = self.regular.take(buffer.unread(), &mut logged.batch)
            {
                logged.set_line(before, self.line);
                self.line += count as u64;
                buffer.consume(bytes);
            } else {
                let whole = &buffer.unread()[..length];
                header = self.take_line(whole, buffer.ends_within_line(length), headers, logged)?;
                self.line += u64::from(matches!(whole.last(), Some(b'\n' | b'\r')));
                buffer.consume(length);
            }

            headers.deliver(logged.len() - before);
            if let Some(header) = header {
                headers.add(header).map_err(|error| error.at_line(self.line - 1))?;
            }
            if length == 0 {
                return self
                    .header
                    .expect_closed()
                    .and_then(|()| self.parser.finish())
                    .map(|()| false);
            }
        }
        Ok(true)
    }

    /// Takes a line with its end, and gives the header that it completes. `is_unended` if the file
    /// stops within it.
    fn take_line(
        &mut self,
        whole: &[u8],
        is_unended: bool,
        headers: &Headers,
        logged: &mut Logged,
    ) -> Result<Option<Declaration>, Error> {
        let (number, plain) = (self.line, without_colour(whole));
        let at_line = |error: Error| error.at_line(number);
        let (place, before) = (content(&plain), logged.len());
        let text = &plain[place.clone()];
        if let Some(comment) =
            text.trim_ascii_start().strip_prefix(b"//").filter(|_| self.joiner.is_idle())
        {
            let header = self.header.comment(comment).map_err(at_line)?;
            return header.map(|header| self.parser.flush(logged).map(|()| header)).transpose();
        }
        if text.contains(&0) {
            return Err(at_line(Error::new("it has NUL bytes: the file is damaged, or is no log")));
        }
        if !is_unended && whole.trim_ascii_end() == QUESTA_FINISH {
            self.parser.assembler.skipped.add(number, whole);
            return Ok(None);
        }
        let has_table = self.parser.table.is_some();
        let Some((first, joined)) = self.joiner.take(number, text, has_table, &self.form)? else {
            return Ok(None);
        };
        let (was_padded, skipped) = (self.parser.decoder.is_padded, self.skipped().count);
        if self.parser.take(first, &joined, logged)? {
            // The same bytes may mean something else under the new names.
            self.regular.forget();
        }
        self.parser.assembler.skipped.quote_whole(number, whole);
        let added = logged.len() - before;
        if is_unended && self.form.needs_results && !text.is_empty() {
            let ending = Ending {
                text,
                latest: &self.latest,
                was_padded,
                has_table,
                has_header: headers.latest.is_some(),
            };
            if is_cut(&ending, &self.parser.decoder, &self.form, added > 0) {
                let cause = "the last line is cut short; if it is whole, end it with a newline";
                return Err(at_line(Error::new(format!("{}: {cause}", quoted(text)))));
            }
        }
        if added > 0 {
            self.header.expect_closed().map_err(at_line)?;
            text.clone_into(&mut self.latest);
            let (places, is_own) = (&self.parser.decoder.places, logged.line(before) == number);
            match added == 1
                && is_own
                && matches!(joined, Cow::Borrowed(_))
                && !places.is_empty()
                && self.parser.is_idle()
                && self.skipped().count == skipped
            {
                true => self.regular.learn(whole, place.start, places),
                false => self.regular.forget(),
            }
        }
        Ok(None)
    }
}

/// The header that stands before the first vector, if one does. It consumes nothing, and does not
/// look past a line that may be a vector, whose writer may be waiting for an answer.
pub(in crate::read) fn peek_header(buffer: &mut Buffer) -> Result<Option<Declaration>, Error> {
    let (mut parser, mut start, mut tokens) = (HeaderParser::default(), 0, Vec::new());
    let mut number = 1;
    while start <= MOST_LINE_BYTES {
        let at_line = |error: Error| error.at_line(number);
        let end = buffer.line_end(start).map_err(at_line)?;
        let whole = without_colour(&buffer.unread()[start..end]);
        let text = whole[content(&whole)].trim_ascii_start();
        if let Some(comment) = text.strip_prefix(b"//") {
            if let Some(header) = parser.comment(comment).map_err(at_line)? {
                return Ok(Some(header));
            }
        } else if start == end || may_be_vector(Line::new(text, true, &mut tokens)) {
            break;
        }
        let is_rest_of_crlf = *whole == *b"\n" && buffer.unread()[..start].ends_with(b"\r");
        (start, number) = (end, number + u64::from(!is_rest_of_crlf));
    }
    Ok(None)
}

fn may_be_vector(line: Line<'_>) -> bool {
    let is_number = |index: usize| line.number(index).is_some();
    let is_input = |index| line.is_among(index, "x a in input") && is_number(index + 1);
    let last_two = line.len().saturating_sub(2)..line.len();
    (is_number(0) && line.gap(0) != b"[")
        || (0..line.len()).any(is_input)
        || (line.len() > 1
            && last_two.clone().all(is_number)
            && line.word(last_two.start).len() > 4)
}
