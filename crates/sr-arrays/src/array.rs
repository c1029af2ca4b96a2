//! One field's array, and its way into and out of a batch.
//!
//! ```text
//!  array    v0.lane0  v0.lane1  v1.lane0  v1.lane1  …      one element for each lane
//!  batch    column 0: v0.lane0  v1.lane0  …
//!           column 1: v0.lane1  v1.lane1  …
//! ```

use std::ops::Deref;

use sr_spec::{Batch, Field, Signature, transpose::deal};

use crate::{
    error::{Error, require},
    fields::field_index,
    words::{Words, widen},
};

/// The values of one field: an element for each lane, vector after vector.
#[derive(Debug)]
pub struct Array<'a, Bytes> {
    field: &'a str,
    pub(crate) bytes: Bytes,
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
    /// Fails unless it holds `needed` codes of `field`, in elements of at most 8 bytes.
    pub(crate) fn check_codes(&self, field: &Field, needed: usize) -> Result<(), Error> {
        self.check_elements(field, needed)?;
        let (name, bits) = (field.name(), field.lane_bits());
        require!(self.element_size <= 8, "{name} has elements of more than 8 bytes");
        if bits as usize == 8 * self.element_size {
            return Ok(());
        }
        match (0..needed).find(|&index| self.code(index) >> bits != 0) {
            Some(index) => Err(Error::TooWide { field: name.to_owned(), index, bits }),
            None => Ok(()),
        }
    }

    /// One element, of at most 8 bytes.
    pub(crate) fn code(&self, index: usize) -> u64 {
        let bytes = &self.bytes[index * self.element_size..][..self.element_size];
        bytes.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte))
    }

    /// Fills `cells` with one 32-bit `part` of each element from number `first` on.
    pub(crate) fn copy_part(&self, first: usize, part: usize, cells: &mut [u32]) {
        let bytes = &self.bytes[first * self.element_size..][..cells.len() * self.element_size];
        if self.element_size <= 4 {
            return widen(bytes, self.element_size, cells);
        }
        for (index, cell) in (first..).zip(cells) {
            *cell = (self.code(index) >> (32 * part)) as u32;
        }
    }

    /// Fills `field` of `batch` with the vectors from `first` on.
    pub(crate) fn load(&self, first: usize, field: usize, batch: &mut Batch) -> Result<(), Error> {
        let (field, len, size) = (batch.signature()[field].clone(), batch.len(), self.element_size);
        let stride = field.lanes() * size;
        let bytes = &self.bytes[first * stride..][..len * stride];
        if 8 * size == field.lane_bits() as usize && size.is_multiple_of(4) {
            deal(bytes.as_chunks().0, &mut batch.columns_mut()[field.columns()]);
            return Ok(());
        }
        let (words, mut beyond_the_lane) = (Words::read(bytes, stride), Vec::new());
        for Part { lane, offset, column, bits } in self.parts(&field) {
            let cells = match column {
                Some(column) => &mut batch.columns_mut()[column][..],
                None => {
                    beyond_the_lane.resize(len, 0);
                    &mut beyond_the_lane[..]
                }
            };
            words.get(8 * offset, 8 * size.min(4) as u32, cells);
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
        let mut words = Words::zeros(stride, batch.len());
        for Part { offset, column, .. } in self.parts(field) {
            column.iter().for_each(|&column| words.set(8 * offset, &batch.columns()[column]));
        }
        words.write(&mut self.bytes[first * stride..][..batch.len() * stride]);
    }
}
