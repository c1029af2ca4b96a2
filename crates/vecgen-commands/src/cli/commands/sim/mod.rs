//! `vecgen sim`.

mod command;
mod exact;
mod probe;
mod simulation;
mod statistical;
mod timing;

pub use command::{Args, run};
pub use probe::Probing;
pub use simulation::Simulation;
