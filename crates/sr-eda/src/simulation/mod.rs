//! Builds and runs a testbench, and reads how it ended.

mod ending;
mod floating;
mod run;
mod tap;

pub use ending::{DesignErrors, Ending, Run};
