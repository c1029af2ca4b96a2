//! Which kind of unit a spec describes.

use sr_spec::Spec;

use super::{block::Quantiser, converter::Conversion, kind::Kind, operation::Operation};

pub(crate) fn kind_of(spec: &Spec) -> Box<dyn Kind> {
    match spec.scaling() {
        Some(scaling) => Box::new(Quantiser::new(spec, scaling)),
        None if spec.is_conversion() => Box::new(Conversion::new(spec)),
        None => Box::new(Operation::new(spec)),
    }
}
