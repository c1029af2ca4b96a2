//! `vecgen identify`.

mod answer;
mod command;
mod operation;
mod statistical;

pub use command::{Args, run};
pub use statistical::Statistical;
