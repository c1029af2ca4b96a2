//! Where inputs come from.

use std::panic::{RefUnwindSafe, UnwindSafe};

use sr_spec::{Batch, Column};

use super::error::Error;

/// Numbered inputs. It can begin at any of them, which is what shards and threads need.
pub(crate) trait Source: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// How many there are; `None` if they never end.
    fn count(&self) -> Option<u64>;

    /// Overwrites every input column of `batch` with the inputs from number `first` on.
    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error>;

    /// What an input is for. A source has this for all of its inputs, or for none.
    fn purpose(&self, _number: u64) -> Option<&str> {
        None
    }
}

/// Deals out `values`, which hold one vector after another, to `columns`.
pub(crate) fn deal(values: &[u32], columns: &mut [Column]) {
    // A constant stride lets the loop vectorise.
    fn by<const STRIDE: usize>(values: &[u32], columns: &mut [Column]) {
        for (slot, column) in columns.iter_mut().enumerate().take(STRIDE) {
            let vectors = values.as_chunks::<STRIDE>().0;
            column.iter_mut().zip(vectors).for_each(|(cell, vector)| *cell = vector[slot]);
        }
    }
    match columns.len() {
        1 => columns[0].copy_from_slice(values),
        2 => by::<2>(values, columns),
        4 => by::<4>(values, columns),
        stride => {
            for (slot, column) in columns.iter_mut().enumerate() {
                let vectors = values.chunks_exact(stride);
                column.iter_mut().zip(vectors).for_each(|(cell, vector)| *cell = vector[slot]);
            }
        }
    }
}
