//! A compact copy of a log that can be read only once: in memory while it is short, then in an
//! unnamed temporary file.
//!
//! A row is `x r y flags`, each in as few little-endian bytes as hold it.

use std::io::{self, Read, Seek, Write};

use sr_spec::{Flags, Spec, Word};
use sr_vectors::{Block, Record};
use tempfile::SpooledTempFile;

use super::archive::{STRETCH, Visitor};

const MOST_IN_MEMORY: usize = 4 << 20;

pub(super) struct Spool {
    file: SpooledTempFile,
    /// Where `r`, `y` and `flags` start in a row.
    starts: [usize; 3],
    has_flags: bool,
    rows: u64,
    buffer: Vec<u8>,
}

impl Spool {
    pub fn new(spec: &Spec) -> Self {
        let [x, r, y] =
            [spec.x_bits(), spec.r_bits(), spec.y_bits()].map(|it| it.div_ceil(8) as usize);
        let (file, starts) = (SpooledTempFile::new(MOST_IN_MEMORY), [x, x + r, x + r + y]);
        Self { file, starts, has_flags: false, rows: 0, buffer: Vec::new() }
    }

    fn row_bytes(&self) -> usize {
        self.starts[2] + 1
    }

    pub fn bytes(&self) -> u64 {
        self.rows * self.row_bytes() as u64
    }

    pub fn add_records(&mut self, records: &[Record]) -> io::Result<()> {
        let [r_at, y_at, flags_at] = self.starts;
        self.buffer.clear();
        for record in records {
            let r = record.r.unwrap_or_default();
            for (word, bytes) in [(record.x, r_at), (r, y_at - r_at), (record.y, flags_at - y_at)] {
                self.buffer.extend(&word.limbs().map(u64::to_le_bytes).as_flattened()[..bytes]);
            }
            self.buffer.push(record.flags.unwrap_or_default().bits());
            self.has_flags = record.flags.is_some();
        }
        self.rows += records.len() as u64;
        self.file.write_all(&self.buffer)
    }

    /// For a block whose fields fit the spec, and a spec whose fields fit 32 bits.
    pub fn add_block(&mut self, block: &Block) -> io::Result<()> {
        let ([r_at, y_at, flags_at], row_bytes) = (self.starts, self.row_bytes());
        // Each field is stored as four bytes, and the next one overwrites those that it left zero.
        const SLACK: usize = 3;
        self.buffer.resize(block.len() * row_bytes + SLACK, 0);
        let (r, flags) = (block.r(), block.flags().unwrap_or_default());
        for (index, (x, y)) in block.x().iter().zip(block.y()).enumerate() {
            let row = &mut self.buffer[index * row_bytes..][..row_bytes + SLACK];
            for (at, field) in [(0, x), (r_at, r.get(index).unwrap_or(&0)), (y_at, y)] {
                row[at..at + 4].copy_from_slice(&field.to_le_bytes());
            }
            row[flags_at] = flags.get(index).copied().unwrap_or(0);
        }
        self.has_flags = block.flags().is_some();
        self.rows += block.len() as u64;
        self.file.write_all(&self.buffer[..block.len() * row_bytes])
    }

    /// Nothing may be added after this.
    pub fn replay(&mut self, visit: &mut Visitor) -> io::Result<()> {
        self.file.rewind()?;
        let mut stretch = Vec::new();
        for first in (0..self.rows).step_by(STRETCH) {
            let rows = (self.rows - first).min(STRETCH as u64) as usize;
            self.buffer.resize(rows * self.row_bytes(), 0);
            self.file.read_exact(&mut self.buffer)?;
            stretch.clear();
            stretch.extend(self.buffer.chunks(self.row_bytes()).map(|row| self.record(row)));
            if !visit(&stretch) {
                break;
            }
        }
        Ok(())
    }

    fn record(&self, row: &[u8]) -> Record {
        let [r_at, y_at, flags_at] = self.starts;
        Record {
            x: word(&row[..r_at]),
            r: Some(word(&row[r_at..y_at])),
            y: word(&row[y_at..flags_at]),
            flags: self.has_flags.then(|| Flags::from_bits_retain(row[flags_at])),
            ..Record::default()
        }
    }
}

fn word(bytes: &[u8]) -> Word {
    let mut limbs = [0; 4];
    for (index, &byte) in bytes.iter().enumerate() {
        limbs[index / 8] |= u64::from(byte) << (index % 8 * 8);
    }
    Word::from_limbs(limbs)
}
