//! `identify`, and the statistical commands, against converters whose specs the tests hide.

mod commands;
mod hidden_faults;
mod hidden_noise;
mod hidden_specs;
mod operations;
mod other_logs;
mod rng;
mod statistics;
mod sums;
#[path = "../support/mod.rs"]
mod support;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_check::{compare::Options, log::Log};
use sr_spec::{Spec, Word};
use sr_vectors::{Record, Vector};
use vecgen::suite::{Generator, Request};

fn spec(yaml: &str) -> Spec {
    yaml.parse().unwrap()
}

/// What a converter that follows `spec` gives for a suite.
fn vectors(spec: &Spec, request: Request) -> Vec<Vector> {
    Generator::new(spec, request).unwrap().vectors().collect::<Result<_, _>>().unwrap()
}

/// Which of `r` and `flags` a black box shows.
#[derive(Clone, Copy)]
struct Shows {
    r: bool,
    flags: bool,
}

const ALL: Shows = Shows { r: true, flags: true };
const RESULTS: Shows = Shows { r: false, flags: false };

fn log(vectors: impl IntoIterator<Item = Vector>, shows: Shows) -> Log {
    let mut log = Log::new(Options::default());
    for (vector, line) in vectors.into_iter().zip(1..) {
        let mut record = Record::new(line, vector);
        record.r = record.r.filter(|_| shows.r);
        record.flags = record.flags.filter(|_| shows.flags);
        log.push(&record).unwrap();
    }
    log
}

struct Dice(ChaCha8Rng);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn below(&mut self, end: u32) -> u32 {
        self.0.next_u32() % end
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize].clone()
    }

    fn word(&mut self, bits: u32) -> Word {
        let mut limbs = [0; 4];
        limbs[..bits.div_ceil(64) as usize].fill_with(|| self.0.next_u64());
        Word::from_limbs(limbs) & Word::ones(bits)
    }
}
