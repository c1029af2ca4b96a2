//! What is particular to each kind of unit.

mod block;
mod converter;
pub(super) mod model;
mod operation;
mod sum_of_terms;
