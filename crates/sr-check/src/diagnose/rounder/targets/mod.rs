//! What the search knows of each family of formats, as the target of a rounder.
//!
//! The rest of the search asks a [`TargetModel`], and never which family a format is of.

mod fixed_point;
mod floating_point;
mod model;

use sr_spec::Format;

use self::{fixed_point::FixedPoint, floating_point::FloatingPoint};
pub(crate) use self::{fixed_point::fault_of_change, model::TargetModel};
use crate::diagnose::types::fault::Fault;

pub(crate) fn target_model(target: Format) -> Box<dyn TargetModel> {
    if target.is_fixed() { Box::new(FixedPoint(target)) } else { Box::new(FloatingPoint(target)) }
}

/// The faults that a rounder of any family can have.
pub(super) fn known_faults() -> impl Iterator<Item = Fault> {
    Fault::ALL.iter().copied().chain(floating_point::LATER_FAULTS).chain(fixed_point::FAULTS)
}
