//! Keeps what the search for a cause will need while a log streams by, and runs it at the end.

use std::{io, path::PathBuf};

use sr_spec::Spec;
use sr_vectors::{Block, Layout, Record};

use super::{
    Diagnosis,
    archive::{Archive, STRETCH},
    guess::Guess,
    search::{Search, sift},
    spool::Spool,
};
use crate::compare::Options;

/// The most that the copy of a piped log takes on disk.
const MOST_SPOOLED: u64 = 1 << 30;

enum State {
    /// Every vector so far can be seen again.
    Keeping(Archive),
    /// The search has been run, and these guesses have explained every vector so far.
    Following(Vec<Guess>),
    /// Vectors are gone, for this reason, before any guess was tried on them.
    Lost(String),
}

pub(crate) struct Inquiry {
    spec: Spec,
    options: Options,
    state: State,
    most_spooled: u64,
}

impl Inquiry {
    pub fn new(spec: &Spec, options: Options) -> Self {
        let state = State::Keeping(Archive::Spool(Spool::new(spec)));
        Self { spec: spec.clone(), options, state, most_spooled: MOST_SPOOLED }
    }

    pub fn reread_from(&mut self, path: PathBuf) {
        let layout = Layout::results(&self.spec);
        self.state = State::Keeping(Archive::File { path, layout, vectors: 0 });
    }

    /// No guess gives X or Z.
    pub fn rule_out_all(&mut self) {
        self.state = State::Following(Vec::new());
    }

    pub fn keep_records(&mut self, records: &[Record]) {
        match &mut self.state {
            State::Following(guesses) => drop(sift(guesses, records, self.options)),
            _ => self.archive(records.len(), |spool| spool.add_records(records)),
        }
    }

    pub fn keep_block(&mut self, block: &Block) {
        match &self.state {
            State::Following(guesses) if !guesses.is_empty() => {
                for first in (0..block.len()).step_by(STRETCH) {
                    let stretch = (first..block.len()).take(STRETCH).map(|it| block.record(it));
                    self.keep_records(&stretch.collect::<Vec<_>>());
                }
            }
            _ => self.archive(block.len(), |spool| spool.add_block(block)),
        }
    }

    fn archive(&mut self, count: usize, add: impl FnOnce(&mut Spool) -> io::Result<()>) {
        match &mut self.state {
            State::Keeping(Archive::File { vectors, .. }) => *vectors += count as u64,
            State::Keeping(Archive::Spool(spool)) => {
                if let Err(error) = add(spool) {
                    self.state = State::Lost(format!(
                        "no copy of the log could be kept ({error}); set TMPDIR, or check a file"
                    ));
                }
            }
            State::Following(_) | State::Lost(_) => {}
        }
    }

    /// Gives up the copy of the log once it is too large. `samples` gives wrong vectors so far.
    pub fn make_room(&mut self, samples: impl FnOnce() -> Vec<Record>) {
        if let State::Keeping(Archive::Spool(spool)) = &self.state
            && spool.bytes() > self.most_spooled
        {
            self.search(&samples());
        }
    }

    fn search(&mut self, samples: &[Record]) {
        let State::Keeping(archive) = &mut self.state else { return };
        let found = match samples {
            [] => Err("the right vectors before the first wrong one were too many to keep; \
                       save the log to a file, and check that"
                .to_owned()),
            _ => Search::new(&self.spec, self.options, samples).run(archive),
        };
        self.state = found.map_or_else(State::Lost, State::Following);
    }

    /// `samples` are wrong vectors, one or more of each class that the log has.
    pub fn conclude(mut self, samples: &[Record]) -> Diagnosis {
        self.search(samples);
        match self.state {
            State::Following(guesses) => {
                let mut causes: Vec<_> = guesses.iter().map(Guess::cause).collect();
                // The variants of one fault come together, and are one cause.
                causes.dedup();
                Diagnosis { causes, unfinished: None }
            }
            State::Lost(why) => Diagnosis { causes: Vec::new(), unfinished: Some(why) },
            State::Keeping(_) => unreachable!("the search has used the archive up"),
        }
    }
}

#[cfg(test)]
mod tests {
    use sr_spec::Word;

    use super::*;

    /// Lines of a design that saturates. The first is right under `overflow: ieee` too.
    const IN_RANGE: (u32, u8) = (0x3f80_0000, 0x38);
    const TOO_LARGE: (u32, u8) = (0x4480_0000, 0x7e);
    const INFINITE: (u32, u8) = (0xff80_0000, 0xfe);

    /// Diagnoses a log whose copy is full after two lines.
    fn diagnose(log: &[(u32, u8)]) -> Diagnosis {
        let mut inquiry =
            Inquiry::new(&"{to: e4m3, rule: rne}".parse().unwrap(), Options::default());
        inquiry.most_spooled = 6;
        let mut wrong = Vec::new();
        for &(x, y) in log {
            let (x, y) = (Word::from(x), Word::from(y));
            let record = Record { x, y, ..Record::default() };
            wrong.extend((x != IN_RANGE.0.into()).then_some(record));
            inquiry.keep_records(&[record]);
            inquiry.make_room(|| wrong.clone());
        }
        inquiry.conclude(&wrong)
    }

    #[test]
    fn lines_past_a_full_copy_still_refute_guesses() {
        let names = |log: &[(u32, u8)], value: &str| {
            diagnose(log).causes.iter().any(|cause| cause.description.contains(value))
        };
        assert!(names(&[IN_RANGE, TOO_LARGE, IN_RANGE], "propagate"));
        assert!(!names(&[IN_RANGE, TOO_LARGE, INFINITE], "propagate"));
        assert!(names(&[IN_RANGE, TOO_LARGE, INFINITE], "saturate"));
    }

    #[test]
    fn no_cause_is_named_once_right_lines_are_gone() {
        let diagnosis = diagnose(&[IN_RANGE, IN_RANGE, TOO_LARGE]);
        assert!(diagnosis.causes.is_empty());
        assert!(diagnosis.unfinished.unwrap().contains("save the log to a file"));
    }
}
