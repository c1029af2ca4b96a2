//! Drops the trailing bits.
//!
//! ```text
//!  sum      01001 | 0000000000000000
//!  rounded  01001 |
//! ```

use super::{add::Added, align::Aligned};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Rounder,
};

pub(super) struct Truncated<H: Hardware> {
    pub rounded: Bus<H>,
    pub is_inexact: Bit<H>,
}

#[inline(always)]
pub(super) fn truncate<H: Hardware>(
    h: H,
    plan: &Rounder,
    aligned: &Aligned<H>,
    added: &Added<H>,
) -> Truncated<H> {
    h.stage("truncate");
    let (precision, split) = (plan.target.precision(), &aligned.split);
    let mut rounded = added.sum.top(precision + 1);
    let mut is_inexact =
        split.unrounded.slice(0, plan.trailing_bits()).any() | split.guard | split.sticky;
    if plan.shifts_late {
        rounded = rounded.shifted_right(aligned.shift);
        is_inexact = is_inexact | split.unrounded.top(precision).shifts_out(aligned.shift);
    }
    Truncated {
        rounded: rounded.wire_at(0, "rounded", "the kept bits, below their carry out"),
        is_inexact: is_inexact.wire("is_inexact", "a discarded bit of x is 1"),
    }
}
