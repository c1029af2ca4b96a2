//! What is particular to each kind of unit.

mod choice;
pub(super) mod converter;
mod kind;
mod operation;
mod plain;

pub(crate) use choice::kind_of;
pub(crate) use kind::Kind;
