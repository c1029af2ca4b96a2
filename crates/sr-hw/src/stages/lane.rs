//! One lane: a front end, perhaps a first rounding, and the rounder.

use super::{
    block, front,
    rounder::{self, Outputs},
};
use crate::{
    circuit::Circuit,
    hardware::{Bus, Hardware},
    plan::Plan,
};

/// Its outputs are `y` and `flags`.
impl Circuit for Plan {
    const MOST_BITS: u32 = 320;

    #[inline(always)]
    fn inputs(&self) -> [(&'static str, u32); 4] {
        let (names, [a, b, c]) = (self.front.op.operands(), self.operand_bits());
        let name = |index: usize| names.get(index).copied().unwrap_or_default();
        let second = self.element.map_or((name(1), b), |element| element.shared_port());
        [(name(0), a), second, (name(2), c), ("r", self.rounder.bits)]
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, [a, b, c, r]: [Bus<H>; 4]) -> [Bus<H>; 2] {
        let Outputs { y, flags } = datapath(self, [a, b, c], r);
        [y, flags]
    }
}

/// An operand that the operation does not have has no width.
#[inline(always)]
fn datapath<H: Hardware>(plan: &Plan, operands: [Bus<H>; 3], r: Bus<H>) -> Outputs<H> {
    let h = r.hardware;
    let (mut value, void) = match &plan.element {
        Some(element) => block::element(h, element, operands[0], operands[1]),
        None => (front::front_end(h, &plan.front, operands), None),
    };
    let mut via_flags = None;
    if let Some(via) = &plan.via {
        h.scope("via_");
        let first = rounder::round(h, &via.rounder, &value, h.literal(0, 0));
        let code = first.y.wire("y", "the result, rounded to nearest-even");
        via_flags = Some(first.flags.wire("flags", "the exceptions of that"));
        h.scope("x_");
        value = front::unpack(h, &via.operand, code);
        h.scope("");
    }
    let rounded = rounder::round(h, &plan.rounder, &value, r);
    let Outputs { y, flags } =
        if let Some(void) = &void { block::void(h, void, rounded) } else { rounded };
    let flags = if let Some(via_flags) = via_flags { flags | via_flags } else { flags };
    Outputs { y: y.wire("y", "the result"), flags: flags.wire("flags", "the exceptions") }
}
