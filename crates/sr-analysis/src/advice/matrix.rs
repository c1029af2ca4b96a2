//! A factor of a matrix product, in its operand's format.

use rand_chacha::rand_core::RngCore;
use sr_spec::Format;

use crate::{Arithmetic, Error, Rounding, error::require, input::require_all_held};

/// A matrix of one format's codes.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    arithmetic: Arithmetic,
    columns: usize,
    codes: Vec<u32>,
    vanished: f64,
}

impl Matrix {
    /// `values` are in row-major order, and are rounded to nearest in `format`.
    pub fn new(format: Format, rows: usize, columns: usize, values: &[f64]) -> Result<Self, Error> {
        require!(format.width() <= u32::BITS, "{format} is wider than 32 bits; choose another");
        require!(
            !values.is_empty() && rows.checked_mul(columns) == Some(values.len()),
            "{} values make no matrix of {rows} rows and {columns} columns",
            values.len()
        );
        let arithmetic = Arithmetic::new(format, Rounding::NEAREST);
        require_all_held(&arithmetic, values, 0)?;
        let codes: Vec<_> = values.iter().map(|&value| arithmetic.nearest(value).code).collect();
        let has_vanished =
            |&(&value, &code): &(&f64, &u32)| value != 0.0 && arithmetic.value(code) == 0.0;
        let vanished = values.iter().zip(&codes).filter(has_vanished).count();
        Ok(Self { arithmetic, columns, codes, vanished: vanished as f64 / values.len() as f64 })
    }

    /// The format of its elements.
    pub fn format(&self) -> Format {
        self.arithmetic.format()
    }

    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.codes.len() / self.columns
    }

    /// How many columns it has.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The share of its values that the format has rounded to zero.
    pub fn vanished(&self) -> f64 {
        self.vanished
    }

    /// With its rows as columns.
    #[must_use]
    pub fn transposed(self) -> Self {
        let column = |column| self.codes[column..].iter().step_by(self.columns).copied();
        let codes = (0..self.columns).flat_map(column).collect();
        Self { columns: self.rows(), codes, ..self }
    }

    /// The first code of each of `rows`, then the second of each, and so on.
    pub(super) fn side_by_side(&self, rows: impl Iterator<Item = usize>) -> Vec<u32> {
        let rows: Vec<_> = rows.map(|row| &self.codes[row * self.columns..]).collect();
        (0..self.columns).flat_map(|column| rows.iter().map(move |row| row[column])).collect()
    }

    pub(super) fn values(&self, row: usize) -> impl Iterator<Item = f64> {
        let codes = &self.codes[row * self.columns..][..self.columns];
        codes.iter().map(|&code| self.arithmetic.value(code))
    }

    /// `count` rows, each drawn in proportion to its squared norm, and with its chance.
    pub(super) fn draw_rows(&self, count: usize, rng: &mut impl RngCore) -> Vec<(usize, f64)> {
        let norm = |row| self.values(row).map(|value| value * value).sum();
        let norms: Vec<f64> = (0..self.rows()).map(norm).collect();
        let (mut ends, mut total) = (Vec::new(), 0.0);
        for norm in &norms {
            total += norm;
            ends.push(total);
        }
        let draw = |_| {
            // From (0, total], so that a row of zeros is never drawn.
            let point = total * ((rng.next_u64() >> 11) + 1) as f64 / (1_u64 << 53) as f64;
            let row = ends.partition_point(|&end| end < point).min(ends.len() - 1);
            (row, norms[row] / total)
        };
        (0..count).map(draw).collect()
    }
}
