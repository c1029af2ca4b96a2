//! Takes in vectors.

use sr_spec::{Batch, Row, Signature, Spec};

use super::report::Report;
use crate::{plan::Grader, units};

/// The bins that the vectors so far have hit.
pub struct Coverage {
    spec: Spec,
    signature: Signature,
    has_flags: bool,
    grader: Box<dyn Grader>,
    vectors: u64,
}

impl Coverage {
    /// No vectors yet, for a design whose result and flags are both checked.
    pub fn new(spec: &Spec) -> Self {
        Self::of(spec, true)
    }

    /// The same for a design whose flags are not checked: what only they can show has no bin.
    pub fn without_flags(spec: &Spec) -> Self {
        Self::of(spec, false)
    }

    fn of(spec: &Spec, has_flags: bool) -> Self {
        let (signature, grader) = (spec.signature(), units::plan(spec).grader(has_flags));
        Self { spec: spec.clone(), signature, has_flags, grader, vectors: 0 }
    }

    /// The fields of the vectors that it takes.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// Counts the inputs of many vectors, on all cores.
    ///
    /// # Panics
    /// If they have another signature.
    pub fn record_batch(&mut self, batch: &Batch) {
        assert_eq!(batch.signature(), &self.signature);
        self.grader.record(batch);
        self.vectors += batch.len() as u64;
    }

    /// Counts the inputs of one vector.
    ///
    /// # Panics
    /// If it has another signature.
    pub fn record_row(&mut self, row: &Row) {
        let mut batch = Batch::new(&self.signature, 0);
        batch.push(row);
        self.record_batch(&batch);
    }

    /// The grade so far.
    pub fn report(&self) -> Report {
        Report::new(&self.spec, self.has_flags, self.vectors, self.grader.grade())
    }
}
