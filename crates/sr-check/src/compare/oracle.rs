//! Finds the wrong vectors of a batch, on all threads.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;
use sr_spec::{Batch, Field, Role, Unit};
use sr_vectors::Logged;

use super::tally::{Complexity, Finding, Tally};
use crate::{
    diagnose::{Class, UnitModel},
    scope::{Difference, Options},
};

/// Cells to a task: few enough that the model's results stay in a near cache.
const TASK_CELLS: usize = 1 << 14;
const MIN_TASK: usize = 256;

/// The model, and the terms of the comparison.
pub(super) struct Oracle {
    pub unit: Box<dyn Unit>,
    /// What sorts wrong vectors into classes, if the unit has a spec.
    pub kind: Option<Box<dyn UnitModel>>,
    pub options: Options,
}

impl Oracle {
    pub fn judge(&self, got: &Logged) -> Tally {
        let signature = self.unit.signature();
        let step = (TASK_CELLS / signature.column_count()).next_power_of_two().max(MIN_TASK);
        let task = |want: &mut Batch, first: usize| {
            self.judge_range(got, first..got.len().min(first + step), want)
        };
        if got.len() <= step {
            return task(&mut Batch::new(signature, 0), 0);
        }
        let tasks = (0..got.len()).into_par_iter().step_by(step);
        tasks.map_init(|| Batch::new(signature, 0), task).reduce(Tally::default, Tally::then)
    }

    fn judge_range(&self, got: &Logged, range: Range<usize>, want: &mut Batch) -> Tally {
        let (signature, given) = (got.signature(), got.batch().columns());
        want.resize(range.len());
        let inputs = want.columns_mut().iter_mut().zip(given).take(signature.input_column_count());
        inputs.for_each(|(to, from)| to.copy_from_slice(&from[range.clone()]));
        self.unit.fill(want);

        let is_compared = |field: &usize| {
            self.options.compares(&signature[*field]) && !got.absent().contains(field)
        };
        let outputs = (0..signature.fields().len()).filter(is_compared);
        // It stays empty while all columns are equal.
        let mut differs = Vec::new();
        for field in outputs.map(|field| &signature[field]) {
            for column in field.columns() {
                let cells = [&want.columns()[column][..], &given[column][range.clone()]];
                if cells[0] != cells[1] {
                    differs.resize(range.len(), false);
                    self.mark_differences(field, cells, &mut differs);
                }
            }
        }
        let has_unknown = !got.unknown().is_empty();
        if !has_unknown && !differs.iter().fold(false, |any, differs| any | differs) {
            return Tally::default();
        }

        differs.resize(range.len(), false);
        let mut tally = Tally::default();
        for row in (0..range.len()).filter(|&row| differs[row] || has_unknown) {
            let index = range.start + row;
            let difference = if got.unknown_fields(index).any(|field| is_compared(&field)) {
                Some(Difference::Unknown)
            } else if differs[row] {
                self.options.difference_at((want, row), (got.batch(), index), got.absent())
            } else {
                None
            };
            if let Some(difference) = difference {
                let lane = if let Difference::Lane { lane, .. } = difference { lane } else { 0 };
                let class = self.class(want, row, difference);
                tally.add(class, complexity(want, row, lane), (row, difference));
                tally.indices.push(index);
            }
        }
        tally.map(|(row, difference)| Finding {
            got: got.entry(range.start + row),
            want: want.row(row),
            difference,
        })
    }

    /// Marks the rows in which a column of `field` differs. Under `any-nan` a right log has many
    /// whose NaNs differ, so those are excused here, before the slower comparison of whole rows.
    fn mark_differences(&self, field: &Field, [want, got]: [&[u32]; 2], differs: &mut [bool]) {
        let is_whole_code = field.role() == Role::Result && field.lane_bits() <= u32::BITS;
        let format = field.format().filter(|_| is_whole_code && self.options.any_nan);
        let nans = format.map_or(Nans::default(), |format| Nans {
            sign: format.sign_mask(),
            above: format.last_number_code(),
            greatest: format.magnitude_mask(),
        });
        mark_unless_nans(want, got, nans, differs);
    }

    fn class(&self, want: &Batch, row: usize, difference: Difference) -> Class {
        match (difference, &self.kind) {
            (Difference::Unknown, _) => Class::Unknown,
            (Difference::Flags, _) => Class::FlagsOnly,
            (Difference::Lane { field, lane }, Some(kind)) => kind.class(want, row, field, lane),
            (Difference::Lane { .. }, None) => Class::Other,
        }
    }
}

/// Some NaNs, by the range of their codes less the sign. The default has none.
#[derive(Clone, Copy, Default)]
struct Nans {
    sign: u32,
    above: u32,
    greatest: u32,
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn mark_unless_nans(want: &[u32], got: &[u32], nans: Nans, differs: &mut [bool]) {
    let is_nan =
        |code: u32| (code & !nans.sign > nans.above) & (code & !nans.sign <= nans.greatest);
    for ((differs, &want), &got) in differs.iter_mut().zip(want).zip(got) {
        *differs |= (want != got) & !(is_nan(want) & is_nan(got));
    }
}

/// The ones in the operands' fractions, then their signs, then how far the random bits are from
/// all zeros or all ones.
fn complexity(batch: &Batch, row: usize, lane: usize) -> Complexity {
    let [mut fraction_ones, mut signs, mut randomness] = [0; 3];
    for (index, field) in batch.signature().inputs().iter().enumerate() {
        if field.role() == Role::Random {
            let ones: u32 = batch.field(index).iter().map(|column| column[row].count_ones()).sum();
            randomness += ones.min(field.bits() - ones);
        } else if let Some(format) = field.format() {
            let code = batch.lane(row, index, lane % field.lanes());
            fraction_ones += code.field(0, format.fraction_bits()).count_ones();
            signs += u32::from(code.bit(format.width() - 1));
        }
    }
    [fraction_ones, signs, randomness]
}
