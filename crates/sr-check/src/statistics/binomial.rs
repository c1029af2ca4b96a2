//! The exact binomial test, in logarithms so that no p-value underflows.

use statrs::function::factorial::ln_binomial;

/// ln p of the two-sided test that `hits` of `draws` came with probability `q`: twice the tail on
/// the side of the mean where `hits` lies.
pub(super) fn ln_p_value(hits: u64, draws: u64, q: f64) -> f64 {
    let (ln_q, ln_not_q) = (q.ln(), (-q).ln_1p());
    let tail = if hits as f64 >= draws as f64 * q {
        ln_upper_tail(hits, draws, ln_q, ln_not_q)
    } else {
        ln_upper_tail(draws - hits, draws, ln_not_q, ln_q)
    };
    (tail + 2f64.ln()).min(0.0)
}

/// ln P(X ≥ `hits`), for `hits` at or above the mean, where the terms only fall.
///
/// The sum is direct because the incomplete beta function of statrs stops after 140 terms of its
/// continued fraction, and its result underflows.
fn ln_upper_tail(hits: u64, draws: u64, ln_q: f64, ln_not_q: f64) -> f64 {
    let ln_first = ln_binomial(draws, hits) + hits as f64 * ln_q + (draws - hits) as f64 * ln_not_q;
    let odds = (ln_q - ln_not_q).exp();
    let (mut term, mut sum) = (1.0, 1.0);
    for k in hits..draws {
        term *= odds * (draws - k) as f64 / (k + 1) as f64;
        sum += term;
        if term < sum * f64::EPSILON {
            break;
        }
    }
    ln_first + sum.ln()
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, Discrete};

    use super::*;

    #[test]
    fn small_cases_match_sums_by_hand() {
        // 2·(1 + 10 + 45)/2^10, on either side; 2·(1/4)^3; and a count at the mean.
        let cases = [
            (8, 10, 0.5, 112.0 / 1024.0),
            (2, 10, 0.5, 112.0 / 1024.0),
            (3, 3, 0.25, 2.0 / 64.0),
            (5, 10, 0.5, 1.0),
        ];
        for (hits, draws, q, p) in cases {
            assert!((ln_p_value(hits, draws, q).exp() - p).abs() < 1e-12, "{hits} of {draws}");
        }
    }

    #[test]
    fn a_p_value_too_small_for_a_float_keeps_its_logarithm() {
        assert!((ln_p_value(0, 100_000, 0.5) / 2f64.ln() + 99_999.0).abs() < 1e-6);
    }

    #[test]
    fn the_test_rejects_no_more_often_than_its_level() {
        for (draws, q) in [(40, 0.5), (1000, 0.3), (50_000, 1.0 / 4096.0), (200_000, 0.999)] {
            let binomial = Binomial::new(q, draws).unwrap();
            let rejected = (0..=draws).filter(|&hits| ln_p_value(hits, draws, q) < 1e-6f64.ln());
            let size: f64 = rejected.map(|hits| binomial.pmf(hits)).sum();
            assert!((1e-7..=1e-6).contains(&size), "{draws} draws at {q}: {size}");
        }
    }
}
