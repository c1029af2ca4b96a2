//! Finds the wrong vectors of a batch, on all threads.

use std::ops::Range;

use rayon::prelude::*;
use sr_hw::Converter;
use sr_spec::{Flags, Outcome, Spec};
use sr_vectors::{Block, Record};

use super::{
    Options,
    tally::{Finding, Tally},
};
use crate::diagnose::Class;

/// Vectors to a task: few enough that the expected results stay in the first-level cache.
const TASK: usize = 4096;

/// The model, and the terms of the comparison. It takes only vectors that fit the spec.
pub(super) struct Oracle {
    pub converter: Converter,
    pub options: Options,
}

impl Oracle {
    pub fn spec(&self) -> &Spec {
        self.converter.spec()
    }

    pub fn records(&self, records: &[Record]) -> Tally {
        let task = |records: &[Record]| {
            let mut tally = Tally::default();
            for record in records {
                let expected = self.converter.convert(record.x, record.r.unwrap_or_default());
                self.judge(record, expected.expect("the comparer checked the widths"), &mut tally);
            }
            tally
        };
        records.par_chunks(TASK / 16).map(task).reduce(Tally::default, Tally::then)
    }

    /// `None` if the block does not suit the batch converter; its records then go one by one.
    pub fn block(&self, block: &Block) -> Option<Tally> {
        if !self.converter.takes_slices() || block.r().is_empty() != (self.spec().r_bits() == 0) {
            return None;
        }
        (0..block.len().div_ceil(TASK))
            .into_par_iter()
            .map(|task| self.columns(block, task * TASK..block.len().min((task + 1) * TASK)))
            .try_reduce(Tally::default, |earlier, later| Some(earlier.then(later)))
    }

    fn columns(&self, block: &Block, range: Range<usize>) -> Option<Tally> {
        let (mut y, mut flags) = ([0u32; TASK], [0u8; TASK]);
        let (y, flags) = (&mut y[..range.len()], &mut flags[..range.len()]);
        let (x, r) = (&block.x()[range.clone()], block.r().get(range.clone()).unwrap_or_default());
        self.converter.convert_slice(x, r, y, Some(flags)).ok()?;

        let got_y = &block.y()[range.clone()];
        let got_flags = block.flags().filter(|_| !self.options.no_flags);
        let got_flags = got_flags.map_or(&*flags, |got| &got[range.clone()]);
        let mut tally = Tally::default();
        if got_y == y && got_flags == flags {
            return Some(tally);
        }
        for i in (0..range.len()).filter(|&i| got_y[i] != y[i] || got_flags[i] != flags[i]) {
            let record = block.record(range.start + i);
            if record.y.bit_len() > self.spec().y_bits() {
                return None;
            }
            let expected = Outcome { y: y[i].into(), flags: Flags::from_bits_retain(flags[i]) };
            self.judge(&record, expected, &mut tally);
        }
        Some(tally)
    }

    fn judge(&self, record: &Record, expected: Outcome, tally: &mut Tally) {
        let spec = self.spec();
        let flags = record.flags.filter(|_| !self.options.no_flags);
        let lane = self.options.wrong_lane(spec, expected.y, record.y);
        let class = match lane {
            _ if record.y_unknown || (flags.is_some() && record.flags_unknown) => Class::Unknown,
            Some(lane) => Class::of_input(spec, spec.lane_input(record.x, lane)),
            None if flags.is_some_and(|flags| flags != expected.flags) => Class::FlagsOnly,
            None => return,
        };
        tally.add(spec, class, Finding { record: *record, lane });
    }
}
