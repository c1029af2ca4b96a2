//! Arithmetic that rounds each exact result once.
//!
//! `special` settles the special cases and states the result, `exact` reads off as many of its bits
//! as are wanted, and `sr-ref` rounds it.

mod exact;
mod in_format;
mod operation;
mod random;
mod special;

pub use in_format::{Arithmetic, Rounded};
pub use operation::Operation;
