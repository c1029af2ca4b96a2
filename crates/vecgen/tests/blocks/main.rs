//! The commands on block formats, through the real binary.

mod diagnosis;
mod eda;
mod identify;
mod suites;
#[path = "../support/mod.rs"]
mod support;
