//! Tests of the suites, of `gen`, `eval` and `merge`, and of the files that a release keeps.

mod compatibility;
mod eval;
mod generate;
mod manifest;
mod merge;
mod published;
mod suites;
#[path = "../support/mod.rs"]
mod support;
mod units;
