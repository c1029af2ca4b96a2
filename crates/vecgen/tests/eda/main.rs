//! `rtl`, `testbench`, `sim` and `prove`, through the real binary and the real tools.

mod alone;
mod bench;
mod cocotb;
mod cross_check;
mod failures;
mod fixed_point;
mod generator;
mod model;
mod modes;
mod mutants;
mod pipelines;
mod ports;
mod protocols;
mod prove;
mod prove_clocked;
mod prove_forms;
mod refusals;
mod scope;
mod sim;
mod sources;
#[path = "../support/mod.rs"]
mod support;
mod testbench;
mod timing;
mod units;
mod vhdl;
