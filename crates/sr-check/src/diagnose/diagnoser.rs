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
    pub max_copied: u64,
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
