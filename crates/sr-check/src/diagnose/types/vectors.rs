//! Some vectors of a log, and what it takes for a prediction to give them.

use std::ops::Range;

use sr_lists::Order;
use sr_spec::{Batch, Flags, Role, Signature};
use sr_vectors::Logged;

use crate::scope::{Difference, Options};

/// A set of outputs: each flag at its own bit, and [`RESULT`] for all other outputs together.
pub(crate) type Outputs = u8;

pub(crate) const RESULT: Outputs = 0x80;
pub(crate) const FLAGS: Outputs = 0x1f;

/// Vectors with the outputs that the design gave.
#[derive(Debug, Clone)]
pub(crate) struct Vectors {
    pub batch: Batch,
    /// For each vector, whether an output that is compared holds X or Z.
    pub unknown: Vec<bool>,
    /// How they are compared. `no_flags` is also set where the log has none.
    pub options: Options,
}

impl Vectors {
    pub fn new(signature: &Signature, options: Options) -> Self {
        Self { batch: Batch::new(signature, 0), unknown: Vec::new(), options }
    }

    /// A stretch of a log.
    pub fn of_logged(logged: &Logged, options: Options) -> Self {
        let signature = logged.signature();
        let has_flags = logged.absent().iter().all(|&field| signature[field].role() != Role::Flags);
        let options = if has_flags { options } else { options.no_flags(true) };
        let mut unknown = vec![false; logged.len()];
        for &(index, field) in logged.unknown() {
            unknown[index] |= options.compares(&signature[field]);
        }
        Self { batch: logged.batch().clone(), unknown, options }
    }

    pub fn len(&self) -> usize {
        self.batch.len()
    }

    /// The flags that are compared. The bit that has no name is, if any flag is.
    pub fn compared_flags(&self) -> Outputs {
        let compared = self.options.compared_flags();
        if compared.is_empty() { 0 } else { compared.bits() | FLAGS & !Flags::all().bits() }
    }

    /// Adds those of `other` whose index is in `range`.
    pub fn extend_from(&mut self, other: &Self, range: Range<usize>) {
        self.batch.extend_from(&other.batch, range.clone());
        self.unknown.extend(&other.unknown[range]);
        self.options = other.options;
    }

    /// Those at `indices`, in that order.
    pub fn select(&self, indices: &[usize]) -> Self {
        let unknown = indices.iter().map(|&index| self.unknown[index]).collect();
        Self { batch: select(&self.batch, indices), unknown, options: self.options }
    }

    /// The same bits under a signature with other formats, or with fields left out.
    pub fn recast(&self, signature: &Signature) -> Self {
        let mut batch = Batch::new(signature, self.len());
        for (index, field) in signature.fields().iter().enumerate() {
            let own = self.batch.signature().named(field.name()).expect("the log has the field");
            batch.field_mut(index).clone_from_slice(self.batch.field(own));
        }
        Self { batch, unknown: self.unknown.clone(), options: self.options }
    }

    /// For each vector, the outputs in which it differs from `predicted`.
    pub fn differences(&self, predicted: &Batch) -> Vec<Outputs> {
        let (signature, compared) = (self.batch.signature(), self.compared_flags());
        let mut differences = vec![0; self.len()];
        for (index, field) in signature.fields().iter().enumerate() {
            let columns = self.batch.field(index).iter().zip(predicted.field(index));
            for (got, predicted) in columns.filter(|_| !field.is_input()) {
                let cells = differences.iter_mut().zip(got.iter().zip(predicted.iter()));
                match field.role() {
                    Role::Flags => {
                        cells.for_each(|(all, (a, b))| *all |= (a ^ b) as Outputs & compared)
                    }
                    _ => cells.for_each(|(all, (a, b))| *all |= if a == b { 0 } else { RESULT }),
                }
            }
        }
        for (index, difference) in differences.iter_mut().enumerate() {
            if self.unknown[index] {
                *difference = RESULT;
            } else if self.options.overlooks_codes()
                && *difference & RESULT != 0
                && !matches!(
                    self.options.difference_at((predicted, index), (&self.batch, index), &[]),
                    Some(Difference::Lane { .. })
                )
            {
                *difference &= FLAGS;
            }
        }
        differences
    }
}

/// The vectors of `batch` at `indices`, in that order.
pub(crate) fn select(batch: &Batch, indices: &[usize]) -> Batch {
    let mut selected = Batch::new(batch.signature(), indices.len());
    for (to, from) in selected.columns_mut().iter_mut().zip(batch.columns()) {
        to.iter_mut().zip(indices).for_each(|(cell, &index)| *cell = from[index]);
    }
    selected
}

/// The first result of every vector.
#[inline]
pub(crate) fn results(batch: &Batch) -> &[u32] {
    &batch.columns()[batch.signature().input_column_count()]
}

#[inline]
pub(crate) fn results_mut(batch: &mut Batch) -> &mut [u32] {
    &mut batch.split().1[0]
}

/// The flags of every vector in a batch that has a spec's signature.
pub(crate) fn flags(batch: &Batch) -> &[u32] {
    &batch.columns()[batch.columns().len() - 1]
}

pub(crate) fn flags_mut(batch: &mut Batch) -> &mut [u32] {
    let last = batch.columns().len() - 1;
    &mut batch.columns_mut()[last]
}

/// At most `count` of `items`, spread evenly from the first to the last.
pub(crate) fn spread<T: Copy>(items: &[T], count: usize) -> Vec<T> {
    if items.len() <= count {
        return items.to_vec();
    }
    (0..count).map(|step| items[step * (items.len() - 1) / (count - 1)]).collect()
}

/// How many of the commonest wrong results, and sets of flags, are tried as constants.
const CONSTANTS: usize = 6;

/// The few `values` that occur most often.
pub(crate) fn commonest(values: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut values: Vec<u32> = values.collect();
    values.sort_unstable();
    let mut runs: Vec<&[u32]> = values.chunk_by(|a, b| a == b).collect();
    runs.order_by_key(|run| std::cmp::Reverse(run.len()));
    runs.iter().take(CONSTANTS).map(|run| run[0]).collect()
}
