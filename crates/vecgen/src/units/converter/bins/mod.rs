//! The coverage model of a converter.

pub(super) mod binade;
mod bits;
pub(super) mod candidates;
pub(super) mod describe;
pub(super) mod group;
pub(super) mod instruction;
mod landmark;
pub(super) mod lane;
mod model;
pub(super) mod observe;
pub(super) mod observer;
mod pool;
