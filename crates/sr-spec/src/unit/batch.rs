//! Many vectors, in columns.
//!
//! ```text
//!  field     x (2 lanes of 32)   r (1 lane of 48)       y (2 lanes of 8)   flags
//!  column    0        1          2         3            4        5         6
//!  holds     lane 0   lane 1     r[31:0]   r[47:32]     lane 0   lane 1
//! ```

use std::ops::Range;

use super::{column::Column, row::Row, signature::Signature};
use crate::Word;

/// Vectors of one signature, with a column for each lane of each field.
///
/// A `field` is an index into the signature, and an `index` is that of a vector. Whoever writes to
/// a column keeps its values within [their width](crate::Field::column_bits).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Batch {
    signature: Signature,
    columns: Vec<Column>,
}

impl Batch {
    /// `len` vectors of zeros.
    pub fn new(signature: &Signature, len: usize) -> Self {
        let columns = (0..signature.column_count()).map(|_| Column::zeros(len)).collect();
        Self { signature: signature.clone(), columns }
    }

    /// The fields of its vectors.
    #[inline]
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// How many vectors there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.columns[0].len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Keeps the first `len` vectors, or adds vectors of zeros.
    pub fn resize(&mut self, len: usize) {
        self.columns.iter_mut().for_each(|column| column.resize(len));
    }

    /// Every column.
    #[inline]
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Every column, to write.
    #[inline]
    pub fn columns_mut(&mut self) -> &mut [Column] {
        &mut self.columns
    }

    /// The columns of one field.
    #[inline]
    pub fn field(&self, field: usize) -> &[Column] {
        &self.columns[self.signature[field].columns()]
    }

    /// The columns of one field, to write.
    #[inline]
    pub fn field_mut(&mut self, field: usize) -> &mut [Column] {
        &mut self.columns[self.signature[field].columns()]
    }

    /// The columns of the inputs, and those of the outputs.
    #[inline]
    pub fn split(&mut self) -> (&[Column], &mut [Column]) {
        let (inputs, outputs) = self.columns.split_at_mut(self.signature.input_column_count());
        (inputs, outputs)
    }

    /// The low 256 bits of one lane of one vector.
    #[inline]
    pub fn lane(&self, index: usize, field: usize, lane: usize) -> Word {
        let columns = &self.columns[self.signature[field].lane_columns(lane)];
        Word::from_parts(columns.iter().map(|column| column[index]))
    }

    /// Sets one lane of one vector, and drops the bits that do not fit.
    #[inline]
    pub fn set_lane(&mut self, index: usize, field: usize, lane: usize, value: Word) {
        let field = &self.signature[field];
        let mut parts = value.field(0, field.lane_bits()).parts();
        for column in &mut self.columns[field.lane_columns(lane)] {
            column[index] = parts.next().unwrap_or(0);
        }
    }

    /// One vector.
    pub fn row(&self, index: usize) -> Row {
        let mut row = Row::new(&self.signature);
        row.cells.iter_mut().zip(&self.columns).for_each(|(cell, column)| *cell = column[index]);
        row
    }

    /// The vectors, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// The vectors at `indices`, in that order.
    #[doc(hidden)]
    #[must_use]
    pub fn select(&self, indices: &[usize]) -> Self {
        let mut selected = Self::new(&self.signature, indices.len());
        for (column, source) in selected.columns.iter_mut().zip(&self.columns) {
            for (cell, &index) in column.iter_mut().zip(indices) {
                *cell = source[index];
            }
        }
        selected
    }

    /// Adds a vector.
    ///
    /// # Panics
    /// If it has another signature.
    pub fn push(&mut self, row: &Row) {
        assert_eq!(row.signature(), &self.signature);
        self.columns.iter_mut().zip(&row.cells).for_each(|(column, &cell)| column.extend(&[cell]));
    }

    /// Adds the vectors of `other` whose index is in `range`.
    ///
    /// # Panics
    /// If they have another signature.
    pub fn extend_from(&mut self, other: &Self, range: Range<usize>) {
        assert_eq!(other.signature, self.signature);
        for (column, more) in self.columns.iter_mut().zip(&other.columns) {
            column.extend(&more[range.clone()]);
        }
    }
}
