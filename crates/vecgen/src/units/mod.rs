//! The test plan of each kind of unit.

mod converter;

use sr_spec::Spec;

use crate::plan::Plan;

/// The plan for `spec`.
pub(crate) fn plan(spec: &Spec) -> Box<dyn Plan + '_> {
    Box::new(converter::Converter(spec))
}
