//! `vecgen identify`.

mod block;
mod command;
mod design;
mod operation;

pub use command::{Args, run};
