//! The cells of one column, which start on a cache line so that no SIMD load straddles two.

use std::{
    fmt,
    ops::{Deref, DerefMut},
};

const LINE_BYTES: usize = 64;
const LINE_CELLS: usize = LINE_BYTES / size_of::<u32>();

/// One lane, or 32 bits of a wider one, for each vector of a [`Batch`](crate::Batch).
pub struct Column {
    cells: Vec<u32>,
    /// The cells before this one are padding.
    start: usize,
}

impl Column {
    pub(super) fn zeros(len: usize) -> Self {
        let mut column = Self { cells: Vec::new(), start: 0 };
        column.resize(len);
        column
    }

    #[inline]
    pub(super) fn resize(&mut self, len: usize) {
        self.make_room(len);
        self.cells.resize(self.start + len, 0);
    }

    #[inline]
    pub(super) fn extend(&mut self, more: &[u32]) {
        self.make_room(self.len() + more.len());
        self.cells.extend_from_slice(more);
    }

    #[inline]
    fn make_room(&mut self, len: usize) {
        if self.start + len > self.cells.capacity() {
            let mut cells: Vec<u32> = Vec::with_capacity(len.max(2 * self.len()) + LINE_CELLS);
            let start = cells.as_ptr().align_offset(LINE_BYTES) % LINE_CELLS;
            cells.resize(start, 0);
            cells.extend_from_slice(self);
            *self = Self { cells, start };
        }
    }
}

impl Deref for Column {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        &self.cells[self.start..]
    }
}

impl DerefMut for Column {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.cells[self.start..]
    }
}

impl Clone for Column {
    fn clone(&self) -> Self {
        let mut column = Self::zeros(0);
        column.extend(self);
        column
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Column {}

impl fmt::Debug for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_its_cells_and_its_alignment_as_it_changes() {
        let (mut column, mut plain) = (Column::zeros(3), vec![0; 3]);
        for step in 1..200 {
            column.extend(&[step, step]);
            plain.extend([step, step]);
            let len = plain.len() + step as usize % 7 - 3;
            column.resize(len);
            plain.resize(len, 0);
            for column in [&column, &column.clone()] {
                assert_eq!(**column, plain);
                assert_eq!(column.as_ptr().addr() % LINE_BYTES, 0);
            }
        }
        assert_eq!(column, column.clone());
        assert_ne!(column, Column::zeros(plain.len()));
    }
}
