//! The test plan of each kind of unit.

mod arithmetic;
mod block;
mod converter;

use sr_spec::{Op, Spec};

use crate::plan::Plan;

/// The plan for `spec`.
pub(crate) fn plan(spec: &Spec) -> Box<dyn Plan + '_> {
    match spec.op() {
        _ if spec.scaling().is_some() => Box::new(block::Block(spec)),
        Op::Convert => Box::new(converter::Converter(spec)),
        _ => Box::new(arithmetic::Arithmetic(spec)),
    }
}
