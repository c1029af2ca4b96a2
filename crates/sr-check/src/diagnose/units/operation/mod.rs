//! Adders, multipliers and FMAs.

mod conditions;
mod faults;
mod kind;
mod terms;

pub(super) use kind::Operation;
