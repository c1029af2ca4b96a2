//! The `vecgen` command, for the program and for whatever else runs it.

mod commands;
mod design_scope;
mod flags;
mod judge;
mod judgement;
mod junit;
mod program;
mod session;
mod simulators;

pub use judge::judge;
pub use judgement::Judgement;
pub use program::run;
use sr_cli::console;
