//! The datapath over columns of codes.

mod code;
mod instruction_set;
pub(crate) mod kernel;
mod lane;
mod scales;
#[cfg(test)]
mod tests;
mod wiring;

pub use code::Code;
pub(crate) use code::Codes;
pub use instruction_set::InstructionSet;
pub(crate) use lane::Lane;
pub(crate) use scales::Scales;
pub(crate) use wiring::Wiring;
