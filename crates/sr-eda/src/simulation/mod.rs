//! Builds and runs a testbench, and reads how it ended.

mod ending;
mod run;
mod tap;

pub use ending::{DesignErrors, Ending};
pub use run::Run;
