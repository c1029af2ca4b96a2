//! `rtl`, `testbench`, `sim` and `prove`, through the real binary and the real tools.

mod alone;
mod bench;
mod cocotb;
mod failures;
mod generator;
mod model;
mod mutants;
mod ports;
mod prove;
mod prove_clocked;
mod prove_forms;
mod refusals;
mod sim;
mod sources;
#[path = "../support/mod.rs"]
mod support;
mod testbench;
mod timing;
mod units;
mod vhdl;
mod witness;
