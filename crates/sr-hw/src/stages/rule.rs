//! What each rounding rule feeds the one adder.
//!
//! | rule | trailing bits | addend | carry in |
//! |---|---|---|---|
//! | `sr` | r | R | 0 |
//! | `sr-b` | r | R | guard |
//! | `sr-c` | r | R | guard & (sticky \| odd) |
//! | `sr-compare` | r | ~R | 0 |
//! | `sr-equal` | 0 | | inexact & R's top bit |
//! | `rne` | 0 | | guard & (sticky \| odd) |
//! | `rna` | 0 | | guard |
//! | `rtz` | 0 | | 0 |
//! | `rup`, `rdn` | 0 | | inexact & the sign that grows |
//!
//! A comparator is an adder too: R < t exactly when t + ~R carries.

use sr_spec::Rule;

use super::align::Split;
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Plan,
};

/// How many of the discarded bits enter the adder.
#[inline(always)]
pub(super) fn trailing_bits(plan: &Plan) -> u32 {
    if plan.rule == Rule::SrEqual { 0 } else { plan.bits }
}

/// Whether the rule looks at the bit after the trailing bits.
#[inline(always)]
pub(super) fn has_guard(plan: &Plan) -> bool {
    matches!(plan.rule, Rule::SrB | Rule::SrC | Rule::Rne | Rule::Rna)
}

/// What is added to the trailing bits.
#[inline(always)]
pub(super) fn addend<H: Hardware>(plan: &Plan, r: Bus<H>) -> Bus<H> {
    if plan.rule == Rule::SrCompare { !r } else { r.slice(0, trailing_bits(plan)) }
}

/// The adder's carry in, if the rule has one. `odd` is the parity that a tie looks at.
#[inline(always)]
pub(super) fn carry_in<H: Hardware>(
    plan: &Plan,
    sign: Bit<H>,
    split: &Split<H>,
    odd: Bit<H>,
    r: Bus<H>,
) -> Option<Bit<H>> {
    let &Split { guard, sticky, .. } = split;
    match plan.rule {
        Rule::Sr | Rule::SrCompare | Rule::Rtz => None,
        Rule::SrB | Rule::Rna => Some(guard),
        Rule::SrC | Rule::Rne => Some(guard & (sticky | odd)),
        Rule::SrEqual => Some(sticky & r.top_bit()),
        Rule::Rup => Some(sticky & !sign),
        Rule::Rdn => Some(sticky & sign),
        _ => unreachable!("sr-hw has no datapath for this rule"),
    }
}

/// Whether a directed rule keeps an overflowing value finite (IEEE 754-2019, 7.4).
#[inline(always)]
pub(super) fn stops_at_max<H: Hardware>(h: H, plan: &Plan, sign: Bit<H>) -> Bit<H> {
    match plan.rule {
        Rule::Rup => sign,
        Rule::Rdn => !sign,
        rule => h.tied(rule == Rule::Rtz),
    }
}
