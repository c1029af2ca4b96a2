//! Tests that a draw says nothing of later ones, nor more of the other lanes than the wiring does.
//!
//! A draw's residual is 1 − q if it rounded away and −q if not. Each test sums the products of the
//! residuals of two lanes, some lines apart. For a right converter that sum S is a martingale with
//! steps of at most 1, so with V the sum of the steps' variances, exp(λS − (e^|λ| − 1 − |λ|)·V) has
//! mean at most 1 (Freedman, 1975). Markov's inequality makes that a p-value, which holds for any
//! length of log and any mix of inputs.

use std::{f64::consts::LN_10, ops::RangeInclusive};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sr_lists::Order;
use sr_spec::Spec;

use super::{
    finding::Finding,
    joint::{both_away, share_bits},
    sequence::Lane,
};

/// The most lines by which two compared draws lie apart.
pub(super) const MAX_LAG: usize = 64;
/// With more lanes than this, the pairs are too many to try at every lag.
const MAX_LANES_AT_EVERY_LAG: usize = 8;
/// The powers of two tried for |λ|.
const LAMBDAS: RangeInclusive<i32> = -12..=2;
/// Of lanes that share bits, a product less its mean is at most 1¼.
const SCALE: f64 = 0.8;
/// From this [share](Test::share) on, two draws are said to have the same word.
const SAME_WORD: f64 = 0.93;

/// An earlier lane, a later one, and how many lines lie between their draws; with S and V.
#[derive(Debug, Clone, Copy, Default)]
struct Test {
    lanes: [usize; 2],
    lag: usize,
    sum: f64,
    variance: f64,
    /// Over the windows in which S stands out: S, and its mean if the two draws had the same word.
    shown: f64,
    if_same_word: f64,
}

impl Test {
    /// Near 1 if the two draws have the same word, and near 0 if they have nothing in common.
    fn share(&self) -> f64 {
        if self.if_same_word > 0.0 { self.shown / self.if_same_word } else { 0.0 }
    }

    fn add_independent(&mut self, earlier: &Lane, later: &Lane) {
        let sum = dot(&earlier.residuals, &later.residuals[self.lag..]);
        let variance = dot(&earlier.squares, &later.variances[self.lag..]);
        self.sum += sum;
        self.variance += variance;
        if sum * sum > 16.0 * variance {
            let pairs = earlier.q.iter().zip(&later.q[self.lag..]);
            self.if_same_word += pairs.map(|(p, q)| p.min(*q) - p * q).sum::<f64>();
            self.shown += sum;
        }
    }

    fn ln_p(&self) -> f64 {
        let evidence =
            |lambda: f64| lambda * self.sum.abs() - (lambda.exp_m1() - lambda) * self.variance;
        let best = LAMBDAS.map(|power| evidence(2f64.powi(power))).fold(0.0, f64::max);
        (2.0 * LAMBDAS.count() as f64).ln() - best
    }

    /// Lanes that share bits are correlated by design, so each product is taken less its mean.
    fn add_shared(&mut self, spec: &Spec, first: &Lane, second: &Lane) {
        let mut known = FxHashMap::default();
        for (row, (&p, &q)) in first.q.iter().zip(&second.q).enumerate() {
            if p > 0.0 && q > 0.0 {
                let work_out = || moments(both_away(spec, self.lanes, [p, q]), p, q);
                let (mean, variance) =
                    *known.entry([p, q].map(f64::to_bits)).or_insert_with(work_out);
                let product = f64::from(first.residuals[row]) * f64::from(second.residuals[row]);
                self.sum += SCALE * (product - mean);
                self.variance += SCALE * SCALE * variance;
            }
        }
    }
}

/// The tests, on the draws so far.
pub(super) struct Correlations(Vec<Test>);

impl Correlations {
    pub fn new(lanes: usize) -> Self {
        let mut tests = Vec::new();
        for (first, second) in (0..lanes * lanes).map(|pair| (pair / lanes, pair % lanes)) {
            let least_lag = usize::from(first >= second);
            let max_lag =
                if first == second || lanes <= MAX_LANES_AT_EVERY_LAG { MAX_LAG } else { 1 };
            let test = |lag| Test { lanes: [first, second], lag, ..Test::default() };
            tests.extend((least_lag..=max_lag).map(test));
        }
        Self(tests)
    }

    /// Takes the draws of some successive lines.
    pub fn add(&mut self, spec: &Spec, lanes: &[Lane]) {
        self.0.par_iter_mut().for_each(|test| {
            let [earlier, later] = test.lanes.map(|lane| &lanes[lane]);
            if test.lag == 0 && share_bits(spec, test.lanes) {
                test.add_shared(spec, earlier, later);
            } else if test.lag < later.q.len() {
                test.add_independent(earlier, later);
            }
        });
    }

    /// How many of the tests have had any draws.
    pub fn tests(&self) -> usize {
        self.0.iter().filter(|test| test.variance > 0.0).count()
    }

    fn failed(&self, rate: f64, min_share: f64) -> Vec<&Test> {
        let ln_level = rate.ln() - (self.0.len() as f64).ln();
        // Of lanes that share bits by design, no share is known.
        let is_strong = |test: &Test| {
            test.if_same_word == 0.0 && test.lag == 0 || test.share().abs() >= min_share
        };
        self.0.iter().filter(|test| test.ln_p() < ln_level && is_strong(test)).collect()
    }

    /// Which draws have the same word, if the tests that fail show that.
    pub fn cause(&self, spec: &Spec, rate: f64) -> Option<String> {
        let failed = self.failed(rate, 0.0);
        let same = failed.iter().filter(|test| test.share() > SAME_WORD);
        let (lanes, in_one_line) =
            (spec.lane_count(), same.clone().filter(|test| test.lag == 0).count());

        // If g successive draws share each word, so do all but one in g of the pairs 1 line apart.
        let of_lane_0 = |lag| failed.iter().find(|test| (test.lanes, test.lag) == ([0, 0], lag));
        let group = (1..=MAX_LAG)
            .find(|&lag| of_lane_0(lag).is_none_or(|test| test.share() < 0.25 / lag as f64));
        if let Some((group, next)) = group.zip(of_lane_0(1))
            && group > 1
            && ((1.0 - next.share()) * group as f64 - 1.0).abs() < 0.25
        {
            return Some(format!("about {group} successive draws share each random word"));
        }
        let Test { lanes: [first, second], lag, .. } =
            same.min_by_key(|test| (test.lag, test.lanes))?;
        Some(match (lag, in_one_line) {
            (0, 1) => format!("lanes {first} and {second} share one random word"),
            (0, pairs) if 2 * pairs == lanes * (lanes - 1) => {
                "all lanes share one random word".to_owned()
            }
            (0, pairs) => format!(
                "lanes {first} and {second} share one random word, as do {} more pairs",
                pairs - 1
            ),
            (1, _) if first == second => "successive draws share a random word".to_owned(),
            _ if first == second => format!("the noise repeats, with a period of {lag} lines"),
            (1, _) => {
                format!("lane {second} has the random word that lane {first} had a line before")
            }
            _ => format!(
                "lane {second} has the random word that lane {first} had {lag} lines before"
            ),
        })
    }

    /// The tests that fail, the most surely first, less those whose share is below `min_share`.
    pub fn findings(&self, spec: &Spec, rate: f64, min_share: f64) -> Vec<Finding> {
        let mut failed = self.failed(rate, min_share);
        failed.order_by(|a, b| a.ln_p().total_cmp(&b.ln_p()));
        let finding = |test: &Test| Finding::Correlation {
            lanes: (spec.lane_count() > 1).then_some(test.lanes),
            lag: test.lag,
            agree: test.sum > 0.0,
            log10_p: test.ln_p() / LN_10,
        };
        failed.into_iter().map(finding).collect()
    }
}

/// As far as the shorter goes. Sixteen sums side by side let the compiler use vector registers.
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let len = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..len].as_chunks::<16>(), b[..len].as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|index| sums[index] + a[index] * b[index]);
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).map(f64::from).sum()
}

/// The mean and variance of the product of the residuals of two draws, from the chances that `both`
/// round away and that each does.
fn moments(both: f64, p: f64, q: f64) -> (f64, f64) {
    let mean = both - p * q;
    let cases = [
        (both, (1.0 - p) * (1.0 - q)),
        (p - both, (p - 1.0) * q),
        (q - both, p * (q - 1.0)),
        (1.0 - p - q + both, p * q),
    ];
    (mean, cases.iter().map(|(chance, product)| chance * (product - mean).powi(2)).sum())
}
