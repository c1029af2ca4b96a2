//! The datapath's parameters: what a `localparam` would hold, worked out once from the spec.

mod block;
mod dot;
mod ending;
mod front;
pub(crate) mod recipe;
mod rounder;

use sr_spec::{Spec, UnitKind};

pub(crate) use self::{
    block::{Element, Larger, Scaler},
    dot::{Dot, InnerRounder},
    ending::Ending,
    front::{Integers, NanChoice, Operand, Operation},
    rounder::{FixedPoint, Rounder},
};

/// Everything that shapes one lane. An `if` on these is a `generate if`, never a mux.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Plan {
    pub front: FrontEnd,
    pub ending: Ending,
}

/// What makes the value that is rounded. Each kind of unit has its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FrontEnd {
    Conversion(Operand),
    Operation(Operation),
    Integers(Integers),
    Element(Element),
}

impl Plan {
    /// `None` for a dot product. That has too many operands for a lane, and is a [`Dot`].
    pub fn new(spec: &Spec) -> Option<Self> {
        let steps = spec.steps();
        let first = steps.as_ref().map_or(spec, |[first, _]| first);
        let is_all_fixed =
            steps.is_none() && spec.has_only_fixed_operands() && spec.target().is_fixed();
        let front = match first.kind() {
            UnitKind::Converter if is_all_fixed => FrontEnd::Integers(Integers::new(spec, None)),
            UnitKind::Converter => FrontEnd::Conversion(Operand::converted(first)),
            UnitKind::Operation(operator) if is_all_fixed => {
                FrontEnd::Integers(Integers::new(spec, Some(operator)))
            }
            UnitKind::Operation(operator) => FrontEnd::Operation(Operation::new(
                first,
                operator,
                spec.cancels_to_negative_zero(),
            )),
            UnitKind::Block(scaling) => FrontEnd::Element(Element::new(first, scaling)),
            UnitKind::Dot => return None,
        };
        Some(Self { front, ending: Ending::new(spec) })
    }
}
