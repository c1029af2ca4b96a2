//! One field's array, and its way into and out of a batch.
//!
//! ```text
//!  array    v0.lane0  v0.lane1  v1.lane0  v1.lane1  …      one element for each lane
//!  batch    column 0: v0.lane0  v1.lane0  …
//!           column 1: v0.lane1  v1.lane1  …
//! ```

use std::ops::{Deref, Range};

use sr_spec::{Batch, Field, Signature};

use crate::{
    error::{Error, require},
    fields::field_index,
};

/// The values of one field: an element for each lane, vector after vector.
#[derive(Debug)]
pub struct Array<'a, Bytes> {
    field: &'a str,
    bytes: Bytes,
    pub(crate) element_size: usize,
}

/// An array that a unit reads.
pub type Input<'a> = Array<'a, &'a [u8]>;
/// An array that a unit writes.
pub type Output<'a> = Array<'a, &'a mut [u8]>;

impl<'a, Bytes: Deref<Target = [u8]>> Array<'a, Bytes> {
    /// An element is a little-endian integer of `element_size` bytes: 1, 2 or a multiple of 4.
    pub fn new(field: &'a str, bytes: Bytes, element_size: usize) -> Self {
        Self { field, bytes, element_size }
    }

    /// The index of its field, if it holds `count` vectors of that.
    pub(crate) fn check(&self, signature: &Signature, count: usize) -> Result<usize, Error> {
        let index = field_index(signature, self.field)?;
        self.check_elements(&signature[index], count.saturating_mul(signature[index].lanes()))?;
        Ok(index)
    }

    /// Fails unless it holds `needed` lanes of `field`.
    pub(crate) fn check_elements(&self, field: &Field, needed: usize) -> Result<(), Error> {
        let (name, size) = (field.name(), self.element_size);
        let bits = field.format().map_or(field.lane_bits(), |format| format.width());
        require!(
            matches!((size, size % 4), (1 | 2, _) | (4.., 0)),
            "{name} has elements of {size} bytes; choose 1, 2 or a multiple of 4"
        );
        require!(
            bits.div_ceil(8) as usize <= size,
            "a lane of {name} has {bits} bits, more than an element of its array, which has {}",
            8 * size
        );
        let found = self.bytes.len() / size;
        require!(
            found == needed && self.bytes.len().is_multiple_of(size),
            "{name} has {found} elements and needs {needed}"
        );
        Ok(())
    }

    /// Each run of up to 32 bits in a vector's elements.
    fn parts(&self, field: &Field) -> impl Iterator<Item = Part> + use<Bytes> {
        let (size, field) = (self.element_size, field.clone());
        let parts = size.div_ceil(4);
        (0..field.lanes() * parts).map(move |index| {
            let (lane, part) = (index / parts, index % parts);
            Part {
                lane,
                offset: lane * size + 4 * part,
                column: field.lane_columns(lane).nth(part),
                bits: (field.lane_bits() as usize).saturating_sub(32 * part).min(32) as u32,
            }
        })
    }
}

struct Part {
    lane: usize,
    /// In bytes, from the vector's first.
    offset: usize,
    /// `None` where the element is wider than the lane.
    column: Option<usize>,
    /// How many of its bits belong to the lane.
    bits: u32,
}

impl Input<'_> {
    /// The elements in `range`. They have at most 8 bytes.
    pub(crate) fn elements(&self, range: Range<usize>) -> impl Iterator<Item = u64> {
        let size = self.element_size;
        self.bytes[range.start * size..range.end * size].chunks_exact(size).map(
            |bytes| match *bytes {
                [a, b] => u16::from_le_bytes([a, b]).into(),
                [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
                _ => bytes.iter().rfold(0, |high: u64, &byte| high << 8 | u64::from(byte)),
            },
        )
    }

    /// The elements in `range`, each of which must fit a lane of `field`.
    pub(crate) fn codes(&self, field: &Field, range: Range<usize>) -> Result<Vec<u64>, Error> {
        let (codes, bits): (Vec<_>, _) =
            (self.elements(range.clone()).collect(), field.lane_bits());
        match codes.iter().position(|code| code.unbounded_shr(bits) != 0) {
            Some(at) => Err(Error::TooWide {
                field: field.name().to_owned(),
                index: range.start + at,
                bits,
            }),
            None => Ok(codes),
        }
    }

    /// Fills `field` of `batch` with the vectors from `first` on.
    pub(crate) fn load(&self, first: usize, field: usize, batch: &mut Batch) -> Result<(), Error> {
        let (field, len) = (batch.signature()[field].clone(), batch.len());
        let stride = field.lanes() * self.element_size;
        let mut beyond_the_lane = Vec::new();
        for Part { lane, offset, column, bits } in self.parts(&field) {
            let cells = match column {
                Some(column) => &mut batch.columns_mut()[column][..],
                None => {
                    beyond_the_lane.resize(len, 0);
                    &mut beyond_the_lane[..]
                }
            };
            let bytes = &self.bytes[first * stride + offset..];
            match self.element_size {
                1 => read::<1>(bytes, stride, cells),
                2 => read::<2>(bytes, stride, cells),
                _ => read::<4>(bytes, stride, cells),
            }
            let is_too_wide = |cell: &u32| cell.unbounded_shr(bits) != 0;
            if is_too_wide(&cells.iter().fold(0, |all, cell| all | cell)) {
                let vector = first + cells.iter().position(is_too_wide).unwrap_or_default();
                let (index, bits) = (vector * field.lanes() + lane, field.lane_bits());
                return Err(Error::TooWide { field: field.name().to_owned(), index, bits });
            }
        }
        Ok(())
    }
}

impl Output<'_> {
    /// Writes `field` of `batch` as the vectors from `first` on.
    pub(crate) fn store(&mut self, first: usize, field: usize, batch: &Batch) {
        let field = &batch.signature()[field];
        let stride = field.lanes() * self.element_size;
        for Part { offset, column, .. } in self.parts(field) {
            let zeros = vec![0; if column.is_none() { batch.len() } else { 0 }];
            let cells = column.map_or(&zeros[..], |column| &batch.columns()[column]);
            let bytes = &mut self.bytes[first * stride + offset..];
            match self.element_size {
                1 => write::<1>(cells, stride, bytes),
                2 => write::<2>(cells, stride, bytes),
                _ => write::<4>(cells, stride, bytes),
            }
        }
    }
}

fn read<const SIZE: usize>(bytes: &[u8], stride: usize, cells: &mut [u32]) {
    for (cell, vector) in cells.iter_mut().zip(bytes.chunks(stride)) {
        let mut padded = [0; 4];
        padded[..SIZE].copy_from_slice(&vector[..SIZE]);
        *cell = u32::from_le_bytes(padded);
    }
}

fn write<const SIZE: usize>(cells: &[u32], stride: usize, bytes: &mut [u8]) {
    for (cell, vector) in cells.iter().zip(bytes.chunks_mut(stride)) {
        vector[..SIZE].copy_from_slice(&cell.to_le_bytes()[..SIZE]);
    }
}
