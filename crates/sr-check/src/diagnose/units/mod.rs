//! What is particular to each kind of unit.

mod block;
mod choice;
pub(super) mod converter;
mod kind;
mod operation;

pub(crate) use choice::kind_of;
pub(crate) use kind::Kind;
