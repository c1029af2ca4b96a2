//! Writes vector files.

mod digits;
mod encoder;
mod writer;

pub use encoder::Encoder;
pub use writer::Writer;
