//! The parts of the mutation benchmark that make mutants and run them.

#![allow(dead_code, reason = "the benchmark uses the rest")]

#[path = "../mutation/circuit.rs"]
pub mod circuit;
#[path = "../mutation/design.rs"]
pub mod design;
