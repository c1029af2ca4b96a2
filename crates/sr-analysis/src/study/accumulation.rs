//! The error of a long sum or inner product, against its length.

use rand_chacha::ChaCha8Rng;
use serde::Serialize;
use sr_spec::Flags;

use super::{
    mean::{Estimate, Mean},
    plan::Plan,
    terms::{ExactSum, Terms},
};
use crate::{
    Arithmetic, Bounds, Error, Operation, Reduction, Rounded, Rounding,
    bounds::require_probability, error::require,
};

/// The study of a sum or an inner product.
///
/// ```
/// use sr_analysis::{Arithmetic, Reduction, Rounding, study::{Accumulation, Terms}};
///
/// let fp16 = Arithmetic::new("fp16".parse()?, Rounding::NEAREST);
/// let terms = Terms::Uniform { n: 6000, low: 0.0, high: 1.0 };
/// let mut study = Accumulation::new(Reduction::Sum, fp16, terms);
/// study.plan.roundings = vec![Rounding::NEAREST, Rounding::sr(7)?];
/// study.plan.runs = 10;
/// let curves = study.run(|| ())?;
/// assert!(curves[0].last().error > 10.0 * curves[1].last().error);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Accumulation {
    /// What is computed.
    pub reduction: Reduction,
    /// The format and its options. Each of the plan's roundings replaces its own.
    pub arithmetic: Arithmetic,
    /// The data.
    pub terms: Terms,
    /// λ, the probability with which a bound may fail: by default 0.1.
    pub lambda: f64,
    /// The roundings, the runs and the seed.
    pub plan: Plan,
}

/// The errors under one rounding.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ErrorCurve {
    /// The rounding.
    pub rounding: Rounding,
    /// By rising n. A length at which the exact result is zero in every run has no point.
    pub points: Vec<ErrorPoint>,
}

impl ErrorCurve {
    /// The point at the full length.
    pub fn last(&self) -> &ErrorPoint {
        self.points.last().expect("a study fails unless the full length has a point")
    }
}

/// The runs after `n` terms. Those whose exact result is zero there are left out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ErrorPoint {
    /// How many terms have been added.
    pub n: u64,
    /// How many runs count.
    pub runs: u64,
    /// The mean of |computed − exact| / |exact|; infinite if a result is not finite.
    pub error: f64,
    /// The standard error of that mean.
    pub standard_error: f64,
    /// The mean of (computed − exact) / exact, which estimates the bias.
    pub signed_error: f64,
    /// The mean condition number κ.
    pub kappa: f64,
    /// The bounds at that κ, for a rounding that they cover.
    #[serde(flatten)]
    pub bounds: Option<Bounds>,
    /// The share of runs whose error is above the Azuma–Hoeffding bound at their own κ.
    pub over_azuma_hoeffding: Option<f64>,
    /// The same for the Chebyshev bound.
    pub over_chebyshev: Option<f64>,
    /// The share of runs that have overflowed, where the bounds do not apply.
    pub overflowed: f64,
    /// The standard error of `signed_error`.
    #[serde(skip)]
    pub signed_standard_error: f64,
    /// By how much the signed error exceeds that of the study's last rounding. They share their
    /// random bits, so the difference has far less noise than either.
    #[serde(skip)]
    pub(crate) excess_bias: Estimate,
}

/// Is told of some more terms that are added, and whether they end a run.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, bool) + Sync);
/// The terms between two reports of progress.
const PROGRESS_TERMS: u64 = 1 << 14;

/// The [`Progress`] that calls `progress` only at the end of a run.
pub(crate) fn after_each_run(progress: impl Fn() + Sync) -> impl Fn(u64, bool) + Sync {
    move |_, is_last| {
        if is_last {
            progress()
        }
    }
}

/// One run under one rounding.
struct Accumulator {
    arithmetic: Arithmetic,
    rng: ChaCha8Rng,
    /// The words of a user's generator, which stand in for `rng`.
    given: Option<std::vec::IntoIter<u64>>,
    code: u32,
    flags: Flags,
}

impl Accumulator {
    #[inline(always)]
    fn apply(&mut self, operation: Operation) -> u32 {
        let rounded = match self.given.as_mut().and_then(Iterator::next) {
            None => self.arithmetic.apply(operation, &mut self.rng),
            Some(word) => self.apply_with_word(operation, word),
        };
        self.flags |= rounded.flags;
        rounded.code
    }

    #[cold]
    fn apply_with_word(&self, operation: Operation, word: u64) -> Rounded {
        self.arithmetic.apply_with_word(operation, word).expect("the words have the rounding's r")
    }
}

/// One run at one length, under one rounding.
struct Sample {
    signed_error: f64,
    kappa: f64,
    overflowed: bool,
}

/// The samples of one length and one rounding.
#[derive(Default)]
struct Tally {
    /// At κ = 1.
    bounds: Option<Bounds>,
    error: Mean,
    signed_error: Mean,
    excess_bias: Mean,
    kappa: Mean,
    over: [u64; 2],
    overflowed: u64,
}

impl Tally {
    fn push(&mut self, sample: &Sample, last: &Sample) {
        let error = sample.signed_error.abs();
        self.error.push(error);
        self.signed_error.push(sample.signed_error);
        self.excess_bias.push(sample.signed_error - last.signed_error);
        self.kappa.push(sample.kappa);
        self.overflowed += u64::from(sample.overflowed);
        let bounds =
            self.bounds.iter().flat_map(|bounds| [bounds.azuma_hoeffding, bounds.chebyshev]);
        for (over, bound) in self.over.iter_mut().zip(bounds) {
            *over += u64::from(error.is_nan() || error > sample.kappa * bound.value());
        }
    }
}

impl Accumulation {
    /// The study with the default [`Plan`].
    pub fn new(reduction: Reduction, arithmetic: Arithmetic, terms: Terms) -> Self {
        Self { reduction, arithmetic, terms, lambda: 0.1, plan: Plan::default() }
    }

    /// A curve for each rounding of the plan. `progress` is called after each run.
    pub fn run(&self, progress: impl Fn() + Sync) -> Result<Vec<ErrorCurve>, Error> {
        self.run_on(&|_| None, &after_each_run(progress))
    }

    /// As [`run`](Self::run). If `words` gives any for a run, the plan's first rounding takes them.
    pub(crate) fn run_on(
        &self,
        words: &(dyn Fn(u64) -> Option<Vec<u64>> + Sync),
        progress: Progress<'_>,
    ) -> Result<Vec<ErrorCurve>, Error> {
        self.plan.check()?;
        require_probability(self.lambda)?;
        self.terms.check(self.reduction, &self.arithmetic)?;

        let stops = self.plan.stops(self.terms.count());
        let tally =
            |n, rounding| Tally { bounds: self.bounds(n, rounding, 1.0), ..Tally::default() };
        let mut tallies: Vec<Vec<Tally>> = (stops.iter())
            .map(|&n| self.plan.roundings.iter().map(|&rounding| tally(n, rounding)).collect())
            .collect();
        let gather = |run: Vec<Vec<Sample>>| {
            for (tallies, samples) in tallies.iter_mut().zip(&run) {
                for (tally, sample) in tallies.iter_mut().zip(samples) {
                    tally.push(sample, &samples[samples.len() - 1]);
                }
            }
        };
        let end_of_run = || progress(self.terms.count() % PROGRESS_TERMS, true);
        self.plan.repeat(
            |run| self.one_run(run, &stops, words(run), progress),
            &end_of_run,
            gather,
        );
        require!(
            tallies[stops.len() - 1][0].error.count > 0.0,
            "the exact {} is zero once the values are in {}, so it has no relative error; choose \
             terms that neither cancel nor round to zero",
            self.reduction,
            self.arithmetic.format()
        );

        let curves = self.plan.roundings.iter().enumerate().map(|(index, &rounding)| {
            let at_stops = stops.iter().zip(tallies.iter().map(|tallies| &tallies[index]));
            let counted = at_stops.filter(|(_, tally)| tally.error.count > 0.0);
            let points = counted.map(|(&n, tally)| self.point(n, rounding, tally)).collect();
            ErrorCurve { rounding, points }
        });
        Ok(curves.collect())
    }

    /// For each stop, a sample for each rounding; none where the exact result is zero.
    fn one_run(
        &self,
        run: u64,
        stops: &[u64],
        given: Option<Vec<u64>>,
        progress: Progress<'_>,
    ) -> Vec<Vec<Sample>> {
        let [mut data, words] = self.plan.generators(run);
        let start = |&rounding| Accumulator {
            arithmetic: self.arithmetic.with_rounding(rounding),
            rng: words.clone(),
            given: None,
            code: 0,
            flags: Flags::empty(),
        };
        let mut accumulators: Vec<_> = self.plan.roundings.iter().map(start).collect();
        accumulators[0].given = given.map(Vec::into_iter);
        let (mut exact, mut absolute, mut done) = (ExactSum::default(), 0.0, 0);
        let samples = stops.iter().map(|&stop| {
            for index in std::mem::replace(&mut done, stop)..stop {
                let term = self.add_term(index, &mut data, &mut accumulators);
                exact.add(term);
                absolute += term.abs();
                if (index + 1) % PROGRESS_TERMS == 0 {
                    progress(PROGRESS_TERMS, false);
                }
            }
            let total = exact.value();
            let sample = |sum: &Accumulator| Sample {
                signed_error: exact.distance_to(sum.arithmetic.value(sum.code)) / total,
                kappa: f64::max(absolute / total.abs(), 1.0),
                overflowed: sum.flags.contains(Flags::OVERFLOW),
            };
            accumulators.iter().filter(|_| total != 0.0).map(sample).collect()
        });
        samples.collect()
    }

    /// Adds one term to each accumulator, and returns its exact value.
    fn add_term(&self, index: u64, data: &mut ChaCha8Rng, accumulators: &mut [Accumulator]) -> f64 {
        let mut factor = |which| self.arithmetic.nearest(self.terms.value(index, which, data)).code;
        let (a, b) = (factor(0), (self.reduction == Reduction::Dot).then(|| factor(1)));
        for accumulator in accumulators {
            let term = match b {
                Some(b) => accumulator.apply(Operation::Mul(a, b)),
                None => a,
            };
            accumulator.code = accumulator.apply(Operation::Add(accumulator.code, term));
        }
        // Two significands of at most 24 bits multiply exactly in binary64.
        self.arithmetic.value(a) * b.map_or(1.0, |b| self.arithmetic.value(b))
    }

    fn bounds(&self, n: u64, rounding: Rounding, kappa: f64) -> Option<Bounds> {
        Bounds::new(self.reduction, n, self.arithmetic.format(), rounding, self.lambda, kappa).ok()
    }

    fn point(&self, n: u64, rounding: Rounding, tally: &Tally) -> ErrorPoint {
        let share = |count: u64| count as f64 / tally.error.count;
        let [over_azuma_hoeffding, over_chebyshev] =
            tally.over.map(|count| tally.bounds.map(|_| share(count)));
        ErrorPoint {
            n,
            runs: tally.error.count as u64,
            error: tally.error.mean,
            standard_error: tally.error.standard_error(),
            signed_error: tally.signed_error.mean,
            kappa: tally.kappa.mean,
            bounds: self.bounds(n, rounding, tally.kappa.mean),
            over_azuma_hoeffding,
            over_chebyshev,
            overflowed: share(tally.overflowed),
            signed_standard_error: tally.signed_error.standard_error(),
            excess_bias: tally.excess_bias.estimate(),
        }
    }
}
