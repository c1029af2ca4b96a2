//! The fast path: lines that differ from the latest vector only in their hex digits.
//!
//! Such lines have one length, so threads can share them without looking for line ends, and each
//! field is read at a fixed place. The tolerant reader takes over at the first line that differs,
//! so this path decides nothing: it serves any format, prefix and line end alike.

use rayon::prelude::*;
use sr_spec::Word;

use super::{
    Block,
    row::{Fields, present},
};
use crate::{Layout, layout::FLAGS};

const MOST_LINE_BYTES: usize = 256;
const MOST_BLOCK_LINES: usize = 1 << 17;
/// Lines that are read a column at a time, and so should stay in the first-level cache.
const TILE_LINES: usize = 256;
/// Fewer lines are not worth waking a thread for.
const TASK_LINES: usize = 32 * TILE_LINES;
/// Keeps the wasted work small when a run ends early.
const FIRST_REACH: usize = 4;

/// The value of each two bytes as hex digits, the first byte lowest in the index. Where either is
/// no digit, it is −1, which widens to all ones, and no field fits that.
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

#[derive(Debug, Default)]
pub(super) struct Regular {
    /// The length of a line; 0 if the latest vector is no model for others.
    length: usize,
    /// The latest vector's line, repeated once a run is long.
    model: Vec<u8>,
    /// For each byte of `model`, 0 at a field's digit and all ones elsewhere.
    fixed: Vec<u8>,
    slots: [Option<Slot>; 4],
    /// How many lines to try next.
    reach: usize,
}

#[derive(Debug, Clone, Copy)]
struct Slot {
    start: usize,
    digits: usize,
    largest: u32,
}

impl Regular {
    pub(super) fn forget(&mut self) {
        self.length = 0;
    }

    /// Takes `line` as the model. The cells of `fields` count from `offset`.
    pub(super) fn learn(&mut self, line: &[u8], offset: usize, fields: &Fields, layout: Layout) {
        line.clone_into(&mut self.model);
        self.fixed.clear();
        self.fixed.resize(line.len(), u8::MAX);
        self.slots = [None; 4];
        let mut is_model = line.len() <= MOST_LINE_BYTES && line.ends_with(b"\n");
        for (field, value) in present(fields) {
            let (start, digits) = (offset + value.digits.start, value.digits.len());
            is_model &= value.radix == 16 && digits <= 8;
            is_model &= line[start..][..digits].iter().all(u8::is_ascii_hexdigit);
            self.fixed[start..][..digits].fill(0);
            let largest = Word::ones(layout.bits(field).min(value.size)).low_u32();
            self.slots[field] = Some(Slot { start, digits, largest });
        }
        (self.length, self.reach) = (if is_model { line.len() } else { 0 }, FIRST_REACH);
    }

    /// Whether a line like the latest vector's could begin with `start`, which holds no line end.
    pub(super) fn begins_with(&self, start: &[u8]) -> bool {
        let mut bytes = start.iter().zip(&self.model).zip(&self.fixed);
        start.len() < self.model.len()
            && bytes.all(
                |((byte, model), &fixed)| {
                    if fixed == 0 { byte.is_ascii_hexdigit() } else { byte == model }
                },
            )
    }

    /// Whether `bytes` begin with a whole regular line.
    pub(super) fn is_next(&self, bytes: &[u8]) -> bool {
        let line = bytes.get(..self.length).filter(|line| !line.is_empty());
        line.is_some_and(|line| self.read_tile(line, [&mut [0], &mut [0], &mut [0]], &mut [0]))
    }

    /// Fills `block` from the regular lines that `bytes` begin with, and gives their size.
    pub(super) fn take(&mut self, bytes: &[u8], block: &mut Block) -> Option<usize> {
        if !self.is_next(bytes) {
            return None;
        }
        let count = (bytes.len() / self.length).min(self.reach);
        while self.model.len() < count.min(TILE_LINES) * self.length {
            self.model.extend_from_within(..);
            self.fixed.extend_from_within(..);
        }
        block.grow_to(count);
        let (lines, [x, r, y]) = (&bytes[..count * self.length], &mut block.words);
        let read = if count <= TASK_LINES {
            self.read_run(lines, [x, r, y], &mut block.flags)
        } else {
            let [x, r, y] = [x, r, y].map(|column| column.par_chunks_mut(TASK_LINES));
            let flags = block.flags.par_chunks_mut(TASK_LINES);
            let tasks =
                (lines.par_chunks(TASK_LINES * self.length), x, r, y, flags).into_par_iter();
            let stops = tasks.enumerate().filter_map(|(task, (lines, x, r, y, flags))| {
                let read = self.read_run(lines, [x, r, y], flags);
                (read * self.length < lines.len()).then_some(task * TASK_LINES + read)
            });
            stops.min().unwrap_or(count)
        };
        self.reach = if read == count { MOST_BLOCK_LINES.min(self.reach * 4) } else { FIRST_REACH };
        (block.len, block.present) = (read, self.slots.map(|slot| slot.is_some()));
        Some(read * self.length)
    }

    /// Reads up to the first line that is not regular, and gives the count.
    fn read_run(&self, lines: &[u8], mut words: [&mut [u32]; 3], flags: &mut [u8]) -> usize {
        let count = lines.len() / self.length;
        let (mut read, mut stride) = (0, TILE_LINES);
        while read < count {
            let end = count.min(read + stride);
            let tile = &lines[read * self.length..end * self.length];
            let columns = words.each_mut().map(|column| &mut column[read..end]);
            match self.read_tile(tile, columns, &mut flags[read..end]) {
                true => read = end,
                false if stride > 1 => stride = 1,
                false => break,
            }
        }
        read
    }

    /// False if any of the lines is not regular.
    fn read_tile(&self, lines: &[u8], words: [&mut [u32]; 3], flags: &mut [u8]) -> bool {
        let bytes = lines.iter().zip(&self.model).zip(&self.fixed);
        let strays =
            bytes.fold(0, |strays, ((byte, model), fixed)| strays | ((byte ^ model) & fixed));
        let mut columns = self.slots.iter().zip(words);
        strays == 0
            && columns.all(|(slot, column)| {
                slot.is_none_or(|slot| slot.read(lines, self.length, column, |word| word))
            })
            && self.slots[FLAGS]
                .is_none_or(|slot| slot.read(lines, self.length, flags, |word| word as u8))
    }
}

impl Slot {
    /// Reads this field of each line. False if one is not hex, or is too wide.
    fn read<T>(
        self,
        lines: &[u8],
        length: usize,
        column: &mut [T],
        narrow: impl Fn(u32) -> T,
    ) -> bool {
        let mut seen = 0;
        // A constant size lets the compiler unroll the loop over a field.
        macro_rules! by_size {
            ($($digits:literal)*) => {
                match self.digits {
                    $($digits => for (line, cell) in lines.chunks_exact(length).zip(column) {
                        let word = hex(&line[self.start..][..$digits]);
                        seen |= word;
                        *cell = narrow(word as u32);
                    },)*
                    _ => return false,
                }
            };
        }
        by_size!(1 2 3 4 5 6 7 8);
        seen <= u64::from(self.largest)
    }
}

/// Up to eight digits. The top bit is set if any is not hex.
#[inline(always)]
fn hex(digits: &[u8]) -> u64 {
    let value = |pair: [u8; 2]| i64::from(PAIRS[usize::from(u16::from_le_bytes(pair))]) as u64;
    let (odd, pairs) = digits.as_rchunks();
    let first = odd.first().map_or(0, |&digit| value([b'0', digit]));
    pairs.iter().fold(first, |word, &pair| word << 8 | value(pair))
}
