//! The datapath over columns of codes.

mod code;
mod engine;
mod instruction_set;
pub(crate) mod kernel;
mod lane;
#[cfg(test)]
mod normalizer_tests;
mod scales;
mod shape;
mod wiring;

pub use code::Code;
pub(crate) use code::Codes;
pub(crate) use engine::port;
pub use instruction_set::InstructionSet;
pub(crate) use lane::Lane;
pub(crate) use scales::Scales;
pub(crate) use wiring::Wiring;
