//! A converter's [`Record`]s, as thin views of entries and batches.

use sr_spec::{Batch, Spec, WidthError};
use sr_vectors::{Entry, Logged, Record, Records};

use super::{
    comparer::Comparer,
    error::Error,
    expected::{Expected, Next, stimuli},
    mismatch::Mismatch,
};

impl Comparer {
    /// The same as [`expect_count`](Self::expect_count).
    pub fn promise(&mut self, count: u64) {
        self.expect_count(count);
    }

    /// Makes it a failure to lack any of the inputs in `records`. Call it before the first vector.
    pub fn expect(&mut self, mut records: Records) -> Result<(), Error> {
        let mut one = Logged::new(Batch::new(self.pending.signature(), 0), 0);
        let expected = Expected::of_stretches(records.name().to_owned(), move || {
            let Some(record) = records.next().transpose()? else {
                return Ok(Next::End { missing_shards: None });
            };
            one.clear();
            one.push(&Entry::of_record(one.signature(), &record));
            Ok(Next::Stretch(stimuli(&one)))
        });
        self.scoreboard.expected = Some(expected?);
        Ok(())
    }

    /// Takes every vector of a log.
    pub fn read(&mut self, records: &mut Records) -> Result<(), Error> {
        self.read_with_progress(records, |_| ())
    }

    /// As [`read`](Self::read), and now and then tells `progress` how many vectors have come.
    pub fn read_with_progress(
        &mut self,
        records: &mut Records,
        mut progress: impl FnMut(u64),
    ) -> Result<(), Error> {
        if let Some(batches) = records.as_batches(&self.spec.signature()) {
            return self.read_batches(batches, progress);
        }
        for record in &mut *records {
            match record {
                Ok(record) => self.push(&record)?,
                Err(error) => {
                    self.judge_pending().and_then(|()| self.scoreboard.take_ending(error))?
                }
            }
            if self.pending.is_empty() {
                progress(self.scoreboard.vectors());
            }
        }
        self.scoreboard.score.skipped += records.skipped();
        Ok(())
    }

    /// Takes one vector.
    pub fn push(&mut self, record: &Record) -> Result<(), Error> {
        check_fields(&self.spec, record)?;
        self.take_entry(&Entry::of_record(self.pending.signature(), record))
    }
}

impl Mismatch {
    /// Sets `record` beside the model of `spec`.
    pub fn new(spec: &Spec, record: &Record) -> Result<Self, Error> {
        check_fields(spec, record)?;
        Ok(Self {
            record: *record,
            ..Self::of_entry(spec, Entry::of_record(&spec.signature(), record))
        })
    }
}

/// Fails unless `record` has the fields of `spec`, each within its width.
fn check_fields(spec: &Spec, record: &Record) -> Result<(), Error> {
    let line = record.line;
    if record.r.is_none() && spec.r_bits() > 0 {
        return Err(Error::NoRandomWord { line });
    }
    (spec.check_inputs(record.x, record.r.unwrap_or_default()))
        .and_then(|()| WidthError::check("y", record.y, spec.y_bits()))
        .map_err(|cause| Error::Width { line, cause })
}
