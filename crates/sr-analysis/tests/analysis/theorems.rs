//! The paper's theorems hold on our arithmetic.

use num_traits::ToPrimitive;
use sr_analysis::{
    Arithmetic, Operation,
    Operation::*,
    Reduction, Rounding,
    study::{Accumulation, ErrorCurve, Terms},
};
use sr_ref::BigRational;
use sr_spec::{Format, Rule};

use crate::{oracle::exact, rng, sr};

const FP16: Format = Format::FP16;

/// Each has an inexact result between 1 and 2, where a last place is `ULP`.
const OPERATIONS: [Operation; 6] = [
    Add(0x3c01, 0x0d55),
    Sub(0x3e00, 0x0667),
    Mul(0x3d23, 0x3c9b),
    Fma(0x3d23, 0x3c9b, 0x0777),
    Div(0x4500, 0x4200),
    Sqrt(0x4000),
];
const ULP: f64 = 1.0 / 1024.0;

/// fl_{p+r} of the result: the result cut to r bits below the last place.
fn truncated(operation: Operation, bits: u32) -> f64 {
    let scale = BigRational::from_integer(2.into()).pow(10 + bits as i32);
    ((exact(FP16, operation).unwrap() * &scale).floor() / scale).to_f64().unwrap()
}

fn mean_and_variance(results: &[f64]) -> (f64, f64) {
    let count = results.len() as f64;
    let mean = results.iter().sum::<f64>() / count;
    (mean, results.iter().map(|y| (y - mean) * (y - mean)).sum::<f64>() / count)
}

#[test]
fn over_all_words_the_mean_is_the_truncated_result_and_the_variance_is_the_formula() {
    for (operation, bits) in OPERATIONS.into_iter().flat_map(|it| (1..=12).map(move |r| (it, r))) {
        let arithmetic = Arithmetic::new(FP16, sr(bits));
        let result =
            |word: u32| FP16.decode(arithmetic.apply_with_word(operation, word).unwrap().code);
        let (mean, variance) = mean_and_variance(&(0..1 << bits).map(result).collect::<Vec<_>>());
        let q = (truncated(operation, bits) / ULP).fract();
        assert_eq!(mean, truncated(operation, bits), "{operation:x?}, r = {bits}");
        assert_eq!(variance, ULP * ULP * q * (1.0 - q), "{operation:x?}, r = {bits}");
    }
}

#[test]
fn drawn_words_give_that_mean_and_variance_and_ideal_sr_has_no_bias() {
    const DRAWS: usize = 40_000;
    let mut rng = rng(4);
    for operation in OPERATIONS {
        for rounding in [sr(2), sr(5), sr(200), Rounding::IDEAL] {
            let arithmetic = Arithmetic::new(FP16, rounding);
            let draws =
                (0..DRAWS).map(|_| arithmetic.value(arithmetic.apply(operation, &mut rng).code));
            let (mean, variance) = mean_and_variance(&draws.collect::<Vec<_>>());
            let wanted = truncated(operation, rounding.bits().unwrap_or(256));
            let q = (wanted / ULP).fract();
            let four_sigma = 4.0 * (q * (1.0 - q) / DRAWS as f64).sqrt();
            assert!((mean - wanted).abs() <= four_sigma * ULP, "{operation:x?}, {rounding}");
            let variance_error = variance / (ULP * ULP) - q * (1.0 - q);
            assert!(variance_error.abs() <= four_sigma, "{operation:x?}, {rounding}");
        }
    }
}

fn study(
    reduction: Reduction,
    terms: Terms,
    lambda: f64,
    roundings: &[Rounding],
) -> Vec<ErrorCurve> {
    let mut study = Accumulation::new(reduction, Arithmetic::new(FP16, Rounding::NEAREST), terms);
    (study.lambda, study.plan.roundings) = (lambda, roundings.to_vec());
    (study.plan.runs, study.plan.points) = (300, 10);
    study.run(|| ()).unwrap()
}

#[test]
fn each_bound_is_exceeded_in_at_most_a_share_lambda_of_runs() {
    let others =
        [Rule::SrB, Rule::SrC, Rule::SrCompare].map(|rule| Rounding::new(rule, 2).unwrap());
    let roundings = [&[sr(1), sr(4), sr(8), Rounding::IDEAL][..], &others].concat();
    for reduction in [Reduction::Sum, Reduction::Dot] {
        for (n, low, lambda) in [(10, 0.5, 0.9), (10, -1.0, 0.5), (300, 0.0, 0.1), (300, -1.0, 0.9)]
        {
            for curve in study(reduction, Terms::Uniform { n, low, high: 1.0 }, lambda, &roundings)
            {
                for point in &curve.points {
                    assert!(point.over_chebyshev.unwrap() <= lambda, "{point:?}");
                    assert!(point.over_azuma_hoeffding.unwrap() <= lambda, "{point:?}");
                    assert!(
                        point.error <= point.bounds.unwrap().deterministic.value(),
                        "{point:?}"
                    );
                }
            }
        }
    }
}

/// 1 plus terms of almost half a last place: one random bit loses them all, and with more bits
/// each step has almost the greatest variance.
fn worst_terms() -> Terms {
    Terms::Addends([1.0].into_iter().chain([ULP * 0.499; 100]).collect())
}

#[test]
fn the_bounds_are_nearly_reached_on_the_worst_terms() {
    let curves = study(Reduction::Sum, worst_terms(), 0.9, &[sr(1), Rounding::IDEAL]);
    let (biased, ideal) = (curves[0].last(), curves[1].last());
    let part_of_bound = -biased.signed_error / biased.bounds.unwrap().bias.value();
    assert!((0.9..=1.0).contains(&part_of_bound), "{part_of_bound}");
    // Some runs do exceed it, so the count that the test above trusts is alive.
    assert!((0.01..=0.9).contains(&ideal.over_chebyshev.unwrap()), "{ideal:?}");
}
