//! Whole tensors through a block format, and back.

mod amax;
mod layout;
mod packing;
mod quantize;
mod restore;

pub use layout::TensorLayout;
pub use quantize::{Randomness, Scaled};
