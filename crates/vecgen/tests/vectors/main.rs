//! Tests of the suites, of `gen`, `eval` and `merge`, and of the files that a release keeps.

mod common;
mod compatibility;
mod eval;
mod generate;
mod merge;
mod published;
mod suites;
