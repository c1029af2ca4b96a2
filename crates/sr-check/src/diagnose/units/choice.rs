//! Which kind of unit a spec describes.

use sr_spec::{Op, Spec};

use super::{converter::Conversion, kind::Kind, operation::Operation, plain::Plain};

pub(crate) fn kind_of(spec: &Spec) -> Box<dyn Kind> {
    let signature = spec.signature();
    let mut names = signature.fields().iter().map(|field| field.name());
    if names.all(|name| matches!(name, "x" | "r" | "y" | "flags")) {
        Box::new(Conversion::new(spec))
    } else if spec.op() != Op::Convert {
        Box::new(Operation::new(spec))
    } else {
        Box::new(Plain)
    }
}
