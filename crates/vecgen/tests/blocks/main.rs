//! The commands on block formats, through the real binary.

mod diagnosis;
mod suites;
#[path = "../support/mod.rs"]
mod support;
