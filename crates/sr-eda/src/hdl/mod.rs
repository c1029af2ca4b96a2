//! Reads as much of Verilog and VHDL as it takes to tell which design a set of files is.

mod declarations;
mod headers;
mod macros;
mod outline;
mod parts;
mod preprocess;
mod statements;
mod token;
pub(crate) mod vhdl;
pub(crate) mod vhdl_words;

pub(crate) use declarations::{Declaration, declarations};
pub(crate) use headers::{Headers, Search};
pub(crate) use outline::Outline;
pub(crate) use parts::parts;
pub(crate) use preprocess::{Preprocessor, View};
pub(crate) use statements::{block, reads, writes};
pub(crate) use token::{Kind, Location, Token, closing, split};
