//! Gradient descent on the Rosenbrock function, with the iterate kept in a narrow format.

use serde::Serialize;

use super::{mean::Mean, plan::Plan};
use crate::{Arithmetic, Error, Operation, Rounding, error::require, input::require_held};

/// f = (1 − x₁)² + 100·(x₂ − x₁²)², whose minimum is f(1, 1) = 0.
pub fn rosenbrock([x1, x2]: [f64; 2]) -> f64 {
    let (along, across) = (1.0 - x1, x2 - x1 * x1);
    along * along + 100.0 * across * across
}

fn gradient([x1, x2]: [f64; 2]) -> [f64; 2] {
    let across = x2 - x1 * x1;
    [-2.0 * (1.0 - x1) - 400.0 * x1 * across, 200.0 * across]
}

/// The study of gradient descent on [`rosenbrock`].
///
/// The gradient g is computed in binary64 and rounded to nearest in the format. The rounding under
/// study acts only on the update x − rate·g, once; rate·g is a binary64 product.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Descent {
    /// The format and its options. Each of the plan's roundings replaces its own.
    pub arithmetic: Arithmetic,
    /// The first iterate.
    pub start: [f64; 2],
    /// How many steps: by default 5,000.
    pub steps: u64,
    /// The learning rate: by default 0.001.
    pub rate: f64,
    /// The roundings, the runs and the seed.
    pub plan: Plan,
}

/// The course of f under one rounding.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DescentCurve {
    /// The rounding, or `None` for the same descent in binary64 throughout.
    pub rounding: Option<Rounding>,
    /// From step 0 to the last.
    pub points: Vec<DescentPoint>,
}

impl DescentCurve {
    /// The point after the last step.
    pub fn last(&self) -> &DescentPoint {
        self.points.last().expect("a curve starts with step 0")
    }
}

/// The runs after `step` steps.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DescentPoint {
    /// How many steps have been taken.
    pub step: u64,
    /// The mean of f; infinite if a run has diverged.
    pub f: f64,
    /// The standard error of that mean.
    pub standard_error: f64,
}

impl Descent {
    /// The paper's study from `start`, with the default [`Plan`].
    pub fn new(arithmetic: Arithmetic, start: [f64; 2]) -> Self {
        Self { arithmetic, start, steps: 5000, rate: 0.001, plan: Plan::default() }
    }

    /// The curve of binary64, then one for each rounding. `progress` is called after each run.
    pub fn run(&self, progress: impl Fn() + Sync) -> Result<Vec<DescentCurve>, Error> {
        self.check()?;
        let stops: Vec<u64> = [0].into_iter().chain(self.plan.stops(self.steps)).collect();
        let binary64 = self.in_binary64(&stops);
        let mut means = vec![vec![Mean::default(); stops.len()]; 1 + self.plan.roundings.len()];
        let gather = |run: Vec<Vec<f64>>| {
            for (means, values) in means.iter_mut().zip([&binary64].into_iter().chain(&run)) {
                means.iter_mut().zip(values).for_each(|(mean, &value)| mean.push(value));
            }
        };
        self.plan.repeat(|run| self.one_run(run, &stops), &progress, gather);

        let roundings = [None].into_iter().chain(self.plan.roundings.iter().copied().map(Some));
        let point = |(&step, mean): (&u64, Mean)| DescentPoint {
            step,
            f: mean.mean,
            standard_error: mean.standard_error(),
        };
        let curves = roundings.zip(means).map(|(rounding, means)| DescentCurve {
            rounding,
            points: stops.iter().zip(means).map(point).collect(),
        });
        Ok(curves.collect())
    }

    fn check(&self) -> Result<(), Error> {
        self.plan.check()?;
        require!(self.steps > 0, "steps is 0, so there is nothing to round; choose 1 or more");
        require!(
            self.rate > 0.0 && self.rate.is_finite(),
            "the rate is {}; choose a number above 0, such as 0.001",
            self.rate
        );
        self.start.iter().try_for_each(|&x| require_held(&self.arithmetic, x))
    }

    fn in_binary64(&self, stops: &[u64]) -> Vec<f64> {
        let (mut x, mut done) = (self.start, 0);
        let values = stops.iter().map(|&stop| {
            for _ in std::mem::replace(&mut done, stop)..stop {
                let g = gradient(x);
                x = [x[0] - self.rate * g[0], x[1] - self.rate * g[1]];
            }
            rosenbrock(x)
        });
        values.collect()
    }

    /// For each rounding, f at each stop.
    fn one_run(&self, run: u64, stops: &[u64]) -> Vec<Vec<f64>> {
        let [_, words] = self.plan.generators(run);
        let descend = |&rounding| {
            let (arithmetic, mut rng) = (self.arithmetic.with_rounding(rounding), words.clone());
            let mut x = self.start.map(|x| arithmetic.nearest(x).code);
            let (mut updates, mut done) = (self.updates(x), 0);
            let values = stops.iter().map(|&stop| {
                for _ in std::mem::replace(&mut done, stop)..stop {
                    let next = updates.map(|update| arithmetic.apply(update, &mut rng).code);
                    // Most updates are far below a last place and leave x where it was.
                    if next != x {
                        (x, updates) = (next, self.updates(next));
                    }
                }
                rosenbrock(x.map(|code| arithmetic.value(code)))
            });
            values.collect()
        };
        self.plan.roundings.iter().map(descend).collect()
    }

    fn updates(&self, x: [u32; 2]) -> [Operation; 2] {
        let arithmetic = &self.arithmetic;
        let g = gradient(x.map(|code| arithmetic.value(code)));
        let g = g.map(|g| arithmetic.value(arithmetic.nearest(g).code));
        [0, 1].map(|axis| Operation::Update(x[axis], -self.rate * g[axis]))
    }
}
