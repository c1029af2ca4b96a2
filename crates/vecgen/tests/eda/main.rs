//! `rtl`, `testbench`, `sim` and `prove`, through the real binary and the real tools.

mod cocotb;
mod model;
mod prove;
mod refusals;
mod sim;
mod support;
mod testbench;
mod timing;
mod vhdl;
