//! The datapath's parameters: what a `localparam` would hold, worked out once from the spec.

mod block;
mod front;
pub(crate) mod recipe;
mod rounder;

use sr_spec::Spec;

pub(crate) use self::{
    block::{Element, Larger, Scaler},
    front::{Front, Operand},
    rounder::Rounder,
};

/// Everything that shapes one lane. An `if` on these is a `generate if`, never a mux.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Plan {
    pub front: Front,
    /// In a block, this stands in for `front`.
    pub element: Option<Element>,
    pub via: Option<Via>,
    pub rounder: Rounder,
}

/// A first rounding, and the unpacking of what it gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Via {
    pub rounder: Rounder,
    pub operand: Operand,
}

impl Plan {
    pub fn new(spec: &Spec) -> Self {
        let steps = spec.steps();
        let [first, last] = steps.as_ref().map_or([spec; 2], |steps| steps.each_ref());
        let via = || Via { rounder: Rounder::new(first), operand: Operand::converted(last) };
        Self {
            front: Front::new(first, &Rounder::new(first), spec.rule()),
            element: Element::new(spec),
            via: steps.is_some().then(via),
            rounder: Rounder::new(last),
        }
    }

    /// The width of each operand; 0 for one that the operation does not have.
    #[inline(always)]
    pub fn operand_bits(&self) -> [u32; 3] {
        let Front { op, operands: [a, b, c], .. } = &self.front;
        let width = |index, operand: &Operand| {
            if index < op.operands().len() { operand.format.width() } else { 0 }
        };
        match &self.element {
            Some(element) => [width(0, a), element.shared_port().1, 0],
            None => [width(0, a), width(1, b), width(2, c)],
        }
    }
}
