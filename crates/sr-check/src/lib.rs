//! Judges the results of a stochastic rounding converter.

pub mod compare;
pub mod diagnose;
pub mod identify;
pub mod log;
pub mod statistics;
pub mod sweep;
