//! Tests that a draw says nothing of later ones, nor more of the other lanes than the wiring does.
//!
//! A draw's residual is 1 − q if it rounded away and −q if not. Each test sums the products of the
//! residuals of two lanes, some lines apart. For a right converter that sum S is a martingale with
//! steps of at most 1, so with V the sum of the steps' variances, exp(λS − (e^|λ| − 1 − |λ|)·V) has
//! mean at most 1 (Freedman, 1975). Markov's inequality makes that a p-value, which holds for any
//! length of log and any mix of inputs.

use std::{collections::HashMap, f64::consts::LN_10, ops::RangeInclusive};

use rayon::prelude::*;
use sr_ref::Reference;
use sr_spec::Spec;

use super::{Finding, joint::both_away, tally::Chance};
use crate::capture::{Capture, Line, Operands};

/// The most lines by which two compared draws lie apart.
const MOST_LAG: usize = 64;
/// The powers of two tried for |λ|.
const LAMBDAS: RangeInclusive<i32> = -12..=2;
/// Draws with less variance than this say little and are most of a probe log, so the tests between
/// lines skip them.
const LEAST_VARIANCE: f32 = 1.0 / 64.0;
/// Within a line, a product less its mean is at most 1¼.
const SCALE: f64 = 0.8;

/// A draw's residual and variance; both are zero if the result is fixed.
#[derive(Debug, Clone, Copy, Default)]
struct Residual {
    value: f32,
    variance: f32,
}

/// S and V.
#[derive(Debug, Clone, Copy, Default)]
struct Sum {
    value: f64,
    variance: f64,
}

impl Sum {
    fn ln_p(self) -> f64 {
        let lambdas = LAMBDAS.map(|power| 2f64.powi(power));
        let evidence = lambdas.map(|it| it * self.value.abs() - (it.exp_m1() - it) * self.variance);
        (2.0 * LAMBDAS.count() as f64).ln() - evidence.fold(0.0, f64::max)
    }
}

/// The tests that fail, the most surely first, and how many were made. Every line must be possible.
pub(super) fn findings(log: &Capture, spec: &Spec, rate: f64) -> (Vec<Finding>, usize) {
    let reference = Reference::new(spec);
    let lanes = spec.lane_count();
    let residuals: Vec<_> = (0..lanes).map(|lane| residuals(log, &reference, lane)).collect();
    let streams = streams(log, &residuals);

    let pairs = (0..lanes).flat_map(|first| (0..lanes).map(move |second| [first, second]));
    let tests = pairs.flat_map(|pair| (0..=MOST_LAG).map(move |lag| (pair, lag)));
    let tests: Vec<_> = tests.filter(|&([first, second], lag)| lag > 0 || first < second).collect();
    let sum = |&(pair, lag): &([usize; 2], usize)| match lag {
        0 => within_lines(log, &reference, pair, &residuals),
        _ => between_lines(&streams[pair[0]], &streams[pair[1]], lag),
    };
    let sums: Vec<Sum> = tests.par_iter().map(sum).collect();

    let ln_level = rate.ln() - (tests.len() as f64).ln();
    let mut failed: Vec<_> = sums.iter().zip(&tests).filter(|it| it.0.ln_p() < ln_level).collect();
    failed.sort_by(|a, b| a.0.ln_p().total_cmp(&b.0.ln_p()));
    let findings = failed.into_iter().map(|(sum, &(pair, lag))| Finding::Correlation {
        lanes: (lanes > 1).then_some(pair),
        lag,
        agree: sum.value > 0.0,
        log10_p: sum.ln_p() / LN_10,
    });
    (findings.collect(), sums.iter().filter(|sum| sum.variance > 0.0).count())
}

/// One lane's residual in each distinct line.
fn residuals(log: &Capture, reference: &Reference, lane: usize) -> Vec<Residual> {
    let spec = reference.spec();
    let residual = |line: &Line| {
        let chance = Chance::new(&line.response(reference, spec, lane));
        if !chance.is_random() {
            return Residual::default();
        }
        let away = f64::from(line.has_result(spec, lane, chance.away));
        Residual { value: (away - chance.q) as f32, variance: (chance.q * (1.0 - chance.q)) as f32 }
    };
    log.lines.iter().map(residual).collect()
}

/// Each lane's residuals in the order of the log. A stretch with nothing to say is cut to the
/// greatest lag, which changes no sum.
fn streams(log: &Capture, residuals: &[Vec<Residual>]) -> Vec<Vec<Residual>> {
    let mut streams = vec![Vec::new(); residuals.len()];
    let mut quiet = 0;
    for &index in &log.order {
        let telling = |lane: &[Residual]| {
            Some(lane[index as usize]).filter(|it| it.variance >= LEAST_VARIANCE)
        };
        quiet = if residuals.iter().any(|lane| telling(lane).is_some()) { 0 } else { quiet + 1 };
        if quiet <= MOST_LAG {
            for (stream, lane) in streams.iter_mut().zip(residuals) {
                stream.push(telling(lane).unwrap_or_default());
            }
        }
    }
    streams
}

fn between_lines(earlier: &[Residual], later: &[Residual], lag: usize) -> Sum {
    let mut sum = Sum::default();
    for (earlier, later) in earlier.iter().zip(later.get(lag..).unwrap_or_default()) {
        sum.value += f64::from(earlier.value * later.value);
        sum.variance += f64::from(earlier.value * earlier.value * later.variance);
    }
    sum
}

/// Each product is taken less the mean that the wiring gives it.
fn within_lines(
    log: &Capture,
    reference: &Reference,
    [a, b]: [usize; 2],
    residuals: &[Vec<Residual>],
) -> Sum {
    let mut known = HashMap::new();
    let mut sum = Sum::default();
    for (index, (line, &count)) in log.lines.iter().zip(&log.counts).enumerate() {
        let (first, second) = (residuals[a][index], residuals[b][index]);
        if first.variance > 0.0 && second.variance > 0.0 {
            let inputs = [a, b].map(|lane| (lane, line.operands(reference.spec(), lane)));
            let (mean, variance) =
                *known.entry(inputs).or_insert_with(|| moments(reference, inputs));
            let product = f64::from(first.value) * f64::from(second.value);
            sum.value += count as f64 * SCALE * (product - mean);
            sum.variance += count as f64 * SCALE * SCALE * variance;
        }
    }
    sum
}

/// The mean and variance of the product of the residuals of two lanes, each with its input.
fn moments(reference: &Reference, [(a, x), (b, y)]: [(usize, Operands); 2]) -> (f64, f64) {
    let (first, second) = (reference.respond(&x.0), reference.respond(&y.0));
    let (p, q) = (first.probability(), second.probability());
    let both = both_away(reference.spec(), [(a, &first), (b, &second)]);
    let mean = both - p * q;
    let cases = [
        (both, (1.0 - p) * (1.0 - q)),
        (p - both, (p - 1.0) * q),
        (q - both, p * (q - 1.0)),
        (1.0 - p - q + both, p * q),
    ];
    (mean, cases.iter().map(|(chance, product)| chance * (product - mean).powi(2)).sum())
}
