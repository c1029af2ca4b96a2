//! Applies a binding to many lines at once, where they differ only in their digits.
//!
//! Such lines have one length, so threads can share them without looking for line ends, and each
//! part of a field is read at a fixed place. The first line that differs is read by itself, so this
//! path decides nothing: it serves any format, prefix and line end alike.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use sr_spec::{Batch, Signature};

use crate::parts::{MAX_CELLS, Part, TILE, ones};

/// Lines that are read a part at a time should stay in the first-level cache.
const TILE_BYTES: usize = 8 << 10;
/// Fewer bytes are not worth waking a thread for.
const TASK_BYTES: usize = 160 << 10;
/// Keeps the wasted work small when a run ends early.
const FIRST_REACH: usize = 4;
/// So few digits leave a cell's top bit to show a wrong one, and a vectorised pass can look for it.
const MAX_SHORT_DIGITS: usize = 6;

/// The value of each two bytes as hex digits, the first byte lowest in the index. Where either is
/// no digit, it is −1, which widens to all ones, and no part fits that.
static PAIRS: [i16; 1 << 16] = {
    let (mut pairs, digits) = ([-1; 1 << 16], b"0123456789abcdefABCDEF");
    let mut index = 0;
    while index < digits.len() * digits.len() {
        let pair = [digits[index / digits.len()], digits[index % digits.len()]];
        if let [Some(high), Some(low)] =
            [(pair[0] as char).to_digit(16), (pair[1] as char).to_digit(16)]
        {
            pairs[u16::from_le_bytes(pair) as usize] = (high << 4 | low) as i16;
        }
        index += 1;
    }
    pairs
};

/// Some bytes of a line, and what may stand there.
pub(super) type Place = (Range<usize>, Digits);

/// What may stand at some place of a line, besides what the model has there.
#[derive(Debug, Clone, Copy)]
pub(super) enum Digits {
    /// The hex digits of this field.
    Field(usize),
    /// Decimal digits that are not read, such as those of a time.
    Decimal,
    /// Hex digits that are not read. To keep the test cheap, any byte from `0` to `f` will do.
    Hex,
}

#[derive(Debug)]
pub(super) struct Regular {
    parts: Vec<Vec<Part>>,
    /// The length of a line; 0 if the latest vector is no model for others.
    length: usize,
    /// The least value of each byte of a line, repeated once a run is long.
    least: Vec<u8>,
    /// By how much each byte may exceed that.
    slack: Vec<u8>,
    /// The field, the index of the part, and its digits.
    slots: Vec<(usize, usize, Range<usize>)>,
    /// How many lines to try next.
    reach: usize,
}

impl Regular {
    pub fn new(signature: &Signature) -> Self {
        let parts = signature.fields().iter().map(Part::all_of).collect();
        let (least, slack, slots) = Default::default();
        Self { parts, length: 0, least, slack, slots, reach: FIRST_REACH }
    }

    pub fn forget(&mut self) {
        self.length = 0;
    }

    /// Takes `line` as the model. The `places` count from `offset`.
    pub fn learn(&mut self, line: &[u8], offset: usize, places: &[Place]) {
        line.clone_into(&mut self.least);
        self.slack.clear();
        self.slack.resize(line.len(), 0);
        self.slots.clear();
        let mut allow = |place: Range<usize>, least: u8, greatest: u8| {
            self.least[place.clone()].fill(least);
            self.slack[place].fill(greatest - least);
        };
        for (place, digits) in places {
            let (start, mut end) = (offset + place.start, offset + place.end);
            match *digits {
                Digits::Decimal => allow(start..end, b'0', b'9'),
                Digits::Hex => allow(start..end, b'0', b'f'),
                // Digits beyond the field's width stay fixed, as the zeros that they are.
                Digits::Field(field) => {
                    for part in &self.parts[field] {
                        let digits = end - (part.bits.div_ceil(4) as usize).min(end - start)..end;
                        end = digits.start;
                        allow(digits.clone(), 0, u8::MAX);
                        self.slots.push((field, part.index, digits));
                    }
                }
            }
        }
        self.length = if line.ends_with(b"\n") { line.len() } else { 0 };
        self.reach = FIRST_REACH;
    }

    /// Adds the regular lines that `bytes` begin with to `batch`, and gives their count and size.
    pub fn take(&mut self, bytes: &[u8], batch: &mut Batch) -> Option<(usize, usize)> {
        let length = self.length;
        bytes.get(..length).filter(|line| !line.is_empty() && self.has_form(line))?;
        let (before, count) = (batch.len(), (bytes.len() / length).min(self.reach));
        while self.least.len() < count.min(self.tile()) * length {
            self.least.extend_from_within(..);
            self.slack.extend_from_within(..);
        }
        batch.resize(before + count);
        let read = self.read_all(&bytes[..count * length], batch, before);
        batch.resize(before + read);
        let most = MAX_CELLS.div_ceil(batch.columns().len());
        self.reach = if read == count { most.min(self.reach * 4) } else { FIRST_REACH };
        (read > 0).then_some((read, read * length))
    }

    fn tile(&self) -> usize {
        (TILE_BYTES / self.length).clamp(16, TILE)
    }

    /// Reads up to the first line that is not regular, and gives the count.
    fn read_all(&self, lines: &[u8], batch: &mut Batch, before: usize) -> usize {
        let (count, step) = (lines.len() / self.length, TASK_BYTES.div_ceil(self.length));
        let mut tasks: Vec<Vec<&mut [u32]>> = (0..count).step_by(step).map(|_| vec![]).collect();
        for column in batch.columns_mut() {
            let pieces = tasks.iter_mut().zip(column[before..].chunks_mut(step));
            pieces.for_each(|(task, piece)| task.push(piece));
        }
        if let [columns] = &mut tasks[..] {
            return self.read_run(lines, columns);
        }
        let tasks = lines.par_chunks(step * self.length).zip(tasks).enumerate();
        let stops = tasks.filter_map(|(task, (lines, mut columns))| {
            let read = self.read_run(lines, &mut columns);
            (read * self.length < lines.len()).then_some(task * step + read)
        });
        stops.min().unwrap_or(count)
    }

    fn read_run(&self, lines: &[u8], columns: &mut [&mut [u32]]) -> usize {
        let (count, mut room) = (lines.len() / self.length, [0; TILE]);
        let (mut read, mut stride) = (0, self.tile());
        while read < count {
            let end = count.min(read + stride);
            let (tile, room) =
                (&lines[read * self.length..end * self.length], &mut room[..end - read]);
            let mut read_slot = |(field, part, digits): &(usize, usize, Range<usize>)| {
                let part: &Part = &self.parts[*field][*part];
                let fill = |values: &mut [u32]| read_part(tile, self.length, digits, values);
                part.fill(columns, read, room, fill) <= u64::from(ones(part.bits))
            };
            match self.has_form(tile) && self.slots.iter().all(&mut read_slot) {
                true => read = end,
                false if stride > 1 => stride = 1,
                false => break,
            }
        }
        read
    }

    /// Whether `lines` are as the model, but for their digits.
    fn has_form(&self, lines: &[u8]) -> bool {
        strays(lines, &self.least[..lines.len()], &self.slack[..lines.len()]) == 0
    }
}

/// Zero if each byte of `lines` is within its range.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn strays(lines: &[u8], least: &[u8], slack: &[u8]) -> u8 {
    let bytes = lines.iter().zip(least).zip(slack);
    bytes.fold(0, |strays, ((byte, least), slack)| {
        strays | byte.wrapping_sub(*least).saturating_sub(*slack)
    })
}

/// Reads the `digits` of each line, and gives the OR of all values. Its top bit is set if any digit
/// is not hex.
fn read_part(lines: &[u8], length: usize, digits: &Range<usize>, values: &mut [u32]) -> u64 {
    let (mut seen, start) = (0, digits.start);
    // A constant size lets the compiler unroll the loop over a part.
    macro_rules! by_size {
        ($($count:literal)*) => {
            match digits.len() {
                $($count => for (line, cell) in lines.chunks_exact(length).zip(&mut *values) {
                    let word = hex(&line[start..][..$count]);
                    if $count > MAX_SHORT_DIGITS {
                        seen |= word;
                    }
                    *cell = word as u32;
                },)*
                _ => values.fill(0),
            }
        };
    }
    by_size!(1 2 3 4 5 6 7 8);
    if digits.len() > MAX_SHORT_DIGITS {
        return seen;
    }
    let all = values.iter().fold(0, |all, value| all | value);
    i64::from(all.cast_signed()).cast_unsigned()
}

/// Up to eight digits. The top bit is set if any is not hex.
#[inline(always)]
fn hex(digits: &[u8]) -> u64 {
    let value = |pair: [u8; 2]| i64::from(PAIRS[usize::from(u16::from_le_bytes(pair))]) as u64;
    let (odd, pairs) = digits.as_rchunks();
    let first = odd.first().map_or(0, |&digit| value([b'0', digit]));
    pairs.iter().fold(first, |word, &pair| word << 8 | value(pair))
}
