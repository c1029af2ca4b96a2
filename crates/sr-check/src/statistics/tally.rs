//! How often each lane gave each result for each input, and the chances that a spec gives them.

use std::{
    collections::BTreeMap,
    hash::{DefaultHasher, Hash, Hasher},
};

use sr_ref::{Reference, Response};
use sr_spec::{Spec, Word};

use crate::capture::{Capture, Line, Operands};

/// What the random word decides for one input.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chance {
    pub toward: Word,
    pub away: Word,
    /// The probability of `away`.
    pub q: f64,
}

impl Chance {
    pub fn new(response: &Response) -> Self {
        Self { toward: response.toward().y, away: response.away().y, q: response.probability() }
    }

    /// Whether there are two results, and both can come.
    pub fn is_random(self) -> bool {
        self.toward != self.away && self.q > 0.0 && self.q < 1.0
    }
}

/// The draws of one input in one lane.
#[derive(Debug)]
pub(super) struct Input {
    pub lane: usize,
    pub x: Operands,
    /// For each result, a line that has it and how often it came.
    results: Vec<(Line, u64)>,
}

/// The counts of a log, under one division into lanes.
#[derive(Debug)]
pub(crate) struct Tally {
    frame: Spec,
    pub(super) inputs: Vec<Input>,
}

impl Tally {
    /// `frame` gives the formats and the lanes; its other keys do not matter.
    pub fn new(log: &Capture, frame: &Spec) -> Self {
        let mut counts: BTreeMap<_, BTreeMap<_, (Line, u64)>> = BTreeMap::new();
        for (line, &count) in log.lines.iter().zip(&log.counts).filter(|it| !it.0.is_unknown) {
            for lane in 0..frame.lane_count() {
                let results = counts.entry((lane, line.operands(frame, lane))).or_default();
                results.entry(frame.lane_result(line.y, lane)).or_insert((*line, 0)).1 += count;
            }
        }
        let inputs = counts.into_iter().map(|((lane, x), results)| Input {
            lane,
            x,
            results: results.into_values().collect(),
        });
        Self { frame: frame.clone(), inputs: inputs.collect() }
    }

    pub(super) fn lane_count(&self) -> usize {
        self.frame.lane_count()
    }

    /// How often `input` gave `code`.
    pub(super) fn count(&self, input: &Input, code: Word) -> u64 {
        let has_code = |it: &&(Line, u64)| it.0.has_result(&self.frame, input.lane, code);
        input.results.iter().filter(has_code).map(|it| it.1).sum()
    }

    /// For each lane, the log of the probability of its results under `spec`; −∞ if one cannot come.
    pub fn ln_likelihoods(&self, spec: &Spec) -> Vec<f64> {
        let reference = Reference::new(spec);
        let mut sums = vec![0.0f64; self.lane_count()];
        for input in &self.inputs {
            let Chance { toward, away, q } = Chance::new(&reference.respond(&input.x.0));
            for (line, count) in &input.results {
                let is = |code| line.has_result(&self.frame, input.lane, code);
                let ln_chance = match (is(toward), is(away)) {
                    (true, true) => 0.0,
                    (true, false) => (-q).ln_1p(),
                    (false, true) => q.ln(),
                    (false, false) => f64::NEG_INFINITY,
                };
                sums[input.lane] += *count as f64 * ln_chance;
            }
            if sums[input.lane].is_infinite() {
                break;
            }
        }
        sums
    }

    /// A hash of the chances that `spec` gives these inputs.
    pub fn fingerprint(&self, spec: &Spec) -> u64 {
        let reference = Reference::new(spec);
        let mut hasher = DefaultHasher::new();
        for input in &self.inputs {
            let Chance { toward, away, q } = Chance::new(&reference.respond(&input.x.0));
            (toward, away, q.to_bits()).hash(&mut hasher);
        }
        hasher.finish()
    }
}
