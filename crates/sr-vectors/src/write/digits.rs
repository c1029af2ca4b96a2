//! Writes one part of a field into each of many lines.

use std::ops::Range;

use multiversion::multiversion;

use crate::{FileFormat, parts::Part};

/// How a format writes a number.
#[derive(Debug, Clone, Copy)]
pub(super) enum Spelling {
    /// Hex digits, the highest first, with this letter for ten.
    Hex(u8),
    /// Bytes, the lowest first.
    Bytes,
}

/// Where a part stands in a line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    spelling: Spelling,
    start: usize,
    size: usize,
}

impl Spelling {
    pub fn of(format: FileFormat) -> Self {
        match format {
            FileFormat::Bin => Self::Bytes,
            FileFormat::Testfloat => Self::Hex(b'A'),
            _ => Self::Hex(b'a'),
        }
    }

    /// How many bytes of a line hold `bits` bits.
    pub fn size(self, bits: u32) -> usize {
        bits.div_ceil(if matches!(self, Self::Bytes) { 8 } else { 4 }) as usize
    }

    /// The place of `part`, in a field that takes the bytes `whole` of a line.
    pub fn place(self, whole: &Range<usize>, part: &Part) -> Place {
        let (below, size) = (part.index * self.size(u32::BITS), self.size(part.bits));
        let start = match self {
            Self::Hex(_) => whole.end - below - size,
            Self::Bytes => whole.start + below,
        };
        Place { spelling: self, start, size }
    }
}

impl Place {
    /// Writes each value into the next of `lines`, which are `length` bytes long. `AT_ONCE` of them
    /// are spelt before they go into their lines.
    pub fn fill<const AT_ONCE: usize>(&self, values: &[u32], lines: &mut [u8], length: usize) {
        let mut spelt = [[0; 8]; AT_ONCE];
        for (values, lines) in values.chunks(AT_ONCE).zip(lines.chunks_mut(AT_ONCE * length)) {
            let spelt = &mut spelt[..values.len()];
            match self.spelling {
                Spelling::Hex(ten) => hex::<AT_ONCE>(values, ten, spelt),
                Spelling::Bytes => bytes(values, self.size, spelt),
            }
            self.copy(spelt, lines, length);
        }
    }

    /// Copies the end of each of `spelt` into its line.
    fn copy(&self, spelt: &[[u8; 8]], lines: &mut [u8], length: usize) {
        let (start, rows) = (self.start, lines.chunks_exact_mut(length).zip(spelt));
        // With a constant size, a copy is one store.
        macro_rules! by_size {
            ($($size:literal)*) => {
                match self.size {
                    $($size => for (line, text) in rows {
                        line[start..][..$size].copy_from_slice(&text[8 - $size..]);
                    },)*
                    _ => unreachable!("a part has 1 to 32 bits"),
                }
            };
        }
        by_size!(1 2 3 4 5 6 7 8);
    }
}

/// The eight digits of each value. They are computed, since a table would not vectorise.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn hex<const AT_ONCE: usize>(values: &[u32], ten: u8, spelt: &mut [[u8; 8]]) {
    let mut bytes = [[0; 4]; AT_ONCE];
    bytes.iter_mut().zip(values).for_each(|(bytes, value)| *bytes = value.to_be_bytes());
    let digit = |nibble: u8| nibble.wrapping_add(if nibble < 10 { b'0' } else { ten - 10 });
    let (pairs, _) = spelt.as_flattened_mut().as_chunks_mut();
    for (pair, byte) in pairs.iter_mut().zip(bytes.as_flattened()) {
        *pair = [digit(byte >> 4), digit(byte & 15)];
    }
}

/// The low `size` bytes of each value, at the end of eight.
fn bytes(values: &[u32], size: usize, spelt: &mut [[u8; 8]]) {
    for (text, &value) in spelt.iter_mut().zip(values) {
        *text = (u64::from(value) << (8 * (8 - size))).to_le_bytes();
    }
}
