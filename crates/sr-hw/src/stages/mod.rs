//! The datapath of one lane, a file for each stage. A front end for each operation feeds the one
//! rounder.
//!
//! ```text
//!  operands ─ front end ─ value ─ rounder ─ y, flags
//!                                    │
//!  r ────────────────────────────────┘
//! ```
//!
//! Every `if` and `match` here tests the [`Plan`], so it chooses what is built. No branch depends
//! on data: where data chooses, there is a `select`, which is a mux. See `hardware.rs` for the
//! operations beside their SystemVerilog.

mod front;
mod rounder;
mod value;

use self::rounder::Outputs;
use crate::{
    hardware::{Bus, Hardware},
    plan::Plan,
};

/// An operand that the operation does not have has no width.
#[inline(always)]
pub(crate) fn datapath<H: Hardware>(plan: &Plan, operands: [Bus<H>; 3], r: Bus<H>) -> Outputs<H> {
    let h = r.hardware;
    let mut value = front::front_end(h, &plan.front, operands);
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
    let Outputs { y, flags } = rounder::round(h, &plan.rounder, &value, r);
    let flags = if let Some(via_flags) = via_flags { flags | via_flags } else { flags };
    Outputs { y: y.wire("y", "the result"), flags: flags.wire("flags", "the exceptions") }
}
