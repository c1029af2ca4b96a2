//! Reads as much of Verilog and VHDL as it takes to tell which design a set of files is.

mod headers;
mod macros;
mod outline;
mod preprocess;
mod token;
pub(crate) mod vhdl;

pub(crate) use headers::{Headers, Search};
pub(crate) use outline::Outline;
pub(crate) use preprocess::{Preprocessor, View};
