//! Replaces a magnitude beyond the target's range, and an infinite input.
//!
//! ```text
//!  0 ··· max │ max + 1 ···              infinity
//!    as is   │ the overflow code, or    the infinity code
//!            │ max under a directed rule
//! ```
//!
//! In an unsigned target, the range of negative values ends at zero.

use super::{renormalize::Renormalized, rule};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Rounder,
    stages::value::Value,
};

pub(super) struct Bounded<H: Hardware> {
    /// As wide as the target, but still without x's sign.
    pub code: Bus<H>,
    pub overflows: Bit<H>,
}

#[inline(always)]
pub(super) fn overflow<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Value<H>,
    rounded: &Renormalized<H>,
) -> Bounded<H> {
    h.stage("overflow");
    let mut overflows = if plan.bounds_exponent {
        let field = rounded.magnitude.top(plan.target.exponent_bits() + 1);
        field.exceeds(plan.max_code >> plan.target.fraction_bits())
    } else {
        rounded.magnitude.exceeds(plan.max_code)
    };
    if !plan.is_signed {
        overflows = overflows | (input.sign & rounded.magnitude.any());
    }
    let overflows = overflows.wire("overflows", "beyond the target's range, after rounding");

    let max = by_sign(h, plan, input.sign, [plan.max_code, 0]);
    let overflow_code = by_sign(h, plan, input.sign, plan.overflow_codes);
    let limit = rule::stops_at_max(h, plan, input.sign).select(max, overflow_code);
    let finite = overflows.select(limit, rounded.magnitude.resized(plan.target.width()));
    let code = input.is_special.select(by_sign(h, plan, input.sign, plan.infinity_codes), finite);
    Bounded {
        code: code.wire("bounded", "the code for a number or an infinity, less x's sign"),
        overflows,
    }
}

/// One of two codes. Only an unsigned target treats the signs differently.
#[inline(always)]
fn by_sign<H: Hardware>(
    h: H,
    plan: &Rounder,
    sign: Bit<H>,
    [positive, negative]: [u32; 2],
) -> Bus<H> {
    let positive = h.literal(plan.target.width(), positive);
    if plan.is_signed {
        positive
    } else {
        sign.select(h.literal(positive.width, negative), positive)
    }
}
