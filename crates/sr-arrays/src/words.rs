//! The bytes of many vectors, in a column for each 32-bit word. A lane is then a shift and a mask.

use multiversion::multiversion;
use sr_spec::transpose::{collect, deal};

pub(crate) struct Words {
    /// The bytes of one vector.
    stride: usize,
    count: usize,
    /// The columns, one after another.
    cells: Vec<u32>,
}

impl Words {
    /// `count` vectors, at least one, of `stride` zero bytes.
    pub fn zeros(stride: usize, count: usize) -> Self {
        Self { stride, count, cells: vec![0; stride.div_ceil(4) * count] }
    }

    /// `bytes` holds whole vectors.
    pub fn read(bytes: &[u8], stride: usize) -> Self {
        let mut words = Self::zeros(stride, bytes.len() / stride);
        let Self { count, cells, .. } = &mut words;
        match stride {
            1 | 2 => widen(bytes, stride, cells),
            _ if stride.is_multiple_of(4) => {
                deal(bytes.as_chunks().0, &mut cells.chunks_mut(*count).collect::<Vec<_>>());
            }
            _ => {
                for (index, vector) in bytes.chunks(stride).enumerate() {
                    for (at, &byte) in vector.iter().enumerate() {
                        cells[at / 4 * *count + index] |= u32::from(byte) << (at % 4 * 8);
                    }
                }
            }
        }
        words
    }

    /// The reverse of [`read`](Self::read).
    pub fn write(&self, bytes: &mut [u8]) {
        let Self { stride, count, ref cells } = *self;
        match stride {
            1 => bytes.iter_mut().zip(cells).for_each(|(byte, &cell)| *byte = cell as u8),
            2 => (bytes.as_chunks_mut().0.iter_mut().zip(cells))
                .for_each(|(pair, &cell)| *pair = (cell as u16).to_le_bytes()),
            _ if stride.is_multiple_of(4) => {
                collect(&cells.chunks(count).collect::<Vec<_>>(), bytes.as_chunks_mut().0);
            }
            _ => {
                for (index, vector) in bytes.chunks_mut(stride).enumerate() {
                    for (at, byte) in vector.iter_mut().enumerate() {
                        *byte = (cells[at / 4 * count + index] >> (at % 4 * 8)) as u8;
                    }
                }
            }
        }
    }

    /// Copies 1 to 32 `bits` of each vector, from bit `low` up, to `cells`.
    pub fn get(&self, low: usize, bits: u32, cells: &mut [u32]) {
        let column = |bit: usize| &self.cells[bit / 32 * self.count..][..self.count];
        let (lower, upper) = (column(low), column(low + bits as usize - 1));
        extract(lower, upper, (low % 32) as u32, u32::MAX >> (32 - bits), cells);
    }

    /// Puts `cells` at bit `low` of each vector, where they must end within one word.
    pub fn set(&mut self, low: usize, cells: &[u32]) {
        insert(cells, (low % 32) as u32, &mut self.cells[low / 32 * self.count..]);
    }
}

/// Gives each cell an element of `size` bytes: 1, 2 or 4.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn widen(bytes: &[u8], size: usize, cells: &mut [u32]) {
    let cells = cells.iter_mut();
    match size {
        1 => cells.zip(bytes).for_each(|(cell, &byte)| *cell = byte.into()),
        2 => (cells.zip(bytes.as_chunks().0))
            .for_each(|(cell, &pair)| *cell = u16::from_le_bytes(pair).into()),
        _ => (cells.zip(bytes.as_chunks().0))
            .for_each(|(cell, &all)| *cell = u32::from_le_bytes(all)),
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn extract(lower: &[u32], upper: &[u32], shift: u32, mask: u32, cells: &mut [u32]) {
    for ((cell, lower), upper) in cells.iter_mut().zip(lower).zip(upper) {
        *cell = (lower >> shift | upper << 1 << (31 - shift)) & mask;
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn insert(cells: &[u32], shift: u32, words: &mut [u32]) {
    words.iter_mut().zip(cells).for_each(|(word, cell)| *word |= cell << shift);
}
