//! A converter's `x r y flags` by name: thin views of rows and batches, for programs that use them.

mod block;
mod layout;
mod records;
mod vector;
mod write;

pub use block::{Batch, Block};
pub use layout::Layout;
pub use records::Records;
pub use vector::{Columns, Record, Vector};
