//! One array within a file, and how to read a range of it in row-major order.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
    sync::{Mutex, PoisonError},
};

use super::Dtype;

/// Values this close together are cheaper to read in one call than in two.
const NEAR: u64 = 256;
const MAX_SPAN: u64 = 1 << 16;

#[derive(Debug, Clone)]
pub(super) struct Part {
    pub name: Option<String>,
    /// Which of the tensor's files holds it.
    pub file: usize,
    pub dtype: Dtype,
    /// Whether values of less than a byte follow each other without a gap, the first lowest.
    pub is_packed: bool,
    pub is_big_endian: bool,
    /// The first value's place in the file.
    pub offset: u64,
    pub count: u64,
    /// The extent of the last axis.
    pub row_length: u64,
    /// The shape, if the first index varies fastest in the file; else empty.
    pub fortran_shape: Vec<u64>,
}

impl Part {
    pub(super) fn new(dtype: Dtype, offset: u64, count: u64) -> Self {
        let (row_length, fortran_shape) = (count, Vec::new());
        Self {
            name: None,
            file: 0,
            dtype,
            is_packed: false,
            is_big_endian: false,
            offset,
            count,
            row_length,
            fortran_shape,
        }
    }

    /// Replaces `bits` with the values in `range`.
    pub(super) fn read(
        &self,
        file: &Mutex<File>,
        range: Range<u64>,
        bits: &mut Vec<u64>,
    ) -> io::Result<()> {
        bits.clear();
        if self.is_packed {
            return self.read_packed(file, range, bits);
        }
        if self.fortran_shape.len() < 2 {
            let bytes = self.stored_bytes(file, range)?;
            bits.extend(
                bytes.chunks_exact(self.dtype.bytes() as usize).map(|value| self.bits(value)),
            );
            return Ok(());
        }
        let mut wanted: Vec<_> = range.map(|index| self.stored_index(index)).zip(0..).collect();
        wanted.sort_unstable();
        bits.resize(wanted.len(), 0);
        let size = self.dtype.bytes() as usize;
        for run in wanted.chunk_by(|a, b| b.0 - a.0 <= NEAR && a.0 / MAX_SPAN == b.0 / MAX_SPAN) {
            let first = run[0].0;
            let bytes = self.stored_bytes(file, first..run[run.len() - 1].0 + 1)?;
            for &(stored, place) in run {
                bits[place] = self.bits(&bytes[(stored - first) as usize * size..][..size]);
            }
        }
        Ok(())
    }

    fn read_packed(
        &self,
        file: &Mutex<File>,
        range: Range<u64>,
        bits: &mut Vec<u64>,
    ) -> io::Result<()> {
        let width = u64::from(self.dtype.bits());
        let first = range.start * width / 8;
        let mut bytes = self.stored_bytes(file, first..(range.end * width).div_ceil(8))?;
        bytes.push(0);
        for index in range {
            let low = (index * width - 8 * first) as usize;
            let pair = u16::from_le_bytes([bytes[low / 8], bytes[low / 8 + 1]]);
            bits.push(u64::from(pair >> (low % 8)) & ((1 << width) - 1));
        }
        Ok(())
    }

    /// Where the value with a row-major `index` stands in column-major order.
    fn stored_index(&self, mut index: u64) -> u64 {
        self.fortran_shape.iter().rfold(0, |stored, &extent| {
            let coordinate = index % extent;
            index /= extent;
            stored * extent + coordinate
        })
    }

    fn stored_bytes(&self, file: &Mutex<File>, range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; ((range.end - range.start) * self.dtype.bytes()) as usize];
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.offset + range.start * self.dtype.bytes()))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        }
    }
}

/// How many values an array has, unless its size in bits would overflow.
pub(super) fn value_count(shape: &[u64]) -> Option<u64> {
    let count = shape.iter().try_fold(1_u64, |count, &extent| count.checked_mul(extent));
    count.filter(|count| count.checked_mul(64).is_some())
}
