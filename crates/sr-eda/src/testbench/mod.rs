//! Writes a self-checking testbench that needs only a simulator.

mod bench;
mod files;
mod folder;
mod language;
mod line;
mod script;

pub use bench::Testbench;
pub use language::Language;
