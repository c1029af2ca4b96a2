//! The harm that a generator does: by what factor it raises the mean squared error of a long sum.
//!
//! Let the same fraction ν be rounded with every word of a block of B steps by L lanes. The error
//! of their sum is the count of words that round away, less BLν. Ideal words give it the mean square
//! BLν(1 − ν). The factor is the measured mean square over that, so it includes bias. It is taken
//! for several ν and several shapes of block, and the worst counts.
//!
//! The factor is a mean of m squares. If the errors are normal and the blocks independent, it is the
//! true factor times χ²(m)/m, which gives its bounds. The errors of short blocks have longer tails,
//! so m is lowered until χ² has the spread that the squares really show (Satterthwaite, 1946). These
//! bounds are approximate, but ideal words lie a factor of 4 below the limit.

use std::fmt;

use serde::Serialize;
use sr_lists::Order;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::causes::causes;

/// A generator fails if its factor is surely above this.
const MAX_FACTOR: f64 = 4.0;
/// The fractions that are rounded, in 64ths.
const FRACTIONS: [u64; 5] = [1, 8, 32, 56, 63];
const SHORT_SUM: u64 = 64;
/// A pass needs so many of the longest blocks.
const MIN_SUMS: u64 = 4;
/// Causes are looked for among the first so many words.
const MAX_WORDS_KEPT: usize = 1 << 22;

/// Takes a generator's words, step by step.
#[derive(Debug, Clone)]
pub struct Meter {
    bits: u32,
    sum_length: u64,
    steps: u64,
    /// The first words of each lane.
    lanes: Vec<Vec<u64>>,
    blocks: Vec<Blocks>,
}

/// The blocks of one shape, for one fraction.
#[derive(Debug, Clone)]
struct Blocks {
    steps: u64,
    lanes: usize,
    /// The least word that rounds away, and the share of the words that do.
    threshold: u64,
    fraction: f64,
    /// For each block that is being filled, how many of its words round away.
    open: Vec<u64>,
    /// How many are full, and the sums of their squared errors and of the squares of those.
    count: f64,
    sum: f64,
    sum_of_squares: f64,
}

impl Blocks {
    fn add(&mut self, words: &[u64], step: u64) {
        for (count, words) in self.open.iter_mut().zip(words.chunks(self.lanes)) {
            *count += words.iter().filter(|&&word| word >= self.threshold).count() as u64;
        }
        if step.is_multiple_of(self.steps) {
            let expected = self.steps as f64 * self.lanes as f64 * self.fraction;
            for count in &mut self.open {
                let error = std::mem::take(count) as f64 - expected;
                let square = error * error / (expected * (1.0 - self.fraction));
                self.count += 1.0;
                self.sum += square;
                self.sum_of_squares += square * square;
            }
        }
    }

    fn factor(&self) -> f64 {
        self.sum / self.count
    }

    /// By what the measured factor exceeds the true one with probability `rate`.
    fn luck(&self, rate: f64) -> f64 {
        let spread = self.sum_of_squares / self.count / self.factor().powi(2) - 1.0;
        let freedom = self.count * 2.0 / spread.max(2.0);
        let squares = ChiSquared::new(freedom).expect("there is a block");
        // Bisection, since the upper tail keeps its precision where one less the rate would not.
        let (mut low, mut high) = (0.0, 2000.0 + 2.0 * freedom);
        for _ in 0..60 {
            let middle = (low + high) / 2.0;
            *(if squares.sf(middle) > rate { &mut low } else { &mut high }) = middle;
        }
        high / freedom
    }
}

impl Meter {
    /// The usual length of a long sum.
    pub const SUM_LENGTH: u64 = 4096;

    /// For words of 1 to 64 `bits` in at least one lane, and sums of `sum_length` steps.
    ///
    /// # Panics
    /// If one of those is out of range.
    pub fn new(bits: u32, lanes: usize, sum_length: u64) -> Self {
        assert!((1..=u64::BITS).contains(&bits) && lanes > 0 && sum_length > 0);
        let short = SHORT_SUM.min(sum_length);
        let mut shapes =
            vec![(short, 1), (sum_length, 1), (1, lanes), (short, lanes), (sum_length, lanes)];
        shapes.order_by(Ord::cmp);
        shapes.dedup();
        // One word alone is no sum.
        shapes.retain(|&shape| shape != (1, 1) || sum_length == 1);

        // A word of under 6 bits cannot tell each fraction from the one below it.
        let size = 1u128 << bits;
        let mut counts =
            FRACTIONS.map(|fraction| (u128::from(fraction) * size / 64).max(1)).to_vec();
        counts.dedup();
        let mut blocks = Vec::new();
        for (away, &(steps, width)) in
            counts.iter().flat_map(|away| shapes.iter().map(move |shape| (away, shape)))
        {
            blocks.push(Blocks {
                steps,
                lanes: width,
                threshold: (size - away) as u64,
                fraction: *away as f64 / size as f64,
                open: vec![0; lanes / width],
                count: 0.0,
                sum: 0.0,
                sum_of_squares: 0.0,
            });
        }
        Self { bits, sum_length, steps: 0, lanes: vec![Vec::new(); lanes], blocks }
    }

    /// Takes the next step: a word for each lane.
    ///
    /// # Panics
    /// If there are more or fewer.
    pub fn step(&mut self, words: &[u64]) {
        assert_eq!(words.len(), self.lanes.len());
        self.steps += 1;
        self.blocks.iter_mut().for_each(|blocks| blocks.add(words, self.steps));
        if self.lanes[0].len() * words.len() < MAX_WORDS_KEPT {
            self.lanes.iter_mut().zip(words).for_each(|(lane, &word)| lane.push(word));
        }
    }

    /// The verdict. A generator whose factor is at most 4 fails with about the probability
    /// `false_alarm`, or less.
    pub fn finish(&self, false_alarm: f64) -> Harm {
        let rate = false_alarm / self.blocks.len() as f64;
        let mut measures = Vec::new();
        for blocks in self.blocks.iter().filter(|blocks| blocks.count > 0.0) {
            let (factor, luck) = (blocks.factor(), blocks.luck(rate));
            let Blocks { steps, lanes, fraction, .. } = *blocks;
            let (at_least, limit) = (factor / luck, MAX_FACTOR * luck);
            measures.push(Measure { steps, lanes, fraction, factor, at_least, limit });
        }
        let is_harmful = measures.iter().any(|measure| measure.at_least > MAX_FACTOR);
        // After a failure, the factor to name is one that is sure to be too great.
        let counted =
            measures.iter().filter(|measure| !is_harmful || measure.at_least > MAX_FACTOR);
        let worst = counted.max_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
        let needed = self.sum_length.saturating_mul(MIN_SUMS);
        Harm {
            passed: !is_harmful && self.steps >= needed,
            steps_needed: (!is_harmful && self.steps < needed).then_some(needed),
            factor: worst.as_ref().map(|measure| measure.factor),
            bits: self.bits,
            lanes: self.lanes.len(),
            steps: self.steps,
            false_alarm,
            causes: causes(self.bits, &self.lanes),
            worst,
            measures,
        }
    }
}

/// The factor for one fraction and one shape of block.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measure {
    /// The steps of a block.
    pub steps: u64,
    /// Its lanes.
    pub lanes: usize,
    /// The fraction of a last place that each of its words rounds.
    pub fraction: f64,
    /// The mean squared error of a block's sum, against that of ideal words.
    pub factor: f64,
    /// The lower confidence bound on that.
    pub at_least: f64,
    /// The measured factor above which that bound is over 4.
    pub limit: f64,
}

/// What a generator's words do to a long sum.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Harm {
    /// Whether there were enough steps, and no factor is surely above 4.
    pub passed: bool,
    /// If there were too few steps to tell, how many it takes.
    pub steps_needed: Option<u64>,
    /// The factor of the worst measure.
    pub factor: Option<f64>,
    /// The width of a word.
    pub bits: u32,
    /// How many words a step has.
    pub lanes: usize,
    /// How many steps there were.
    pub steps: u64,
    /// About the greatest chance that a harmless generator fails.
    pub false_alarm: f64,
    /// The flaws that the words show, harmful or not, each as a clause.
    pub causes: Vec<String>,
    /// The measure with the greatest factor; after a failure, of those that fail.
    pub worst: Option<Measure>,
    /// Each measure for which there was a whole block.
    pub measures: Vec<Measure>,
}

impl Harm {
    /// Whether some factor is surely above 4.
    pub fn is_harmful(&self) -> bool {
        !self.passed && self.steps_needed.is_none()
    }

    /// The report, less the word for its verdict.
    pub fn summary(&self) -> String {
        let Self { bits, lanes, steps, false_alarm, .. } = self;
        let Some(worst) = self.worst.as_ref().filter(|_| self.steps_needed.is_none()) else {
            let needed = self.steps_needed.unwrap_or_default();
            return format!(
                "the log is too short to tell the harm: it has {steps} steps, and it takes {needed}\n"
            );
        };
        let factor = figure(worst.factor);
        let mut lines =
            vec![format!("a long sum's mean squared error is {factor} times that of ideal words")];
        let label = if self.passed { "Too little harm to fail" } else { "Cause" };
        lines.extend(self.causes.iter().map(|cause| format!("{label}: {cause}.")));
        if !self.passed && self.causes.is_empty() {
            lines.push("No known cause fits.".to_owned());
        }
        let of_lanes =
            if worst.lanes > 1 { format!("all {lanes} lanes") } else { "one lane".to_owned() };
        let over =
            if worst.steps > 1 { format!("{} steps", worst.steps) } else { "one step".to_owned() };
        lines.push(format!(
            "The worst sum is over {over} of {of_lanes}, with terms of {} ulp.",
            worst.fraction
        ));
        let limit = self.measures.iter().map(|measure| measure.limit).fold(0.0, f64::max);
        lines.push(match self.passed {
            true => format!(
                "A factor from 4 to {} could have passed; more steps narrow that.",
                figure(limit)
            ),
            false => format!(
                "Its factor is surely at least {}, and the limit is 4.",
                figure(worst.at_least)
            ),
        });
        let width = if *lanes > 1 { format!("{lanes} words") } else { "one word".to_owned() };
        lines.push(format!(
            "{steps} steps of {width} of {bits} bits, false-alarm rate {false_alarm:e}"
        ));
        lines.join("\n") + "\n"
    }
}

fn figure(factor: f64) -> String {
    format!("{factor:.*}", if factor < 10.0 { 2 } else { usize::from(factor < 100.0) })
}

impl fmt::Display for Harm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match (self.passed, self.is_harmful()) {
            (true, _) => "PASS: ",
            (_, true) => "FAIL: ",
            _ => "",
        };
        write!(f, "{verdict}{}", self.summary())
    }
}
