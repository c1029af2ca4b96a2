//! The commands of `vecgen`, which re-exports [`cli`].
//!
//! This crate is not optimised, which shortens the first build. So a command handles whole batches,
//! and leaves each loop over vectors to a function of a library that is not generic.

pub mod cli;

use sr_suites::{coverage, suite};
