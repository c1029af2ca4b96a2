//! Reads a text file line by line, and holds each vector to the ones before it.

use sr_spec::{Flags, Word};

use super::{
    Block, Step,
    buffer::Buffer,
    cells,
    habit::{Habit, Sample},
    line::{Kind, LineParser},
    promise::Promise,
    regular::Regular,
    row::present,
};
use crate::{
    Error, Layout, Record,
    error::quoted,
    header::HeaderParser,
    layout::{FLAGS, NAMES, R, X, Y},
};

/// Questa prints this line of its own at `$finish`.
const QUESTA_FINISH: &[u8] = b"# 1";

pub(super) struct Text {
    buffer: Buffer,
    /// The lines consumed.
    line: u64,
    header: HeaderParser,
    parser: LineParser,
    regular: Regular,
    habit: Option<Habit>,
    pub skipped: u64,
    pub first_skipped: Option<(u64, String)>,
    pub most_digits: [usize; 4],
}

impl Text {
    /// Reads up to the first line whose meaning depends on the layout.
    pub(super) fn open(buffer: Buffer, promise: &mut Promise) -> Result<Self, Error> {
        let mut text = Self {
            buffer,
            line: 0,
            header: HeaderParser::default(),
            parser: LineParser::default(),
            regular: Regular::default(),
            habit: None,
            skipped: 0,
            first_skipped: None,
            most_digits: [0; 4],
        };
        while let Some(length) = text.next_content(promise)? {
            let line = &text.buffer.unread()[..length];
            if line.contains(&0) || !text.parser.is_banner(&line[cells::content(line)]) {
                break;
            }
            text.skip(length);
        }
        Ok(text)
    }

    pub(super) fn may_wait(&self) -> bool {
        !self.regular.is_next(self.buffer.unread())
    }

    pub(super) fn step(
        &mut self,
        layout: Layout,
        promise: &mut Promise,
        mut block: Option<&mut Block>,
    ) -> Result<Step, Error> {
        while let Some(length) = self.next_content(promise)? {
            if let Some(block) = &mut block
                && self.header.expect_closed().is_ok()
                && let Some(bytes) = self.regular.take(self.buffer.unread(), block)
            {
                block.first_line = self.line + 1;
                self.line += block.len as u64;
                self.buffer.consume(bytes);
                return Ok(Step::Block);
            }
            let line = self.line + 1;
            if let Some(record) = self
                .take_line(length, layout, promise.header().is_some())
                .map_err(|error| error.at_line(line))?
            {
                return Ok(Step::Record(record));
            }
        }
        self.header.expect_closed()?;
        Ok(Step::End)
    }

    /// Passes blank lines and comments, and gives the length of the line after them.
    fn next_content(&mut self, promise: &mut Promise) -> Result<Option<usize>, Error> {
        loop {
            let at_line = |error: Error| error.at_line(self.line + 1);
            let length = self.buffer.line_length().map_err(at_line)?;
            let line = &self.buffer.unread()[..length];
            match line[cells::content(line)].trim_ascii_start() {
                _ if length == 0 => return Ok(None),
                [] => {}
                [b'/', b'/', comment @ ..] => {
                    if let Some(header) = self.header.comment(comment).map_err(at_line)? {
                        promise
                            .renew(
                                header
                                    .with_spec
                                    .ok_or_else(|| Error::new("the header has no spec"))?,
                            )
                            .map_err(at_line)?;
                    }
                }
                _ => return Ok(Some(length)),
            }
            self.pass(length);
        }
    }

    fn pass(&mut self, length: usize) {
        self.line += 1;
        self.buffer.consume(length);
    }

    fn skip(&mut self, length: usize) {
        let text = self.buffer.unread()[..length].trim_ascii();
        self.first_skipped.get_or_insert_with(|| (self.line + 1, quoted(text)));
        self.skipped += 1;
        self.pass(length);
    }

    fn take_line(
        &mut self,
        length: usize,
        layout: Layout,
        has_header: bool,
    ) -> Result<Option<Record>, Error> {
        let whole = &self.buffer.unread()[..length];
        let content = cells::content(whole);
        let line = &whole[content.clone()];
        let is_ended = whole.ends_with(b"\n") || whole.ends_with(b"\r");
        let kind = match is_ended && whole.trim_ascii_end() == QUESTA_FINISH {
            true => Kind::Other,
            false => self.parser.parse(line, layout)?,
        };
        let fields = match kind {
            Kind::Vector(fields) => fields,
            Kind::Other if !is_ended && self.regular.begins_with(whole) => {
                return Err(cut_short(line));
            }
            Kind::Other => {
                self.skip(length);
                return Ok(None);
            }
            Kind::Names | Kind::Blank => {
                // The same bytes may mean something else under the new names.
                self.regular.forget();
                self.pass(length);
                return Ok(None);
            }
        };
        self.header.expect_closed()?;
        let sample = Sample {
            number: self.line + 1,
            line,
            fields: &fields,
            layout,
            cells: self.parser.filled_cells(),
            most_digits: self.most_digits,
        };
        let record = record(&sample)?;
        let lacks_flags =
            (has_header || line.ends_with(b",")) && self.habit.is_none() && record.flags.is_none();
        // Inputs are echoed with their results, so a short one hides nothing.
        if !is_ended
            && layout.needs_results()
            && (lacks_flags || sample.is_cut(self.habit.as_ref(), self.parser.has_names()))
        {
            return Err(cut_short(line));
        }
        self.habit.get_or_insert_with(|| Habit::of(&sample)).add(&sample)?;
        for (field, value) in present(&fields) {
            self.most_digits[field] = self.most_digits[field].max(value.hex_digits(line));
        }
        self.regular.learn(whole, content.start, &fields, layout);
        self.pass(length);
        Ok(Some(record))
    }
}

fn cut_short(line: &[u8]) -> Error {
    let advice = "if it is whole, end it with a newline";
    Error::new(format!("{}: the last line is cut short; {advice}", quoted(line)))
}

fn record(&Sample { number, line, fields, layout, .. }: &Sample<'_>) -> Result<Record, Error> {
    let mut words = [None; 4];
    let mut unknown = [false; 4];
    for (field, value) in present(fields) {
        let fault = |cause: String| {
            Error::new(format!("{} = {} {cause}", NAMES[field], quoted(&line[value.cell.clone()])))
        };
        let bits = layout.bits(field).min(value.size);
        let (word, has_unknown) = value.read(line, bits).ok_or_else(|| {
            let (largest, form) = (Word::ones(bits), layout.form());
            fault(format!(
                "is wider than its {bits} bits; the largest is {largest:x}, in lines of {form}"
            ))
        })?;
        if has_unknown && field < Y {
            return Err(fault(
                "is an input with X or Z digits; log a vector only when it is valid".into(),
            ));
        }
        (words[field], unknown[field]) = (Some(word), has_unknown);
    }
    Ok(Record {
        line: number,
        x: words[X].unwrap_or_default(),
        r: words[R],
        y: words[Y].unwrap_or_default(),
        flags: words[FLAGS].map(|flags: Word| Flags::from_bits_retain(flags.low_u32() as u8)),
        y_unknown: unknown[Y],
        flags_unknown: unknown[FLAGS],
    })
}
