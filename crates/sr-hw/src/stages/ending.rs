//! What follows every front end: perhaps a first rounding, to `via`, and then the last.

use super::{
    front,
    rounder::{self, Outputs},
    value::Value,
};
use crate::{
    hardware::{Bus, Hardware},
    plan::Ending,
};

#[inline(always)]
pub(super) fn round<H: Hardware>(
    h: H,
    plan: &Ending,
    mut value: Value<H>,
    r: Bus<H>,
) -> Outputs<H> {
    let mut via_flags = None;
    if let Some(via) = &plan.via {
        h.scope("via_");
        let first = rounder::round(h, &via.rounder, &value, h.literal(0, 0));
        let code = first.y.wire("y", "the result, rounded with no random word");
        via_flags = Some(first.flags.wire("flags", "the exceptions of that"));
        h.scope("x_");
        value = front::unpack(h, &via.operand, code);
        h.scope("");
    }
    let Outputs { y, flags } = rounder::round(h, &plan.rounder, &value, r);
    Outputs { y, flags: if let Some(via_flags) = via_flags { flags | via_flags } else { flags } }
}

#[inline(always)]
pub(super) fn ports<H: Hardware>(Outputs { y, flags }: Outputs<H>) -> [Bus<H>; 2] {
    [y.wire("y", "the result"), flags.wire("flags", "the exceptions")]
}
