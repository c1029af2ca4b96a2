//! Builds and runs a testbench, and reads how it ended.

mod ending;
mod run;

pub use ending::{DesignErrors, Ending};
pub use run::Run;
