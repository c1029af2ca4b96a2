//! A converter's `x r y flags` by name: thin views of rows and batches, for programs that use them.

pub(crate) mod layout;
mod vector;
mod write;

pub use layout::Layout;
pub use vector::{Columns, Record, Vector};
