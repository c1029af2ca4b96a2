//! Joins exponent and significand with one addition, so that no second shift is needed.
//!
//! ```text
//!  base_exponent  eeee 000
//!  rounded      +   ch fff      the hidden bit h adds 1 to the exponent field, a carry c adds 2
//!  magnitude      EEEE fff
//! ```
//!
//! A subnormal has base 0 and no hidden bit. If it rounds up into the hidden bit, it is normal.

use sr_spec::FlushAt;

use super::{add::Added, align::Aligned, truncate::Truncated};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Rounder,
    stages::value::Value,
};

pub(super) struct Renormalized<H: Hardware> {
    pub magnitude: Bus<H>,
    pub is_inexact: Bit<H>,
    pub underflows: Bit<H>,
}

#[inline(always)]
pub(super) fn renormalize<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Value<H>,
    aligned: &Aligned<H>,
    added: &Added<H>,
    truncated: &Truncated<H>,
) -> Renormalized<H> {
    h.stage("renormalize");
    let mut base = aligned.base_exponent;
    if plan.bounds_exponent {
        let (last, width) =
            (plan.max_code >> plan.target.fraction_bits(), plan.target.exponent_bits());
        base = base.exceeds(last).select(h.literal(width, last), base.resized(width));
        base = base.wire("bounded_base", "no higher than the first that overflows");
    }
    let base = base.append_zeros(plan.target.fraction_bits());
    let magnitude = base
        .plus(truncated.rounded)
        .wire("magnitude", "exponent field and fraction, not yet bounded");
    let is_inexact = truncated.is_inexact;
    let underflows = added.is_tiny & is_inexact;
    let Some(flush_at) = plan.flush_at else {
        return Renormalized { magnitude, is_inexact, underflows };
    };

    let flushes = match flush_at {
        FlushAt::Before => added.was_tiny & input.significand.any(),
        _ => magnitude.any() & !magnitude.exceeds(plan.target.min_normal_code() - 1),
    };
    let flushes = flushes.wire("flushes", "the result is subnormal");
    Renormalized {
        magnitude: flushes.select(h.number(0), magnitude).wire("flushed", "the magnitude, or zero"),
        is_inexact: is_inexact | flushes,
        underflows: underflows | flushes,
    }
}
