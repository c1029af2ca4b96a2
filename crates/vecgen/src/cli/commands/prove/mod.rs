//! `vecgen prove`.

mod command;
mod counterexample;
mod design;
mod lemma;
mod witness;

pub use command::{Args, run};
