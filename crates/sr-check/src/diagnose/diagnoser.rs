//! Keeps what the search will need while a log streams by, and runs it at the end.

use std::path::PathBuf;

use sr_spec::Spec;
use sr_vectors::{Logged, ReadOptions};

use super::{
    audit::Audit,
    diagnosis::Diagnosis,
    search::Findings,
    stream::{
        archive::{Archive, LogCopy},
        sample::Pool,
    },
    types::{summary::Account, vectors::Vectors},
    units::model::{Model, differences},
};
use crate::scope::Options;

/// The most that the copy of a piped log takes on disk.
const MAX_COPIED: u64 = 1 << 30;
/// How often the search runs, each time with the vectors that surprised the last.
const MAX_ROUNDS: usize = 4;

enum State {
    /// Every vector so far can be seen again.
    Keeping(Archive),
    /// The search has been run on a sample, and each further vector is compared with its findings.
    Following(Box<Audit>, Vectors),
    /// Vectors are gone, for this reason, before any guess was tried on them.
    Lost(String),
}

pub(crate) struct Diagnoser {
    spec: Spec,
    options: Options,
    state: State,
    max_copied: u64,
}

impl Diagnoser {
    pub fn new(spec: &Spec, options: Options) -> Self {
        let state = State::Keeping(Archive::Copy(LogCopy::new(&spec.signature())));
        Self { spec: spec.clone(), options, state, max_copied: MAX_COPIED }
    }

    pub fn reread_from(&mut self, path: PathBuf, reading: ReadOptions) {
        self.state = State::Keeping(Archive::File { path, reading, vectors: 0 });
    }

    /// Takes the next stretch of the log. Once its copy is too large, the search runs at once.
    pub fn keep(&mut self, logged: &Logged, has_mismatch: bool) {
        // Of an optional field, only the flags can be absent from a log that is judged.
        self.options.no_flags |= !logged.absent().is_empty();
        let vectors = || Vectors::of_logged(logged, self.options);
        match &mut self.state {
            State::Keeping(Archive::File { vectors, .. }) => *vectors += logged.len() as u64,
            State::Keeping(Archive::Copy(copy)) => match copy.add(&vectors()) {
                Ok(()) if copy.bytes <= self.max_copied => {}
                Ok(()) if has_mismatch => self.search(),
                Ok(()) => self.lose(
                    "the right vectors before the first wrong one were too many to keep; \
                                     save the log to a file, and check that",
                ),
                Err(error) => self.lose(&format!(
                    "no copy of the log could be kept ({error}); set TMPDIR, or check a file"
                )),
            },
            State::Following(audit, _) => audit.take(&vectors()),
            State::Lost(_) => {}
        }
    }

    fn lose(&mut self, why: &str) {
        self.state = State::Lost(why.to_owned());
    }

    fn search(&mut self) {
        if let State::Keeping(archive) = &mut self.state {
            self.state = search(&self.spec, self.options, archive).unwrap_or_else(State::Lost);
        }
    }

    /// The diagnosis of a log that has so many `mismatches`, and at least one.
    pub fn conclude(mut self, mismatches: u64) -> Diagnosis {
        self.search();
        match self.state {
            State::Following(audit, sample) => audit.conclude(sample),
            State::Lost(why) => Diagnosis {
                unfinished: Some(why),
                account: Some(Account::of_nothing(self.spec, mismatches)),
                ..Diagnosis::default()
            },
            State::Keeping(_) => unreachable!("the search has used the archive up"),
        }
    }
}

fn search(spec: &Spec, options: Options, archive: &mut Archive) -> Result<State, String> {
    let (model, signature) = (Model::new(spec), spec.signature());
    let (mut pool, mut right) = (Pool::new(&model, 1), Pool::new(&model, 1));
    archive.replay(&signature, options, &mut |vectors| {
        let differences = differences(&model.whole, vectors);
        pool.offer(vectors, (0..vectors.len()).filter(|&index| differences[index] != 0));
        right.offer(vectors, (0..vectors.len()).filter(|&index| differences[index] == 0));
        true
    })?;
    if pool.len() == 0 {
        return Err("the log has changed since it was judged".to_owned());
    }
    pool.absorb(right);
    let mut rounds_left = MAX_ROUNDS;
    loop {
        rounds_left -= 1;
        let sample = pool.fill(Vectors::new(&signature, options));
        let mut audit = Audit::new(Findings::new(spec, &sample));
        archive.replay(&signature, options, &mut |vectors| {
            audit.take(vectors);
            rounds_left == 0 || !audit.has_lost_every_guess()
        })?;
        if rounds_left == 0 || !audit.is_in_doubt(&sample) {
            return Ok(State::Following(Box::new(audit), sample));
        }
        pool.absorb(audit.surprises);
    }
}

#[cfg(test)]
mod tests {
    use sr_spec::Batch;

    use super::*;

    /// Lines of a design that saturates. The first is right under `overflow: ieee` too.
    const IN_RANGE: (u32, u8) = (0x3f80_0000, 0x38);
    const TOO_LARGE: (u32, u8) = (0x4480_0000, 0x7e);
    const INFINITE: (u32, u8) = (0xff80_0000, 0xfe);

    /// Diagnoses a log whose copy is full after so many lines.
    fn diagnose(log: &[(u32, u8)], lines_kept: u64) -> Diagnosis {
        let spec: Spec = "{to: e4m3, rule: rne}".parse().unwrap();
        let mut diagnoser = Diagnoser::new(&spec, Options::default());
        diagnoser.max_copied = 6 * (lines_kept - 1);
        let mut mismatches = 0;
        for &(x, y) in log {
            let mut batch = Batch::new(&spec.signature(), 1);
            (batch.columns_mut()[0][0], batch.columns_mut()[1][0]) = (x, y.into());
            mismatches += u64::from(x != IN_RANGE.0);
            diagnoser.keep(&Logged::new(batch, 1).without(&[2]), mismatches > 0);
        }
        diagnoser.conclude(mismatches)
    }

    #[test]
    fn lines_past_a_full_copy_still_refute_guesses() {
        let names = |log: &[(u32, u8)], value: &str| {
            diagnose(log, 2).causes.iter().any(|cause| cause.description.contains(value))
        };
        assert!(names(&[IN_RANGE, TOO_LARGE, IN_RANGE], "propagate"));
        assert!(!names(&[IN_RANGE, TOO_LARGE, INFINITE], "propagate"));
        assert!(names(&[IN_RANGE, TOO_LARGE, INFINITE], "saturate"));
    }

    #[test]
    fn lines_past_a_full_copy_are_counted_and_still_refute_deviations() {
        let mut log: Vec<_> = (0..20).map(|step| (0x4480_0000 + (step << 22), 0x55)).collect();
        log.extend([IN_RANGE, (0x4480_0001, 0x55)]);
        let counts = |log: &[(u32, u8)]| {
            let summary = diagnose(log, 21).account.unwrap();
            (
                summary.exceptions.iter().map(|deviation| deviation.count).collect::<Vec<_>>(),
                summary.unexplained,
            )
        };
        assert_eq!(counts(&log), (vec![21], 0));
        log.push((0x4480_0002, 0x54));
        assert_eq!(counts(&log), (vec![], 22));
    }

    #[test]
    fn no_cause_is_named_once_right_lines_are_gone() {
        let diagnosis = diagnose(&[IN_RANGE, IN_RANGE, TOO_LARGE], 2);
        assert!(diagnosis.causes.is_empty());
        assert_eq!(diagnosis.account.unwrap().unexplained, 1);
        assert!(diagnosis.unfinished.unwrap().contains("save the log to a file"));
    }
}
