//! The `sr-analysis` command, for the program and for whatever else runs it.

mod chart;
mod commands;
mod flags;
mod program;
mod table;

pub use program::run;
use sr_cli::console;
