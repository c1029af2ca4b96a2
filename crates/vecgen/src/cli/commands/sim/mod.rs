//! `vecgen sim`.

mod command;
mod exact;
mod latency;
mod simulation;
mod statistical;

pub use command::{Args, run};
pub use simulation::Simulation;
