//! A Yosys netlist as a state machine over bits that are 0, 1 or X.

mod arithmetic;
mod build;
mod builder;
mod cuts;
mod machine;
mod netlist;
mod operand;
mod operation;
mod registers;

pub(super) use machine::{Circuit, Register};
pub(super) use netlist::Netlist;
