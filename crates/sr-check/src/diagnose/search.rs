//! Tries guesses in rounds, the simplest first, until a round has some that explain the whole log.

use std::sync::Arc;

use rayon::prelude::*;
use sr_hw::Converter;
use sr_spec::{Class, Spec};
use sr_vectors::Record;

use super::{
    Fault, FaultyConverter,
    archive::Archive,
    changes::{Changes, Variant},
    guess::{Base, Defect, Guess},
    wiring::Miswiring,
};
use crate::compare::Options;

/// Vectors to a task.
const TASK: usize = 1024;
/// How many telling vectors are remembered from one round to the next.
const MOST_WITNESSES: usize = 256;

pub(super) struct Search {
    spec: Spec,
    options: Options,
    /// Vectors that a guess must explain before it is tried on the whole log: some wrong ones, and
    /// those that have refuted other guesses.
    witnesses: Vec<Record>,
    /// For each wrong result among the samples: a lane's input, and what the design made of it.
    wrong_results: Vec<(u32, u32)>,
}

impl Search {
    /// `samples` are wrong vectors, one or more of each class that the log has.
    pub fn new(spec: &Spec, options: Options, samples: &[Record]) -> Self {
        let converter = Converter::new(spec);
        let wrong_result = |record: &Record| {
            let expected = converter.convert(record.x, record.r.unwrap_or_default()).ok()?;
            let lane = options.wrong_lane(spec, expected.y, record.y)?;
            Some((spec.lane_input(record.x, lane), spec.lane_result(record.y, lane)))
        };
        let wrong_results = samples.iter().filter_map(wrong_result).collect();
        Self { spec: spec.clone(), options, witnesses: samples.to_vec(), wrong_results }
    }

    /// The simplest guesses that explain all of `archive`, or why it could not be read.
    pub fn run(mut self, archive: &mut Archive) -> Result<Vec<Guess>, String> {
        let is_nan = |(x, _): &&(u32, u32)| self.spec.source().classify(*x) == Class::Nan;
        let changes =
            Changes::new(&self.spec, self.wrong_results.iter().find(is_nan).map(|it| it.1));
        let wirings: Vec<_> = Miswiring::all(&self.spec).into_iter().map(Arc::new).collect();

        for size in 1..=changes.largest() {
            let mut guesses = Vec::new();
            changes.of_size(size, &mut |variant| {
                let guess = Guess { base: Base::new(variant), defect: Defect::None };
                guesses.extend(self.screened(guess));
            });
            if size == 1 {
                guesses.extend(self.with_defects(self.unchanged(), &wirings));
            }
            self.confirm(&mut guesses, archive)?;
            if !guesses.is_empty() {
                return Ok(guesses);
            }
        }
        let with_defects = |variant| self.with_defects(variant, &wirings);
        let mut guesses: Vec<_> = changes.of_one_key().flat_map(with_defects).collect();
        guesses.extend(self.with_two_faults());
        self.confirm(&mut guesses, archive)?;
        Ok(guesses)
    }

    fn unchanged(&self) -> Variant {
        Variant { spec: self.spec.clone(), clauses: Vec::new() }
    }

    fn faults(&self, spec: &Spec) -> impl Iterator<Item = Arc<FaultyConverter>> {
        // These faults leave some flags open, which must not pass for explaining wrong flags.
        let is_possible = |fault: &&Fault| !self.wrong_results.is_empty() || fault.fixes_flags();
        let faults = Fault::ALL.iter().filter(is_possible);
        faults.flat_map(|&fault| FaultyConverter::variants(spec, fault)).map(Arc::new)
    }

    fn with_defects(&self, variant: Variant, wirings: &[Arc<Miswiring>]) -> Vec<Guess> {
        let base = Base::new(variant);
        let faults = self.faults(base.spec()).map(|faulty| Defect::Faults(faulty, None));
        (faults.chain(wirings.iter().cloned().map(Defect::Wiring)))
            .filter_map(|defect| self.screened(Guess { base: base.clone(), defect }))
            .collect()
    }

    /// Pairs of different faults, of which each explains a wrong vector by itself.
    fn with_two_faults(&self) -> Vec<Guess> {
        let base = Base::new(self.unchanged());
        let guess = |defect| Guess { base: base.clone(), defect };
        let is_wrong = |record: &&Record| !guess(Defect::None).explains(record, self.options);
        let wrong: Vec<_> = self.witnesses.iter().filter(is_wrong).collect();
        let is_suspect = |faulty: &Arc<FaultyConverter>| {
            let alone = guess(Defect::Faults(faulty.clone(), None));
            wrong.iter().any(|record| alone.explains(record, self.options))
        };
        let suspects: Vec<_> = self.faults(&self.spec).filter(is_suspect).collect();
        let pairs = suspects.iter().enumerate().flat_map(|(index, first)| {
            let later = suspects[index..].iter().filter(|it| it.fault() != first.fault());
            later.map(|second| Defect::Faults(first.clone(), Some(second.clone())))
        });
        pairs.filter_map(|defect| self.screened(guess(defect))).collect()
    }

    fn screened(&self, guess: Guess) -> Option<Guess> {
        self.witnesses.iter().all(|record| guess.explains(record, self.options)).then_some(guess)
    }

    fn confirm(&mut self, guesses: &mut Vec<Guess>, archive: &mut Archive) -> Result<(), String> {
        if guesses.is_empty() {
            return Ok(());
        }
        archive.replay(&mut |records| {
            self.witnesses.extend(sift(guesses, records, self.options));
            self.witnesses.truncate(MOST_WITNESSES);
            !guesses.is_empty()
        })
    }
}

/// Drops each guess that one of `records` refutes, and returns the records that did.
pub(super) fn sift(guesses: &mut Vec<Guess>, records: &[Record], options: Options) -> Vec<Record> {
    let mut refuters: Vec<Record> = Vec::new();
    guesses.retain(|guess| {
        if !refuters.iter().all(|record| guess.explains(record, options)) {
            return false;
        }
        let refuter = records.par_chunks(TASK).find_map_any(|task| guess.refuter(task, options));
        refuters.extend(refuter);
        refuter.is_none()
    });
    refuters
}
