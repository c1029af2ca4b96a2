//! The bounds, against a worked example and against exact arithmetic.

use num_traits::{One, ToPrimitive};
use sr_analysis::{Bounds, Reduction, Rounding, rule_of_thumb};
use sr_ref::BigRational;
use sr_spec::Format;

use crate::{assert_close, sr};

fn values(bounds: Bounds) -> [f64; 4] {
    bounds.named().map(|(_, bound)| bound.value())
}

#[test]
fn the_sum_of_6000_terms_in_fp16_has_the_worked_bounds() {
    let bounds = Bounds::new(Reduction::Sum, 6000, Format::FP16, sr(7), 0.1, 1.0).unwrap();
    for (found, wanted) in values(bounds).into_iter().zip([348.163, 0.0468321, 35.2212, 16.5753]) {
        assert_close(found, wanted, 3e-6);
    }
    assert_eq!(bounds.named().map(|(_, bound)| bound.is_vacuous()), [true, false, true, true]);
}

#[test]
fn the_bounds_agree_with_rationals_however_small_u_is() {
    let power = |exponent: u32| BigRational::from_integer(2.into()).pow(-(exponent as i32));
    let gamma = |m, u: BigRational| (BigRational::one() + u).pow(m) - BigRational::one();
    let float = |x: BigRational| x.to_f64().unwrap();
    for (name, bits) in [("e2m1", 1), ("bf16", 60), ("binary32", 3), ("binary32", 256)] {
        for (reduction, m) in [(Reduction::Sum, 19), (Reduction::Dot, 20)] {
            let format: Format = name.parse().unwrap();
            let (u, u_r) = (power(format.precision() - 1), power(format.precision() + bits - 1));
            let t = float(gamma(m, &u + &u_r) - gamma(m, u.clone()));
            let wanted = [
                float(gamma(m, u.clone())),
                float(gamma(m, u_r)),
                (float(&u * gamma(2 * m, u.clone())) * f64::ln(2.0 / 0.05)).sqrt() + t,
                (float(gamma(m, &u * &u)) / 0.05).sqrt() + t,
            ];
            let found = Bounds::new(reduction, 20, format, sr(bits), 0.05, 3.0).unwrap();
            for (found, wanted) in values(found).into_iter().zip(wanted) {
                assert_close(found, 3.0 * wanted, 1e-12);
            }
        }
    }
}

#[test]
fn a_bound_beyond_binary64_keeps_its_logarithm() {
    let bounds =
        Bounds::new(Reduction::Dot, u64::MAX, Format::FP16, sr(200), 1e-320, 1e300).unwrap();
    assert_close(bounds.deterministic.log10(), 2f64.powi(64) * f64::log10(1025.0 / 1024.0), 1e-12);
    assert_close(bounds.bias.value(), 1e300 * 2f64.powi(64 - 210), 1e-12);
    assert!(
        bounds.named().iter().all(|(_, bound)| bound.log10().is_finite() && bound.is_vacuous())
    );
}

#[test]
fn one_term_has_no_error_and_ideal_sr_no_bias() {
    let bounds = |n| {
        values(Bounds::new(Reduction::Sum, n, Format::FP16, Rounding::IDEAL, 0.25, 1.0).unwrap())
    };
    assert_eq!(bounds(1), [0.0; 4]);
    assert_eq!(bounds(2)[1], 0.0);
    assert_close(bounds(2)[3], 2.0 / 1024.0, 1e-14);
}

#[test]
fn the_rule_of_thumb_steps_just_after_each_power_of_four() {
    let lengths = [1, 4, 5, 4096, 4097, 5000, 6000, 64_000, 1 << 62, (1 << 62) + 1, u64::MAX];
    assert_eq!(lengths.map(rule_of_thumb), [1, 1, 2, 6, 7, 7, 7, 8, 31, 32, 32]);
}
