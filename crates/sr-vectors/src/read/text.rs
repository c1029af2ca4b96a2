//! Reads a text file line by line, and holds each vector to the ones before it.

use sr_spec::{Flags, Word};

use super::{
    Block, Step,
    buffer::Buffer,
    cells,
    line::{Fields, Kind, LineParser},
    promise::Promise,
    regular::Regular,
    value::Value,
};
use crate::{
    Error, Layout, Record,
    error::quoted,
    header::HeaderParser,
    layout::{FLAGS, NAMES, R, X, Y},
};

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

/// What all vectors so far have had in common. A line that breaks with it was cut.
struct Habit {
    first_line: u64,
    present: [bool; 4],
    /// Whether the rightmost field always had all its digits.
    is_padded: bool,
    fewest_cells: usize,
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
                && let Some(bytes) = self.regular.take(self.buffer.unread(), block)
            {
                block.first_line = self.line + 1;
                self.line += block.len as u64;
                self.buffer.consume(bytes);
                return Ok(Step::Block);
            }
            let line = self.line + 1;
            if let Some(record) =
                self.take_line(length, layout).map_err(|error| error.at_line(line))?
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
                        promise.renew(header).map_err(at_line)?;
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

    fn take_line(&mut self, length: usize, layout: Layout) -> Result<Option<Record>, Error> {
        let whole = &self.buffer.unread()[..length];
        let content = cells::content(whole);
        let line = &whole[content.clone()];
        let is_ended = whole.ends_with(b"\n") || whole.ends_with(b"\r");
        let cut_short = || {
            let advice = "if it is whole, end it with a newline";
            Error::new(format!("{}: the last line is cut short; {advice}", quoted(line)))
        };
        let fields = match self.parser.parse(line, layout)? {
            Kind::Vector(fields) => fields,
            Kind::Other if !is_ended && starts_number(line) => return Err(cut_short()),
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
        let record = record(line, &fields, layout, self.line + 1)?;
        let this = Habit::of(line, &fields, layout, record.line, self.parser.filled_cells());
        if !is_ended && this.is_cut(self.habit.as_ref(), line, &fields, layout) {
            return Err(cut_short());
        }
        match &mut self.habit {
            Some(habit) => habit.add(&this)?,
            None => self.habit = Some(this),
        }
        for (field, value) in present(&fields) {
            self.most_digits[field] = self.most_digits[field].max(value.hex_digits(line));
        }
        self.regular.learn(whole, content.start, &fields, layout);
        self.pass(length);
        Ok(Some(record))
    }
}

/// Whether `line` is the start of a Verilog literal, such as `32'h`.
fn starts_number(line: &[u8]) -> bool {
    let size = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
    matches!(line[size..], [b'\''] | [b'\'', _])
}

impl Habit {
    fn of(line: &[u8], fields: &Fields, layout: Layout, first_line: u64, cells: usize) -> Self {
        let (field, last) = rightmost(fields);
        Self {
            first_line,
            present: fields.each_ref().map(Option::is_some),
            is_padded: last.hex_digits(line) >= layout.digits(field),
            fewest_cells: cells,
        }
    }

    /// Whether a last line with no newline has lost its end. Fields need no padding, so a short one
    /// is a sign of that only where everything else is padded.
    fn is_cut(&self, earlier: Option<&Self>, line: &[u8], fields: &Fields, layout: Layout) -> bool {
        let (last_field, last) = rightmost(fields);
        let others = || present(fields).filter(|(field, _)| *field != last_field);
        let is_full = |(field, value): (usize, &Value)| {
            !layout.knows_width(field) || value.hex_digits(line) >= layout.digits(field)
        };
        let has_leading_zero =
            |(_, value): (usize, &Value)| matches!(line[value.digits.clone()], [b'0', _, ..]);
        let should_be_padded = others().all(is_full)
            && earlier.map_or_else(|| others().any(has_leading_zero), |habit| habit.is_padded);
        let is_short = !is_full((last_field, last)) && last.cell.end == line.len();
        (is_short && should_be_padded)
            || earlier.is_some_and(|habit| self.fewest_cells < habit.fewest_cells)
    }

    fn add(&mut self, line: &Self) -> Result<(), Error> {
        if let Some(field) =
            (0..NAMES.len()).find(|&field| self.present[field] != line.present[field])
        {
            let (name, first) = (NAMES[field], self.first_line);
            return Err(Error::new(match self.present[field] {
                true => format!("the line is cut short: it has no {name}, but line {first} has"),
                false => format!(
                    "this line has {name}, but line {first} has not: is that one cut short?"
                ),
            }));
        }
        self.is_padded &= line.is_padded;
        self.fewest_cells = self.fewest_cells.min(line.fewest_cells);
        Ok(())
    }
}

fn present(fields: &Fields) -> impl Iterator<Item = (usize, &Value)> {
    fields.iter().enumerate().filter_map(|(field, value)| Some((field, value.as_ref()?)))
}

fn rightmost(fields: &Fields) -> (usize, &Value) {
    present(fields).max_by_key(|(_, value)| value.cell.start).expect("every vector has an x")
}

fn record(line: &[u8], fields: &Fields, layout: Layout, number: u64) -> Result<Record, Error> {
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
