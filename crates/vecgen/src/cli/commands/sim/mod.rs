//! `vecgen sim`.

mod command;
mod exact;
mod latency;
mod probe;
mod simulation;
mod statistical;

pub use command::{Args, run};
pub use probe::Probing;
pub use simulation::Simulation;
