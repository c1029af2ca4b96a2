//! Golden vectors and verdicts for stochastic rounding hardware.

pub mod coverage;
pub mod suite;
