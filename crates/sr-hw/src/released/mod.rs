//! [`Converter`]: a conversion's [`Datapath`](crate::Datapath), seen through words and slices.

mod converter;
mod seeded;
mod slices;

pub use converter::Converter;
pub use slices::BatchError;
