//! The studies, against an independent simulation of the paper's set-ups (means of 500 runs).

use sr_analysis::{
    Arithmetic, Reduction, Rounding,
    study::{Accumulation, Descent, Terms, rosenbrock},
};
use sr_spec::Format;

use crate::assert_close;

fn fp16() -> Arithmetic {
    Arithmetic::new(Format::FP16, Rounding::NEAREST)
}

/// `wanted` has the noise of 500 runs and two significant digits, and `found` its own noise.
#[track_caller]
fn assert_within_noise(found: f64, standard_error: f64, runs: u64, wanted: f64) {
    let noise = standard_error * (1.0 + runs as f64 / 500.0).sqrt();
    let last_digit = 10f64.powf(wanted.log10().floor() - 1.0);
    assert!(
        (found - wanted).abs() <= 3.0 * noise + last_digit / 2.0,
        "{found} ± {noise} for {wanted}"
    );
}

#[test]
fn summation_matches_the_table() {
    let terms = Terms::Uniform { n: 6000, low: 0.0, high: 1.0 };
    let curves = Accumulation::new(Reduction::Sum, fp16(), terms).run(|| ()).unwrap();
    for (curve, wanted) in curves.iter().zip([0.317, 0.127, 0.018, 0.0125, 0.011, 0.011]) {
        assert_within_noise(curve.last().error, curve.last().standard_error, 500, wanted);
    }
}

fn check_descent(runs: u64) {
    let table = [
        ([0.0, 0.0], [1.92e-3, 8.5e-2, 7.2e-3, 2.3e-3, 2.1e-3, 2.0e-3, 2.0e-3]),
        ([0.5, 0.5], [9.7e-4, 8.5e-2, 7.1e-3, 1.3e-3, 1.1e-3, 1.1e-3, 1.0e-3]),
    ];
    for (start, row) in table {
        let mut study = Descent::new(fp16(), start);
        study.plan.runs = runs;
        for (curve, wanted) in study.run(|| ()).unwrap().iter().zip(row) {
            assert_eq!(curve.points[0].f, rosenbrock(start));
            assert_within_noise(curve.last().f, curve.last().standard_error, runs, wanted);
        }
    }
}

#[test]
fn a_short_descent_study_matches_the_table() {
    assert_eq!(rosenbrock([0.5, 0.5]), 6.5);
    check_descent(40);
}

#[test]
#[ignore = "slow: several seconds"]
fn long_run_the_full_descent_study_matches_the_table() {
    check_descent(500);
}

#[test]
fn an_inner_product_rounds_each_product() {
    // (1 + 2^−10)² is 2^−20 above a value of fp16, and then all but that cancels.
    let x = 1.0 + 1.0 / 1024.0;
    let terms = Terms::Factors([1.0, x].into(), [-1.0, x].into());
    let mut study = Accumulation::new(Reduction::Dot, fp16(), terms);
    (study.plan.roundings, study.plan.runs) = (vec![Rounding::NEAREST], 2);
    let point = *study.run(|| ()).unwrap()[0].last();
    assert_close(point.signed_error, -1.0 / 2049.0, 1e-15);
    assert_close(point.kappa, (x * x + 1.0) / (x * x - 1.0), 1e-15);
}

#[test]
fn overflow_is_counted_and_makes_the_error_infinite() {
    let e4m3 = Arithmetic::new("e4m3".parse().unwrap(), Rounding::NEAREST);
    let mut study = Accumulation::new(Reduction::Sum, e4m3, Terms::Addends([256.0, 256.0].into()));
    study.plan.runs = 3;
    for curve in study.run(|| ()).unwrap() {
        let outcomes: Vec<_> = curve.points.iter().map(|it| (it.error, it.overflowed)).collect();
        assert_eq!(outcomes, [(0.0, 0.0), (f64::INFINITY, 1.0)]);
    }
}
