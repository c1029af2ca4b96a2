//! The paper's experiments, on [`Arithmetic`](crate::Arithmetic).
//!
//! A study repeats a computation under several roundings. Run i depends only on the seed and i,
//! and the runs are averaged in order, so the number of threads changes no bit of a result. Within
//! a run every rounding sees the same data and the same random stream, which takes most of the
//! noise out of a comparison between two values of r.

mod accumulation;
mod descent;
mod terms;

use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};
use rayon::prelude::*;

pub use accumulation::{Accumulation, ErrorCurve, ErrorPoint};
pub use descent::{Descent, DescentCurve, DescentPoint, rosenbrock};
pub use terms::Terms;

use crate::{Error, Rounding, error::require};

/// What every study has.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The roundings to compare: by default nearest, the paper's r = 3, 6, 7, 8 and 10, and ideal SR.
    pub roundings: Vec<Rounding>,
    /// How many runs to average: by default 500.
    pub runs: u64,
    /// The seed of data and random words: by default 0.
    pub seed: u64,
    /// The most points on a curve, which are evenly spaced: by default 100.
    pub points: u64,
}

impl Default for Plan {
    fn default() -> Self {
        let limited = [3, 6, 7, 8, 10].into_iter().flat_map(Rounding::sr);
        let roundings = [Rounding::NEAREST].into_iter().chain(limited).chain([Rounding::IDEAL]);
        Self { roundings: roundings.collect(), runs: 500, seed: 0, points: 100 }
    }
}

impl Plan {
    const MOST_POINTS: u64 = 10_000;

    fn check(&self) -> Result<(), Error> {
        require!(!self.roundings.is_empty(), "there is no rounding to study; choose at least one");
        require!(self.runs > 0, "runs is 0, so there is nothing to average; choose 1 or more");
        require!(
            (1..=Self::MOST_POINTS).contains(&self.points),
            "points is {}; choose 1 to {}",
            self.points,
            Self::MOST_POINTS
        );
        Ok(())
    }

    /// The counts of steps at which a curve has a point. The last is `length`.
    fn stops(&self, length: u64) -> Vec<u64> {
        let points = u128::from(self.points.min(length));
        (1..=points).map(|point| (u128::from(length) * point / points) as u64).collect()
    }

    /// A run's generators: one for its data, one for its random words.
    fn generators(&self, run: u64) -> [ChaCha8Rng; 2] {
        [0, 1].map(|purpose| {
            let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
            rng.set_stream(run << 1 | purpose);
            rng
        })
    }

    /// Makes the runs on all threads, and hands their results to `gather` in order.
    fn repeat<T: Send>(
        &self,
        run: impl Fn(u64) -> T + Sync,
        progress: &(impl Fn() + Sync),
        mut gather: impl FnMut(T),
    ) {
        // Batches bound the memory, however many runs there are.
        let batch = 32 * rayon::current_num_threads();
        for first in (0..self.runs).step_by(batch) {
            let runs = first..self.runs.min(first.saturating_add(batch as u64));
            let results: Vec<T> = runs.into_par_iter().map(&run).inspect(|_| progress()).collect();
            results.into_iter().for_each(&mut gather);
        }
    }
}

/// A running mean and its standard error, by Welford's method.
#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Mean {
    /// One sample that is not finite makes the mean infinite.
    fn push(&mut self, sample: f64) {
        self.count += 1.0;
        if sample.is_finite() && self.mean.is_finite() {
            let step = sample - self.mean;
            self.mean += step / self.count;
            self.squares += step * (sample - self.mean);
        } else {
            (self.mean, self.squares) = (f64::INFINITY, f64::INFINITY);
        }
    }

    /// NaN if there is only one sample.
    fn standard_error(self) -> f64 {
        (self.squares / (self.count - 1.0) / self.count).sqrt()
    }
}
