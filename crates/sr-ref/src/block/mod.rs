//! Blocks: a scale from the greatest magnitude, and each element's value under it.

mod mx;
mod recipe;
mod scale;
mod single;

pub use scale::Scale;
