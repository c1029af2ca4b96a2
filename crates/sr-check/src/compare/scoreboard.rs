//! The streaming comparison for any unit: vectors in, a score out.

use std::{borrow::Cow, mem};

use sr_spec::{Role, Unit};
use sr_vectors::{Batches, Logged};

use super::{
    advice::{Advice, Adviser},
    error::Error,
    expected::Expected,
    oracle::Oracle,
    tally::{Finding, Tally},
};
use crate::{
    diagnose::Class,
    scope::{Assumptions, Options},
};

/// Compares vectors with a unit as they come. Its memory does not grow with their number.
///
/// For a unit that has a spec, a [`Comparer`](super::Comparer) also finds the cause of a failure.
pub struct Scoreboard {
    pub(super) oracle: Oracle,
    pub(super) tally: Tally,
    pub(super) expected: Option<Expected>,
    pub(super) score: Score,
    pub(super) assumptions: Assumptions,
    /// Only a unit that has a spec has clauses to suggest.
    pub(super) adviser: Option<Adviser>,
    /// The first vector's line and whether it has flags, which all others must follow.
    opening: Option<(u64, bool)>,
    due: u64,
    /// Why the log cannot pass even if every vector is right.
    doubt: Option<sr_vectors::Error>,
}

/// What a [`Scoreboard`] found. At least one vector was checked.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[must_use]
pub struct Score {
    /// How many vectors were checked.
    pub vectors: u64,
    /// How many of them are wrong.
    pub mismatches: u64,
    /// How many more were left out, since they break an assumption.
    pub left_out: u64,
    /// How many lines of the log were skipped, since they are not vectors.
    pub skipped: u64,
    /// What the log lacks, if vectors are missing.
    pub incomplete: Option<String>,
    /// The first line in which the simulator reports an error, if it does.
    pub simulator_error: Option<String>,
    /// Which shards of its run the log lacks, if it holds only some. That is no failure.
    pub missing_shards: Option<String>,
    /// Whether the log has flags.
    pub has_flags: bool,
    /// The first wrong vector.
    pub first: Option<Finding>,
    /// For each class of wrong vectors, their count and the simplest.
    pub classes: Vec<(Class, u64, Finding)>,
    pub(super) advice: Option<Advice>,
}

impl Score {
    /// Whether no vector is wrong, none is missing, and the simulator reported no error.
    pub fn passed(&self) -> bool {
        self.mismatches == 0 && self.incomplete.is_none() && self.simulator_error.is_none()
    }
}

impl Scoreboard {
    /// A comparison with `unit`.
    pub fn new(unit: impl Unit + 'static, options: Options) -> Self {
        let oracle = Oracle { unit: Box::new(unit), kind: None, options };
        Self {
            oracle,
            tally: Tally::default(),
            expected: None,
            score: Score::default(),
            assumptions: Assumptions::default(),
            adviser: None,
            opening: None,
            due: 0,
            doubt: None,
        }
    }

    /// Leaves out, and counts, the vectors that break `assumptions`. Call it before anything else.
    pub fn assume(&mut self, assumptions: Assumptions) {
        self.assumptions = assumptions;
    }

    /// Makes fewer than `count` vectors a failure. A reader checks a header's count by itself.
    pub fn expect_count(&mut self, count: u64) {
        self.due = count;
    }

    /// Makes it a failure to lack any of the inputs in `file`. Call it before the first vector.
    pub fn expect_inputs(&mut self, file: Batches) -> Result<(), Error> {
        self.expected = Some(Expected::new(file, self.assumptions.clone())?);
        Ok(())
    }

    /// Takes every vector of a log, and shows `each` stretch of admitted ones once it is judged.
    pub fn read(
        &mut self,
        log: &mut Batches,
        mut each: impl FnMut(&Self, &Logged),
    ) -> Result<(), Error> {
        loop {
            match log.next_batch() {
                Ok(Some(logged)) => {
                    let admitted = self.judge(logged)?;
                    if !admitted.is_empty() {
                        each(self, &admitted);
                    }
                }
                Ok(None) => break,
                Err(error) => break self.take_ending(error)?,
            }
        }
        self.score.skipped += log.skipped();
        self.score.missing_shards = log.missing_shards();
        Ok(())
    }

    /// What a simulation gave before it died is still worth a diagnosis.
    pub(super) fn take_ending(&mut self, error: sr_vectors::Error) -> Result<(), Error> {
        match error {
            _ if self.opening.is_none() => return Err(error.into()),
            _ if error.is_incomplete() => self.score.incomplete = Some(error.to_string()),
            _ if error.is_simulator_error() => self.score.simulator_error = Some(error.to_string()),
            _ if error.is_doubt() => self.doubt = Some(error),
            _ => return Err(error.into()),
        }
        Ok(())
    }

    /// Takes a stretch of vectors.
    ///
    /// # Panics
    /// If they have another signature than the unit.
    pub fn take(&mut self, logged: &Logged) -> Result<(), Error> {
        self.judge(logged).map(drop)
    }

    /// Takes a stretch of vectors, and gives back those that the assumptions admit.
    pub(super) fn judge<'a>(&mut self, logged: &'a Logged) -> Result<Cow<'a, Logged>, Error> {
        assert_eq!(logged.signature(), self.oracle.unit.signature());
        if !logged.is_empty() {
            self.admit(logged.line(0), logged.absent())?;
        }
        let admitted = self.assumptions.filter(logged);
        if let Some(expected) = &mut self.expected {
            expected.meet(&admitted)?;
        }
        self.score.vectors += admitted.len() as u64;
        self.score.left_out += (logged.len() - admitted.len()) as u64;
        let mut tally = self.oracle.judge(&admitted);
        let wrong = mem::take(&mut tally.indices);
        if let Some(adviser) = &mut self.adviser {
            adviser.take(admitted.batch(), &wrong);
        }
        self.tally = mem::take(&mut self.tally).then(tally);
        Ok(admitted)
    }

    /// Fails unless a vector that lacks the fields `absent` can be judged beside those before it.
    pub(super) fn admit(&mut self, line: u64, absent: &[usize]) -> Result<(), Error> {
        let signature = self.oracle.unit.signature();
        let mut has_flags = signature.with_role(Role::Flags).is_some();
        for field in absent.iter().map(|&field| &signature[field]) {
            match field.role() {
                Role::Flags => has_flags = false,
                Role::Random => return Err(Error::NoRandomWord { line }),
                _ => return Err(Error::NoField { line, field: field.name().to_owned() }),
            }
        }
        match (*self.opening.get_or_insert((line, has_flags)), has_flags) {
            ((with, true), false) => Err(Error::SomeFlags { with, without: line }),
            ((without, false), true) => Err(Error::SomeFlags { with: line, without }),
            _ => Ok(()),
        }
    }

    /// How many vectors have been judged.
    pub fn vectors(&self) -> u64 {
        self.score.vectors
    }

    /// The score. It is an error if there was no vector, or if all are right but the log leaves a
    /// doubt.
    pub fn finish(self) -> Result<Score, Error> {
        let Self { tally, mut score, due, mut expected, .. } = self;
        (_, score.has_flags) = self.opening.ok_or(Error::Empty)?;
        if score.vectors == 0 {
            let assumptions = self.assumptions.to_string();
            return Err(Error::AllLeftOut { assumptions, left_out: score.left_out });
        }
        let unmet = expected.as_mut().map(Expected::shortfall).transpose()?.flatten();
        score.missing_shards = score.missing_shards.or_else(|| expected?.missing_shards);
        let logged = score.vectors + score.left_out;
        let short = (logged < due)
            .then(|| format!("the log has {logged} of the {due} vectors that were due"));
        score.incomplete = score.incomplete.or(unmet).or(short);
        (score.mismatches, score.first) = (tally.count(), tally.first);
        let classes = tally.bins.into_iter().map(|(class, bin)| (class, bin.count, bin.simplest));
        score.classes = classes.collect();
        let has_other_fault = score.incomplete.is_some() || score.simulator_error.is_some();
        if !has_other_fault && self.doubt.is_none() {
            score.advice = self.adviser.and_then(Adviser::conclude);
        }
        match self.doubt {
            Some(doubt) if score.passed() => Err(doubt.into()),
            _ => Ok(score),
        }
    }
}
