//! The `vecgen` command, for the program and for whatever else runs it.

mod commands;
mod flags;
mod junit;
mod program;
mod session;
mod simulators;

pub use program::run;
use sr_cli::console;
