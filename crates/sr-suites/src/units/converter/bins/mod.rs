//! The coverage model of a converter.

pub(super) mod binade;
pub(super) mod candidates;
pub(super) mod group;
pub(super) mod instruction;
mod landmark;
pub(super) mod lane;
pub(super) mod observe;
