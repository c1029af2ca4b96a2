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
//! | `rnu` | 0 | | guard & (sticky \| positive) |
//! | `rnz` | 0 | | guard & sticky |
//! | `rtz` | 0 | | 0 |
//! | `rup`, `rdn` | 0 | | inexact & the sign that grows |
//! | `rto` | 0 | | inexact & ~odd |
//!
//! A comparator is an adder too: R < t exactly when t + ~R carries.
//!
//! That is for a magnitude, which a carry moves away from zero. In two's complement a carry moves
//! toward +∞, so the rules that name a direction trade places:
//!
//! | rule | carry in |
//! |---|---|
//! | `rna` | guard & (sticky \| positive) |
//! | `rnu` | guard |
//! | `rnz` | guard & (sticky \| negative) |
//! | `rtz` | inexact & negative |
//! | `rup` | inexact |
//! | `rdn` | 0 |

use sr_spec::Rule;

use super::align::Split;
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Rounder,
};

/// What is added to the trailing bits.
#[inline(always)]
pub(super) fn addend<H: Hardware>(plan: &Rounder, r: Bus<H>) -> Bus<H> {
    if plan.rule == Rule::SrCompare { !r } else { r.slice(0, plan.trailing_bits()) }
}

/// The adder's carry in, if the rule has one. `odd` is the parity that a tie looks at.
#[inline(always)]
pub(super) fn carry_in<H: Hardware>(
    plan: &Rounder,
    sign: Bit<H>,
    split: &Split<H>,
    odd: Bit<H>,
    r: Bus<H>,
) -> Option<Bit<H>> {
    let &Split { guard, sticky, .. } = split;
    let on_value = plan.fixed.is_some_and(|fixed| fixed.on_value);
    match plan.rule {
        Rule::Rna if on_value => Some(guard & (sticky | !sign)),
        Rule::Rnu if on_value => Some(guard),
        Rule::Rnz if on_value => Some(guard & (sticky | sign)),
        Rule::Rtz if on_value => Some(sticky & sign),
        Rule::Rup if on_value => Some(sticky),
        Rule::Rdn if on_value => None,
        Rule::Sr | Rule::SrCompare | Rule::Rtz => None,
        Rule::SrB | Rule::Rna => Some(guard),
        Rule::SrC | Rule::Rne => Some(guard & (sticky | odd)),
        Rule::Rnu => Some(guard & (sticky | !sign)),
        Rule::Rnz => Some(guard & sticky),
        Rule::SrEqual => Some(sticky & r.top_bit()),
        Rule::Rup => Some(sticky & !sign),
        Rule::Rdn => Some(sticky & sign),
        Rule::Rto => Some(sticky & !odd),
        _ => unreachable!("sr-hw has no datapath for this rule"),
    }
}

/// Whether the rule keeps an overflowing value finite (IEEE 754-2019, 7.4).
#[inline(always)]
pub(super) fn stops_at_max<H: Hardware>(h: H, plan: &Rounder, sign: Bit<H>) -> Bit<H> {
    match plan.rule {
        Rule::Rup => sign,
        Rule::Rdn => !sign,
        Rule::Rto => {
            let [if_positive, if_negative] = plan.odd_stops_at_max;
            sign.choose(h.tied(if_negative), h.tied(if_positive))
        }
        rule => h.tied(rule == Rule::Rtz && plan.truncation_stops_at_max),
    }
}
