//! The one rounder: from a value to the target's code and the flags.
//!
//! ```text
//!  value ─ align ─ add ─ truncate ─ renormalize ─ overflow ─ pack ─ y, flags
//!                   │
//!  r ───────────────┘
//! ```
//!
//! A fixed-point target has no exponent, and so has [shorter stages](fixed) round the same adder.

mod add;
mod align;
mod fixed;
mod overflow;
mod pack;
mod renormalize;
mod rule;
mod truncate;

pub(super) use self::fixed::round_integer;
pub(crate) use self::pack::Outputs;
use super::value::Value;
use crate::{
    hardware::{Bus, Hardware},
    plan::{FixedPoint, Rounder},
};

#[inline(always)]
pub(super) fn round<H: Hardware>(h: H, plan: &Rounder, input: &Value<H>, r: Bus<H>) -> Outputs<H> {
    match &plan.fixed {
        Some(fixed) => to_fixed_point(h, plan, fixed, input, r),
        None => to_float(h, plan, input, r),
    }
}

#[inline(always)]
pub(super) fn to_fixed_point<H: Hardware>(
    h: H,
    plan: &Rounder,
    fixed: &FixedPoint,
    input: &Value<H>,
    r: Bus<H>,
) -> Outputs<H> {
    h.instance(
        #[inline(always)]
        || fixed::round_float(h, plan, fixed, input, r),
    )
}

#[inline(always)]
pub(super) fn to_float<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Value<H>,
    r: Bus<H>,
) -> Outputs<H> {
    h.instance(
        #[inline(always)]
        || stages(h, plan, input, r),
    )
}

#[inline(always)]
fn stages<H: Hardware>(h: H, plan: &Rounder, input: &Value<H>, r: Bus<H>) -> Outputs<H> {
    let aligned = align::align(h, plan, input);
    let added = add::add(h, plan, input, &aligned, r);
    let truncated = truncate::truncate(h, plan, &aligned, &added);
    let renormalized = renormalize::renormalize(h, plan, input, &aligned, &added, &truncated);
    let bounded = overflow::overflow(h, plan, input, &renormalized);
    pack::pack(h, plan, input, &renormalized, &bounded)
}
