//! Reads vector files and logs.
//!
//! Bytes flow one way: `decode` (gzip, UTF-16) → `buffer` (lines) → `cells` → `line` (is it a
//! vector?) → `text` (a record). `line` knows three forms, `labelled`, `names` and `positional`, and
//! asks `suspect` about a line that has none. `habit` and `promise` catch a file that was cut.
//! `regular` short-cuts all that for runs of lines that differ only in their digits, and `binary`
//! reads `bin` files instead.

mod batches;
mod binary;
mod block;
mod buffer;
mod cells;
mod decode;
mod habit;
mod labelled;
mod line;
mod names;
mod options;
mod positional;
mod promise;
mod regular;
mod row;
mod suspect;
mod text;
mod value;

use std::{
    fmt,
    fs::File,
    io::{self, Read},
    path::Path,
};

pub use batches::Batches;
pub use block::{Batch, Block};
pub use options::ReadOptions;

use crate::{
    Error, Header, Layout, Record,
    header::BIN_MAGIC,
    layout::{R, Y},
};
use binary::Binary;
use buffer::Buffer;
use promise::Promise;
use text::Text;

/// An open vector file or log, read as far as its header.
///
/// The format is told from the contents. Text may be gzipped, and in UTF-8, UTF-16 or any code page
/// that extends ASCII.
pub struct Reader {
    name: String,
    body: Body,
    promise: Promise,
    is_on_disk: bool,
    options: ReadOptions,
}

enum Body {
    Text(Box<Text>),
    Binary(Binary),
}

/// What a step through a body found.
enum Step {
    Record(Record),
    Block,
    End,
}

impl Reader {
    /// Opens a file, or standard input for `None` or `-`.
    pub fn open(path: Option<&Path>) -> Result<Self, Error> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Self::new(io::stdin(), "standard input");
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::unreadable(error).in_file(&name))?;
        Ok(Self { is_on_disk: path.is_file(), ..Self::new(file, &name)? })
    }

    /// Reads from `source`, which messages call `name`.
    pub fn new(source: impl Read + Send + 'static, name: &str) -> Result<Self, Error> {
        let mut promise = Promise::default();
        let body =
            Body::open(Box::new(source), &mut promise).map_err(|error| error.in_file(name))?;
        Ok(Self {
            name: name.to_owned(),
            body,
            promise,
            is_on_disk: false,
            options: ReadOptions::default(),
        })
    }

    /// This reader, told how to read the log.
    #[must_use]
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// How it reads the log.
    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The header, if one stands before the first vector.
    pub fn header(&self) -> Option<&Header> {
        self.promise.header()
    }

    /// The vectors, each with the fields of `layout`.
    pub fn records(self, layout: Layout) -> Records {
        Records { reader: self, layout, block: Block::default(), count: 0, ended: false }
    }
}

impl Body {
    fn open(source: decode::Source, promise: &mut Promise) -> Result<Self, Error> {
        let mut buffer = Buffer::new(decode::plain(source)?);
        Ok(match buffer.starts_with(BIN_MAGIC)? {
            true => Self::Binary(Binary::open(buffer, promise)?),
            false => Self::Text(Box::new(Text::open(buffer, promise)?)),
        })
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("name", &self.name).finish_non_exhaustive()
    }
}

/// The vectors of a file, in order. Nothing follows an error.
///
/// It is an error if there is no vector, if a line starts like a vector but is cut short or too
/// wide, if an input has X or Z digits, or if a header promises more vectors than follow it.
#[derive(Debug)]
pub struct Records {
    reader: Reader,
    layout: Layout,
    block: Block,
    count: u64,
    ended: bool,
}

impl Records {
    /// The next vectors: a block wherever lines are regular, which is many times faster than
    /// iterating. It waits for more input only when it has no whole line.
    pub fn next_batch(&mut self) -> Result<Option<Batch<'_>>, Error> {
        Ok(match self.step(true)? {
            Step::Record(record) => Some(Batch::One(record)),
            Step::Block => Some(Batch::Block(&self.block)),
            Step::End => None,
        })
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        self.reader.name()
    }

    /// How many vectors have been given.
    pub fn count_read(&self) -> u64 {
        self.count
    }

    /// How many lines were no vector, header, comment, blank or row of names.
    pub fn skipped(&self) -> u64 {
        self.text().map_or(0, |text| text.skipped)
    }

    /// A sentence on the skipped lines, if there were any.
    pub fn skipped_note(&self) -> Option<String> {
        let (line, text) = self.text()?.first_skipped.as_ref()?;
        Some(match self.skipped() {
            1 => format!("skipped 1 line that is not a vector (line {line}: {text})"),
            n => {
                format!("skipped {n} lines that are not vectors (the first is line {line}: {text})")
            }
        })
    }

    /// The most hex digits that an `r` has had, leading zeros included.
    pub fn r_digits(&self) -> u32 {
        self.digits(R)
    }

    /// The most hex digits that a `y` has had; 0 if the lines hold only inputs.
    pub fn y_digits(&self) -> u32 {
        self.digits(Y)
    }

    fn digits(&self, field: usize) -> u32 {
        match &self.reader.body {
            Body::Text(text) => text.most_digits[field] as u32,
            Body::Binary(binary) => binary.stored.digits(field) as u32,
        }
    }

    /// Whether the next call may have to wait for the other end of a pipe. A program that answers
    /// line by line should flush its output then.
    pub fn may_wait(&self) -> bool {
        !self.reader.is_on_disk && self.text().is_none_or(Text::may_wait)
    }

    fn text(&self) -> Option<&Text> {
        match &self.reader.body {
            Body::Text(text) => Some(text),
            Body::Binary(_) => None,
        }
    }

    fn step(&mut self, in_blocks: bool) -> Result<Step, Error> {
        if self.ended {
            return Ok(Step::End);
        }
        let step = self.advance(in_blocks);
        self.ended = matches!(step, Ok(Step::End) | Err(_));
        step.map_err(|error| error.in_file(self.name()))
    }

    fn advance(&mut self, in_blocks: bool) -> Result<Step, Error> {
        let Reader { body, promise, .. } = &mut self.reader;
        let block = in_blocks.then_some(&mut self.block);
        let step = match body {
            Body::Text(text) => text.step(self.layout, promise, block)?,
            Body::Binary(binary) => binary.step(self.layout, promise, block)?,
        };
        let count = match step {
            Step::Record(_) => 1,
            Step::Block => self.block.len() as u64,
            Step::End => return self.check_end().map(|()| Step::End),
        };
        promise.deliver(count);
        self.count += count;
        Ok(step)
    }

    fn check_end(&self) -> Result<(), Error> {
        self.reader.promise.check_kept()?;
        if self.count > 0 {
            return Ok(());
        }
        let skipped = self.skipped_note().map(|note| format!("; {note}")).unwrap_or_default();
        let form = self.layout.form();
        Err(Error::new(format!("no vectors found; expected lines of {form} in hex{skipped}")))
    }
}

impl Iterator for Records {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.step(false) {
            Ok(Step::Record(record)) => Some(Ok(record)),
            Ok(_) => None,
            Err(error) => Some(Err(error)),
        }
    }
}
