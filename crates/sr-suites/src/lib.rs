//! Test vectors for stochastic rounding hardware: [`suite`] makes them, and [`coverage`] grades them.
//!
//! `vecgen` re-exports both modules. They have a crate of their own so that a build optimises them,
//! and not the commands.

pub mod coverage;
mod plan;
mod released;
pub mod suite;
mod units;
