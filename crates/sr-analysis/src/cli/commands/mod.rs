//! One module for each command.

pub mod advise;
pub mod bias;
pub mod bounds;
pub mod study;
