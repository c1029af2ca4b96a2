//! The datapath of one lane, a file for each stage.
//!
//! ```text
//!  x ─ unpack ─ align ─ add ─ truncate ─ renormalize ─ overflow ─ pack ─ y, flags
//!                        │
//!  r ────────────────────┘
//! ```
//!
//! Every `if` and `match` here tests the [`Plan`], so it chooses what is built. No branch depends
//! on data: where data chooses, there is a `select`, which is a mux. See `hardware.rs` for the
//! operations beside their SystemVerilog.

mod add;
mod align;
mod overflow;
mod pack;
mod renormalize;
mod rule;
mod truncate;
mod unpack;

use crate::{
    hardware::{Bus, Hardware},
    plan::Plan,
};

/// The output ports.
pub(crate) struct Outputs<H: Hardware> {
    pub y: Bus<H>,
    pub flags: Bus<H>,
}

#[inline(always)]
pub(crate) fn datapath<H: Hardware>(plan: &Plan, x: Bus<H>, r: Bus<H>) -> Outputs<H> {
    let h = x.hardware;
    let input = unpack::unpack(h, plan, x);
    let aligned = align::align(h, plan, &input);
    let added = add::add(h, plan, &input, &aligned, r);
    let truncated = truncate::truncate(h, plan, &aligned, &added);
    let renormalized = renormalize::renormalize(h, plan, &aligned, &added, &truncated);
    let bounded = overflow::overflow(h, plan, &input, &renormalized);
    pack::pack(h, plan, &input, &renormalized, &bounded)
}
