//! `rtl`, `testbench`, `sim` and `prove`, through the real binary and the real tools.

mod bench;
mod cocotb;
mod failures;
mod generator;
mod model;
mod ports;
mod prove;
mod refusals;
mod sim;
mod sources;
#[path = "../support/mod.rs"]
mod support;
mod testbench;
mod timing;
mod units;
mod vhdl;
