//! `vecgen sim`.

mod command;
mod exact;
mod latency;
mod simulation;

pub use command::{Args, run};
