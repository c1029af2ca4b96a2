//! Takes a text file's lines from the buffer: regular ones in bulk, and the rest one by one.

use super::{
    joiner::{Joiner, content, element_end, text_of, without_colour},
    parser::{Parser, Taken},
    token::{Kind, Line},
};
use crate::{
    Error, LogSummary, Logged,
    error::quoted,
    header::{Declaration, HeaderParser},
    parts::MAX_CELLS,
    read::{
        buffer::{Buffer, MAX_LINE_BYTES},
        form::Form,
        headers::Headers,
        options::ReadOptions,
        regular::Regular,
    },
};

/// Questa prints this line of its own at `$finish`.
const QUESTA_FINISH: &[u8] = b"# 1";

/// A JSON array on a longer line is read element by element, as if each had its own.
const LONG_ARRAY: usize = 4096;

pub(in crate::read) struct Text {
    form: Form,
    /// The number of the next line.
    line: u64,
    header: HeaderParser,
    joiner: Joiner,
    parser: Parser,
    regular: Regular,
    /// The format whose lines `regular` reads.
    regular_format: u64,
    /// The latest line that was read by itself, with its end.
    whole: Vec<u8>,
    /// Where its text begins, if it held a vector.
    margin: Option<usize>,
    /// The text of the latest such line that held a vector.
    latest_vector: Vec<u8>,
    /// Whether every field before the latest line had all its digits.
    was_padded: bool,
}

impl Text {
    pub fn new(form: &Form, options: &ReadOptions) -> Result<Self, Error> {
        Ok(Self {
            form: form.clone(),
            line: 1,
            header: HeaderParser::default(),
            joiner: Joiner::default(),
            parser: Parser::new(form, options)?,
            regular: Regular::new(&form.signature),
            regular_format: 0,
            whole: Vec::new(),
            margin: None,
            latest_vector: Vec::new(),
            was_padded: true,
        })
    }

    pub fn skipped(&self) -> u64 {
        self.parser.ledger.skipped
    }

    pub fn skipped_note(&self) -> Option<String> {
        self.parser.ledger.skipped_note()
    }

    pub fn summary(&self) -> LogSummary {
        self.parser.summary()
    }

    pub fn most_digits(&self, field: usize) -> usize {
        self.parser.decoder.most_digits[field]
    }

    pub fn reported_failure(&self) -> Option<Error> {
        self.parser.failure.as_ref().map(|failure| failure.1.clone())
    }

    /// Whether the vectors are `$readmemh` words, with nothing else but comments.
    pub fn has_only_words(&self) -> bool {
        let is_word =
            self.latest_vector.iter().all(|byte| byte.is_ascii_hexdigit() || *byte == b'_');
        is_word && self.latest_vector.contains(&b'_') && self.skipped() == 0
    }

    /// Reads at least one vector into the empty `logged`, unless the file ends. False if it has.
    pub(in crate::read) fn step(
        &mut self,
        buffer: &mut Buffer,
        headers: &mut Headers,
        logged: &mut Logged,
    ) -> Result<bool, Error> {
        let most = MAX_CELLS / self.form.signature.column_count();
        while logged.is_empty() || (logged.len() < most && buffer.has_line()) {
            let length = buffer.line_length().map_err(|error| error.at_line(self.line))?;
            let before = logged.len();
            if length == 0 {
                self.joiner.check_closed()?;
                self.parser.finish(logged)?;
                headers.deliver(logged.len() - before);
                return self.header.expect_closed().map(|()| false);
            }
            if self.take_regular(length, buffer, logged) {
                headers.deliver(logged.len() - before);
                continue;
            }
            let (number, is_unended) = (self.line, buffer.ends_within_line(length));
            let mut whole = std::mem::take(&mut self.whole);
            buffer.unread()[..length].clone_into(&mut whole);
            buffer.consume(length);
            let header = self.take_line(&whole, buffer, logged)?;
            if is_unended && self.form.needs_results {
                self.check_whole(&whole, logged.len() > before, headers.latest.is_some())?;
            }
            if logged.len() > before {
                self.header.expect_closed().map_err(|error| error.at_line(number))?;
                self.parser.latest_text().clone_into(&mut self.latest_vector);
            }
            self.line += u64::from(matches!(whole.last(), Some(b'\n' | b'\r')));
            self.whole = whole;
            headers.deliver(logged.len() - before);
            if let Some(header) = header {
                headers.add(header).map_err(|error| error.at_line(number))?;
            }
        }
        Ok(true)
    }

    /// Takes the next lines in bulk, if they are like a vector before them. The first has `length`
    /// bytes.
    fn take_regular(&mut self, length: usize, buffer: &mut Buffer, logged: &mut Logged) -> bool {
        let margin = self.margin.take();
        if !self.parser.is_idle() || !self.joiner.is_idle() || self.header.expect_closed().is_err()
        {
            return false;
        }
        if let Some(margin) = margin.filter(|_| length == self.whole.len()) {
            match self.parser.regular_places() {
                Some((format, places)) => {
                    self.regular.learn(&self.whole, margin, &places);
                    self.regular_format = format;
                }
                None => self.regular.forget(),
            }
        }
        let first = logged.len();
        let Some((count, bytes)) = self.regular.take(buffer.unread(), &mut logged.batch) else {
            return false;
        };
        logged.set_line(first, self.line);
        self.parser.ledger.add_vectors(self.regular_format, count);
        self.line += count as u64;
        buffer.consume(bytes);
        true
    }

    /// Takes a line with its end, and gives the header that it completes.
    fn take_line(
        &mut self,
        whole: &[u8],
        ahead: &mut Buffer,
        logged: &mut Logged,
    ) -> Result<Option<Declaration>, Error> {
        let (number, plain) = (self.line, without_colour(whole));
        let place = content(&plain);
        let text = &plain[place.clone()];
        if let Some(comment) =
            text.trim_ascii_start().strip_prefix(b"//").filter(|_| self.joiner.is_idle())
        {
            let header = self.header.comment(comment).map_err(|error| error.at_line(number))?;
            return header.map(|header| self.parser.flush(logged).map(|()| header)).transpose();
        }
        if text.contains(&0) {
            return Err(
                Error::new("it has NUL bytes: the file is damaged, or is no log").at_line(number)
            );
        }
        if whole.trim_ascii_end() == QUESTA_FINISH && whole.len() > QUESTA_FINISH.len() {
            self.parser.ledger.skip(number, whole);
            return Ok(None);
        }
        let has_table = self.parser.formats.context.table.is_some();
        let Some((first, joined)) = self.joiner.take(number, text, has_table, &self.form)? else {
            return Ok(None);
        };
        self.was_padded = self.parser.decoder.is_padded;
        let mut rest = &*joined;
        while joined.len() > LONG_ARRAY
            && let Some(end) = element_end(rest, &self.form)
        {
            self.parser.take(first, &rest[..end], ahead, logged)?;
            rest = &rest[end..];
        }
        match self.parser.take(first, rest, ahead, logged)? {
            // The same bytes may mean something else under the new headings.
            Taken::Headings => self.regular.forget(),
            Taken::Skipped => self.parser.ledger.skip(first, &plain),
            Taken::Read => {
                self.margin = (rest.len() == text.len() && first == number).then_some(place.start)
            }
        }
        Ok(None)
    }

    /// Fails if the last line, which has no newline, has lost its end. Fields need no padding, so a
    /// short one is a sign of a cut only where all else is padded.
    fn check_whole(&self, whole: &[u8], has_vector: bool, has_header: bool) -> Result<(), Error> {
        let (text, latest) = (&text_of(whole), &self.latest_vector);
        let is_alike = |(one, other): (&u8, &u8)| {
            one == other || (one.is_ascii_hexdigit() && other.is_ascii_hexdigit())
        };
        let begins_like_latest =
            (1..latest.len()).contains(&text.len()) && text.iter().zip(latest).all(is_alike);
        let mut is_cut = begins_like_latest && (self.was_padded || !has_vector);

        let written = &self.parser.decoder.written;
        if let Some(last) =
            written.iter().max_by_key(|field| field.digits.end).filter(|_| has_vector)
        {
            let others = || written.iter().filter(|field| field.digits != last.digits);
            let is_short = !last.is_padded
                && last.digits.end == text.len()
                && others().all(|field| field.is_padded);
            let has_leading_zero =
                others().any(|field| matches!(text.get(field.digits.clone()), Some([b'0', _, ..])));
            let should_be_padded = if latest.is_empty() {
                has_leading_zero || self.parser.formats.context.table.is_some()
            } else {
                self.was_padded
            };
            let lacks_flags = written.len() < self.form.fields().len() && latest.is_empty();
            is_cut |= (is_short && should_be_padded)
                || (text.starts_with(b"0x") && text.ends_with(b"0x"))
                || (lacks_flags && (has_header || text.ends_with(b",")));
        }
        if is_cut {
            let cause = "the last line is cut short; if it is whole, end it with a newline";
            return Err(Error::new(format!("{}: {cause}", quoted(text))).at_line(self.line));
        }
        Ok(())
    }
}

/// The header that stands before the first vector, if one does. It consumes nothing, and does not
/// look past a line that may be a vector, whose writer may be waiting for an answer.
pub(in crate::read) fn peek_header(buffer: &mut Buffer) -> Result<Option<Declaration>, Error> {
    let (mut parser, mut start, mut number) = (HeaderParser::default(), 0, 1);
    while start <= MAX_LINE_BYTES {
        let at_line = |error: Error| error.at_line(number);
        let end = buffer.line_end(start).map_err(at_line)?;
        let whole = without_colour(&buffer.unread()[start..end]);
        let text = whole[content(&whole)].trim_ascii_start();
        if let Some(comment) = text.strip_prefix(b"//") {
            if let Some(header) = parser.comment(comment).map_err(at_line)? {
                return Ok(Some(header));
            }
        } else if start == end || may_be_vector(&Line::new(text)) {
            break;
        }
        let is_rest_of_crlf = *whole == *b"\n" && buffer.unread()[..start].ends_with(b"\r");
        (start, number) = (end, number + u64::from(!is_rest_of_crlf));
    }
    Ok(None)
}

fn may_be_vector(line: &Line) -> bool {
    let is_number = |index: usize| line.is(index, Kind::Number);
    let is_input = |index| line.is_among(index, "x a op_a in input") && is_number(index + 1);
    let last_two = line.len().saturating_sub(2)..line.len();
    (is_number(0) && line.before(0) != b"[")
        || (0..line.len()).any(is_input)
        || (line.len() > 1
            && last_two.clone().all(is_number)
            && line.word(last_two.start).len() > 4)
}
