//! The test plan of each kind of unit.
//!
//! A unit's folder holds what is its own: the bins of its front end, a way to find operands that
//! give a wanted value, its random suite and its probes. The bins of rounding, and the values that
//! hit them, come from [`plan::rounding`](crate::plan::rounding).

mod arithmetic;
mod block;
mod converter;
mod sum_of_terms;

use sr_spec::{Spec, UnitKind};

use crate::plan::Plan;

/// The plan for `spec`.
pub(crate) fn plan(spec: &Spec) -> Box<dyn Plan + '_> {
    match spec.kind() {
        UnitKind::Converter if spec.narrows_a_float() => Box::new(converter::Converter(spec)),
        UnitKind::Operation(op) if !spec.has_fixed_point() => {
            Box::new(arithmetic::Arithmetic(spec, op))
        }
        UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Dot => {
            Box::new(sum_of_terms::SumOfTerms(spec))
        }
        UnitKind::Block(scaling) => Box::new(block::Block(spec, scaling)),
    }
}
