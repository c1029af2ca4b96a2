//! `vecgen prove`.

mod command;
mod counterexample;
mod cross_check;
mod design;
mod lemma;
mod progress;

pub use command::{Args, run};
