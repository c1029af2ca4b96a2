//! The lines of a log. One that repeats is stored once.

use std::{collections::HashMap, hash::BuildHasher};

use rayon::prelude::*;
use sr_ref::Reference;
use sr_spec::{Role, Row, Signature, Spec, Word};
use sr_vectors::{Entry, Record};

use super::{error::Error, line::Line, operands::Operands};
use crate::compare::Options;

/// The lines of a black box's log, in order.
#[derive(Debug, Clone, Default)]
pub struct Capture {
    pub(crate) options: Options,
    /// Each distinct line, in order of first appearance.
    pub(crate) lines: Vec<Line>,
    /// How often each of `lines` appears.
    pub(crate) counts: Vec<u64>,
    /// The number at which each of `lines` first appears.
    pub(crate) numbers: Vec<u64>,
    /// The whole log, as indices into `lines`.
    pub(crate) order: Vec<u32>,
    /// From the hash of a line to its place in `lines`.
    index: HashMap<u64, u32>,
    pub(super) has_r: bool,
    /// The operand's width as the file shows it; 0 if it does not.
    pub(super) r_digits: u32,
}

impl Capture {
    /// An empty log, whose results are to be compared under `options`.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Adds a line. Either every line has an `r`, or none does.
    pub fn push(&mut self, record: &Record) -> Result<(), Error> {
        if self.is_empty() {
            self.has_r = record.r.is_some();
        } else if self.has_r != record.r.is_some() {
            return Err(Error::Ragged { line: record.line, first: self.numbers[0] });
        }
        let line = Line::new(record, self.options);
        // A repeated input gives one of two lines, so most lines need no hashing.
        let mut recent = self.order.iter().rev().take(4).copied();
        let index = match recent.find(|&index| self.lines[index as usize] == line) {
            Some(index) => index,
            None => self.intern(line, record.line)?,
        };
        self.counts[index as usize] += 1;
        self.order.push(index);
        Ok(())
    }

    fn intern(&mut self, line: Line, number: u64) -> Result<u32, Error> {
        let next = u32::try_from(self.lines.len()).map_err(|_| Error::TooLong)?;
        let hash = self.index.hasher().hash_one(line);
        let index = *self.index.entry(hash).or_insert(next);
        if self.lines.get(index as usize) == Some(&line) {
            return Ok(index);
        }
        self.lines.push(line);
        self.counts.push(0);
        self.numbers.push(number);
        Ok(next)
    }

    /// How many lines there are.
    pub fn len(&self) -> u64 {
        self.order.len() as u64
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// Whether the lines have an `r`.
    pub fn has_r(&self) -> bool {
        self.has_r
    }

    /// Whether any flags are to be compared.
    pub(crate) fn has_flags(&self) -> bool {
        self.lines.iter().any(|line| line.flags.is_some())
    }

    /// The indices of the distinct lines that `spec` does not give.
    pub(crate) fn misses(&self, spec: &Spec) -> Vec<usize> {
        let reference = Reference::new(spec);
        (0..self.lines.len()).into_par_iter().filter(|&i| !self.lines[i].fits(&reference)).collect()
    }

    /// The distinct line at `index` as a vector of `signature`, which may lack its `r`.
    pub(crate) fn entry(&self, index: usize, signature: &Signature) -> Entry {
        let Line { x, r, y, flags, is_unknown, .. } = self.lines[index];
        let (mut entry, mut low) = (Entry::new(self.numbers[index], Row::new(signature)), 0);
        for (at, field) in signature.fields().iter().enumerate() {
            match field.role() {
                Role::Operand => {
                    entry.row.set_word(at, x >> low);
                    low += field.bits();
                }
                Role::Random => entry.row.set_word(at, r),
                Role::Flags => match flags {
                    Some(flags) => entry.row.set_word(at, flags.bits().into()),
                    None => entry.absent.push(at),
                },
                _ => {
                    entry.row.set_word(at, y);
                    entry.unknown.extend(is_unknown.then_some(at));
                }
            }
        }
        entry
    }

    /// The operand's width: that of the widest `r`, unless whole digits above it are always zero.
    pub(crate) fn operand_bits(&self) -> u32 {
        let widest = self.widest(|line| line.r).max(u32::from(self.has_r));
        if widest.div_ceil(4) < self.r_digits { Word::BITS.min(4 * self.r_digits) } else { widest }
    }

    pub(super) fn widest(&self, field: impl Fn(&Line) -> Word) -> u32 {
        self.lines.iter().map(|line| field(line).bit_len()).max().unwrap_or(0)
    }

    /// Fails if there is no line, or one is too wide for `spec`'s `x` or `y`.
    pub(crate) fn check_widths(&self, spec: &Spec) -> Result<(), Error> {
        let x_bits = Operands::bits(spec) * spec.lane_count() as u32;
        for (line, &number) in self.lines.iter().zip(&self.numbers) {
            for (field, value, bits) in [("x", line.x, x_bits), ("y", line.y, spec.y_bits())] {
                if value.bit_len() > bits {
                    return Err(Error::TooWide { line: number, field, value, bits });
                }
            }
        }
        if self.is_empty() { Err(Error::Empty) } else { Ok(()) }
    }
}
