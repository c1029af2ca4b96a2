//! The bins of a block, and which of them a vector hits.

mod elements;
mod group;
mod scale;

use sr_spec::Row;

pub(super) use self::group::{Cross, Group, Side};
use super::quantiser::Quantiser;
use crate::plan::Hits;

/// Without `has_flags`, what only flags can show has no bin.
pub(super) fn observe(unit: &Quantiser, has_flags: bool, row: &Row, hits: &mut Hits<Group>) {
    let (x, operand) = (unit.elements(row), unit.operand(row));
    let scale = unit.rounder.reference.scale(&x, operand);
    scale::specials(unit, &x, hits);
    scale::operand(unit, &x, operand, hits);
    scale::choice(unit, &x, operand, &scale, hits);
    if !scale.is_nan() {
        elements::observe(unit, has_flags, row, &scale, hits);
    }
}
