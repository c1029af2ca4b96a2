//! The comparison with a spec's model: vectors in, a verdict with its cause out.

use std::{mem, path::PathBuf};

use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Batch, Spec, Unit};
use sr_vectors::{Batches, Entry, Logged, ReadOptions};

use super::{
    advice::Adviser,
    error::Error,
    mismatch::Mismatch,
    scoreboard::Scoreboard,
    tally::Finding,
    verdict::{Group, Verdict},
};
use crate::{
    diagnose::{Diagnoser, unit_model},
    scope::{Assumptions, Comparison, Domain, Options, Scope},
};

/// Single vectors wait until there are enough to share among threads.
const MAX_PENDING: usize = 1 << 14;

/// Judges vectors as they come. Its memory does not grow with their number.
///
/// A cause must explain the right vectors too, so they are all kept, in a temporary file, unless
/// [`reread_from`](Self::reread_from) says where to find them again.
pub struct Comparer {
    pub(super) spec: Spec,
    pub(super) scoreboard: Scoreboard,
    pub(super) pending: Logged,
    diagnoser: Diagnoser,
}

impl Comparer {
    /// A comparison with the model of `spec`.
    pub fn new(spec: &Spec, options: Options) -> Self {
        Self::with_datapath(spec, Datapath::new(spec), options)
    }

    /// For a test that plants a fault in the model itself.
    #[doc(hidden)]
    pub fn with_datapath(spec: &Spec, datapath: Datapath, options: Options) -> Self {
        let mut scoreboard = Scoreboard::new(datapath, options);
        scoreboard.oracle.kind = Some(unit_model(spec));
        scoreboard.adviser = Some(Adviser::new(spec));
        let pending = Logged::new(Batch::new(&spec.signature(), 0), 0);
        Self { spec: spec.clone(), scoreboard, pending, diagnoser: Diagnoser::new(spec, options) }
    }

    /// Leaves out, and counts, the vectors that break `assumptions`. Call it before anything else.
    pub fn assume(&mut self, assumptions: Assumptions) {
        self.scoreboard.assume(assumptions);
    }

    /// Keeps a copy of only so many bytes of the log, so that a test can fill it.
    #[doc(hidden)]
    pub fn keep_at_most(&mut self, bytes: u64) {
        self.diagnoser.max_copied = bytes;
    }

    /// Makes fewer than `count` vectors a failure. A reader checks a header's count by itself.
    pub fn expect_count(&mut self, count: u64) {
        self.scoreboard.expect_count(count);
    }

    /// Makes it a failure to lack any of the inputs in `file`. Call it before the first vector.
    pub fn expect_inputs(&mut self, file: Batches) -> Result<(), Error> {
        self.scoreboard.expect_inputs(file)
    }

    /// Says that the vectors are those of the regular file at `path`, so that none need be kept.
    pub fn reread_from(&mut self, path: impl Into<PathBuf>) {
        self.reread_with(path, &ReadOptions::default());
    }

    /// As [`reread_from`](Self::reread_from), for a log that is read with `options`.
    pub fn reread_with(&mut self, path: impl Into<PathBuf>, options: &ReadOptions) {
        // The file has the vectors that are left out too, and no cause need explain those.
        if self.scoreboard.assumptions.is_empty() {
            self.diagnoser.reread_from(path.into(), options.clone());
        }
    }

    /// Takes every vector of a log, and now and then tells `progress` how many have come.
    pub fn read_batches(
        &mut self,
        log: &mut Batches,
        mut progress: impl FnMut(u64),
    ) -> Result<(), Error> {
        self.judge_pending()?;
        self.scoreboard.read(log, |scoreboard, logged| {
            self.diagnoser.keep(logged, scoreboard.tally.first.is_some());
            progress(scoreboard.vectors());
        })
    }

    /// Takes a stretch of vectors.
    ///
    /// # Panics
    /// If they have another signature than the spec.
    pub fn take(&mut self, logged: &Logged) -> Result<(), Error> {
        self.judge_pending()?;
        self.judge(logged)
    }

    fn judge(&mut self, logged: &Logged) -> Result<(), Error> {
        let admitted = self.scoreboard.judge(logged)?;
        if !admitted.is_empty() {
            self.diagnoser.keep(&admitted, self.scoreboard.tally.first.is_some());
        }
        Ok(())
    }

    /// Takes one vector.
    ///
    /// # Panics
    /// If it has another signature than the spec.
    pub fn take_entry(&mut self, entry: &Entry) -> Result<(), Error> {
        self.scoreboard.admit(entry.line, &entry.absent)?;
        self.pending.push(entry);
        if self.pending.len() == MAX_PENDING { self.judge_pending() } else { Ok(()) }
    }

    pub(super) fn judge_pending(&mut self) -> Result<(), Error> {
        if !self.pending.is_empty() {
            let none = Logged::new(Batch::new(self.pending.signature(), 0), 0);
            let pending = mem::replace(&mut self.pending, none);
            self.judge(&pending)?;
        }
        Ok(())
    }

    /// The verdict, with a diagnosis if any vector is wrong. It is an error if there was none.
    pub fn finish(mut self) -> Result<Verdict, Error> {
        self.judge_pending()?;
        let Self { spec, scoreboard, diagnoser, .. } = self;
        let options = scoreboard.oracle.options;
        let mut domain = Domain::new(&scoreboard.assumptions, scoreboard.score.left_out);
        let score = scoreboard.finish()?;
        domain.missing_shards.clone_from(&score.missing_shards);
        let comparison = Comparison::new(options, (!score.has_flags).then_some("the log has none"));
        let simplest = score.classes.iter().map(|(_, _, simplest)| simplest);
        confirm(&spec, score.first.iter().chain(simplest))?;
        let show = |finding| Mismatch::of_finding(&spec, finding);
        let group = |(class, count, simplest)| Group { class, count, simplest: show(simplest) };
        Ok(Verdict {
            vectors: score.vectors,
            mismatches: score.mismatches,
            skipped: score.skipped,
            incomplete: score.incomplete,
            simulator_error: score.simulator_error,
            missing_shards: score.missing_shards,
            diagnosis: (score.mismatches > 0).then(|| diagnoser.conclude(score.mismatches)),
            first: score.first.map(show),
            classes: score.classes.into_iter().map(group).collect(),
            would_pass_under: score.advice,
            scope: Scope { domain, comparison, ..Scope::default() },
            spec,
        })
    }
}

/// Before a design is blamed for a vector, the definition must agree with the datapath that judged it.
fn confirm<'a>(spec: &Spec, findings: impl Iterator<Item = &'a Finding>) -> Result<(), Error> {
    let reference = Reference::new(spec);
    for Finding { want, .. } in findings {
        let defined = reference.complete(want);
        if defined != *want {
            return Err(Error::Disagreement { rows: Box::new([want.clone(), defined]) });
        }
    }
    Ok(())
}
