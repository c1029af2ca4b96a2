//! The tests of `sr-analysis`, in one binary.

mod advice;
mod arithmetic;
mod bias;
mod blocks;
mod bounds;
mod command;
mod fixed_point;
mod gemm;
mod oracle;
mod studies;
mod theorems;
mod units;

use rand_chacha::{ChaCha8Rng, rand_core::SeedableRng};

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn spec(keys: &str) -> sr_spec::Spec {
    format!("{{{keys}}}").parse().unwrap()
}

fn sr(bits: u32) -> sr_analysis::Rounding {
    sr_analysis::Rounding::sr(bits).unwrap()
}

#[track_caller]
fn assert_close(found: f64, wanted: f64, share: f64) {
    assert!((found - wanted).abs() <= share * wanted.abs(), "found {found:e}, wanted {wanted:e}");
}
