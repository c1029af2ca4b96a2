//! The simulators: how each finds a design's ports, builds a testbench and runs it.

mod choice;
pub(crate) mod ghdl;
mod icarus;
mod launch;
pub(crate) mod reports;
mod types;
mod verilator;

pub use choice::Simulator;
pub(crate) use launch::Launch;
pub(crate) use types::with_types;
