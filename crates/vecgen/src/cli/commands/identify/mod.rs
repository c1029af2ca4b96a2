//! `vecgen identify`.

mod answer;
mod block;
mod command;
mod design;
mod operation;
mod statistical;

pub use command::{Args, run};
pub use statistical::Statistical;
