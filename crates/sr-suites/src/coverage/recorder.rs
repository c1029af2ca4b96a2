//! Takes in vectors.

use sr_check::scope::{Assumptions, Domain};
use sr_spec::{Batch, Row, Signature, Spec};

use super::report::Report;
use crate::{
    plan::Grader,
    suite::{Error, Generator, Request, Suite},
    units,
};

/// The bins that the vectors so far have hit.
pub struct Coverage {
    spec: Spec,
    signature: Signature,
    has_flags: bool,
    grader: Box<dyn Grader>,
    vectors: u64,
    left_out: u64,
    /// The assumptions, with the directed suite that they leave.
    assumed: Option<(Assumptions, Batch)>,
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
        Self {
            spec: spec.clone(),
            signature,
            has_flags,
            grader,
            vectors: 0,
            left_out: 0,
            assumed: None,
        }
    }

    /// Leaves out the vectors that break `assumptions`, and the bins that no admitted vector is known
    /// to hit. Call it before the first vector.
    ///
    /// To know all that admitted vectors can hit would take a search of them all. So a bin counts if
    /// the directed suite hits it under the same assumptions, or if a recorded vector does.
    pub fn assume(&mut self, assumptions: &Assumptions) -> Result<(), Error> {
        if !assumptions.is_empty() {
            let request = Request::new(Suite::Directed).assume(assumptions.clone());
            let mut suite = Batch::new(&self.signature, 0);
            for batch in Generator::new(&self.spec, request)?.batches() {
                let batch = batch?;
                suite.extend_from(&batch, 0..batch.len());
            }
            self.assumed = Some((assumptions.clone(), suite));
        }
        Ok(())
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
        let Some((assumptions, _)) = &self.assumed else {
            self.vectors += batch.len() as u64;
            return self.grader.record(batch);
        };
        let mut admitted = Batch::new(&self.signature, 0);
        for index in (0..batch.len()).filter(|&index| assumptions.admits(batch, index)) {
            admitted.extend_from(batch, index..index + 1);
        }
        self.vectors += admitted.len() as u64;
        self.left_out += (batch.len() - admitted.len()) as u64;
        self.grader.record(&admitted);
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
        let report = |grade| Report::new(&self.spec, self.has_flags, self.vectors, grade);
        let whole = self.grader.grade();
        let Some((assumptions, suite)) = &self.assumed else { return report(whole) };
        let all_bins: u64 = whole.families.iter().map(|(_, [_, reachable])| reachable).sum();
        let mut report = report(self.grader.grade_against(suite));
        report.scope.domain = Domain::new(assumptions, self.left_out);
        report.excluded = all_bins.saturating_sub(report.reachable);
        report
    }
}
