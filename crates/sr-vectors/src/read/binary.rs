//! Reads a `bin` file: a header, its records, and then perhaps the next shard's header.

use sr_spec::{Flags, Word};

use super::{Block, Step, buffer::Buffer, promise::Promise};
use crate::{
    Error, Header, Layout, Record,
    header::{BIN_MAGIC, HeaderParser},
    layout::{FLAGS, NAMES, R, X, Y},
};

const MOST_HEADER_BYTES: usize = 1 << 16;
const MOST_BLOCK_RECORDS: usize = 1 << 16;

pub(super) struct Binary {
    buffer: Buffer,
    /// The fields that the records have.
    pub stored: Layout,
    records: u64,
}

impl Binary {
    pub(super) fn open(mut buffer: Buffer, promise: &mut Promise) -> Result<Self, Error> {
        let header = read_header(&mut buffer)?;
        let stored = Layout::results(&header.spec);
        promise.renew(header)?;
        Ok(Self { buffer, stored, records: 0 })
    }

    pub(super) fn step(
        &mut self,
        layout: Layout,
        promise: &mut Promise,
        block: Option<&mut Block>,
    ) -> Result<Step, Error> {
        while promise.owed() == 0 && self.buffer.fill_to(1)? {
            if !self.buffer.starts_with(BIN_MAGIC)? {
                return Err(Error::new("more bytes follow the vectors that the header promises"));
            }
            promise.renew(read_header(&mut self.buffer)?)?;
        }
        if layout.needs(R) != self.stored.needs(R) && (layout.needs(R) || layout.bits(R) == 0) {
            let (stored, wanted) = (self.stored.form(), layout.form());
            return Err(Error::new(format!("it holds {stored}, but the spec needs {wanted}")));
        }
        if !self.buffer.fill_to(self.record_bytes())? {
            return Ok(Step::End);
        }
        if let Some(block) = block
            && self.take_block(layout, promise.owed(), block)
        {
            return Ok(Step::Block);
        }
        self.take_record(layout).map(Step::Record)
    }

    fn offset(&self, field: usize) -> usize {
        (0..field).map(|before| self.stored.bytes(before)).sum()
    }

    fn record_bytes(&self) -> usize {
        self.offset(NAMES.len())
    }

    fn take_record(&mut self, layout: Layout) -> Result<Record, Error> {
        self.records += 1;
        let field = |field: usize| {
            let bytes = &self.buffer.unread()[self.offset(field)..][..self.stored.bytes(field)];
            let mut limbs = [[0; 8]; 4];
            limbs.as_flattened_mut()[..bytes.len()].copy_from_slice(bytes);
            let value = Word::from_limbs(limbs.map(u64::from_le_bytes));
            let checked = sr_spec::WidthError::check(NAMES[field], value, layout.bits(field));
            checked
                .map(|()| value)
                .map_err(|error| Error::new(format!("record {}: {error}", self.records)))
        };
        let record = Record {
            line: self.records,
            x: field(X)?,
            r: self.stored.needs(R).then_some(field(R)?),
            y: field(Y)?,
            flags: Some(Flags::from_bits_retain(field(FLAGS)?.low_u32() as u8)),
            ..Record::default()
        };
        self.buffer.consume(self.record_bytes());
        Ok(record)
    }

    /// Takes the records before the first that is too wide. False if there are none.
    fn take_block(&mut self, layout: Layout, owed: u64, block: &mut Block) -> bool {
        if [X, R, Y].iter().any(|&field| self.stored.bits(field) > u32::BITS) {
            return false;
        }
        let size = self.record_bytes();
        let mut count =
            (self.buffer.unread().len() / size).min(owed.min(MOST_BLOCK_RECORDS as u64) as usize);
        block.grow_to(count);
        for &field in self.stored.fields() {
            let (offset, bytes) = (self.offset(field), self.stored.bytes(field));
            let largest = Word::ones(layout.bits(field)).low_u32();
            let values = self.buffer.unread().chunks_exact(size).take(count).map(|record| {
                record[offset..][..bytes]
                    .iter()
                    .rfold(0, |value, &byte| value << 8 | u32::from(byte))
            });
            let values = values.take_while(|&value| value <= largest);
            count = match block.words.get_mut(field) {
                Some(column) => values.zip(column).map(|(value, cell)| *cell = value).count(),
                None => {
                    values.zip(&mut block.flags).map(|(value, cell)| *cell = value as u8).count()
                }
            };
        }
        (block.first_line, block.len) = (self.records + 1, count);
        block.present = [true, self.stored.needs(R), true, true];
        self.records += count as u64;
        self.buffer.consume(count * size);
        count > 0
    }
}

fn read_header(buffer: &mut Buffer) -> Result<Header, Error> {
    let cut_short = || Error::new("the header is cut short");
    buffer.consume(BIN_MAGIC.len());
    buffer.fill_to(size_of::<u32>())?;
    let length = u32::from_le_bytes(*buffer.unread().first_chunk().ok_or_else(cut_short)?) as usize;
    buffer.consume(size_of::<u32>());
    if length > MOST_HEADER_BYTES {
        return Err(Error::new("the header is longer than the limit of 64 KiB"));
    }
    buffer.fill_to(length)?;
    let text = buffer.unread().get(..length).ok_or_else(cut_short)?;
    let mut parser = HeaderParser::default();
    let comments = text.split(|&byte| byte == b'\n').filter_map(|line| line.strip_prefix(b"//"));
    let header = comments.map(|comment| parser.comment(comment)).find_map(Result::transpose);
    buffer.consume(length);
    header.ok_or_else(cut_short)??.with_spec.ok_or_else(|| Error::new("the header has no spec"))
}
