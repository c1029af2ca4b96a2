//! Faults and other behaviours of the step that rounds, for every kind of unit.
//!
//! Each is stated once, in terms of an exact value and a right rounder (`rounding.rs`). A unit only
//! says which values it rounds: a converter its input, an operation its exact result, and a block
//! each scaled element. The injector then fits the model into an otherwise right unit.
//!
//! One fault can be built in many ways, so each has several variants, and each variant is exact
//! about its results.

mod behaviours;
mod choice;
pub(super) mod distribution;
mod fixed_point;
pub(super) mod injector;
mod range;
pub(super) mod released;
pub(super) mod rounding;
mod software;
mod special;
pub(super) mod sticky;
mod subnormal;
pub(super) mod targets;
