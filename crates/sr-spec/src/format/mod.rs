//! Floating-point and fixed-point formats: their fields, their names, and what each code means.

mod code;
mod custom;
mod fields;
mod fixed;
mod grid;
mod named;
mod vocabulary;

pub use code::{Class, Parts, power};
pub(crate) use custom::Description;
pub use fields::{Format, Specials};
pub use vocabulary::Vocabulary;
