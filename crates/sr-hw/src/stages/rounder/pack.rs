//! Adds the sign, deals with NaN and `relu`, and gathers the flags.
//!
//! ```text
//!  y      s eeee fff
//!  flags  invalid 0 overflow underflow inexact
//! ```

use super::{overflow::Bounded, renormalize::Renormalized};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Rounder,
    stages::value::Value,
};

/// The output ports.
pub(crate) struct Outputs<H: Hardware> {
    pub y: Bus<H>,
    pub flags: Bus<H>,
}

#[inline(always)]
pub(super) fn pack<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Value<H>,
    rounded: &Renormalized<H>,
    bounded: &Bounded<H>,
) -> Outputs<H> {
    h.stage("pack");
    let mut number = bounded.code;
    if plan.is_signed {
        let negative = if plan.has_negative_zero { input.sign } else { input.sign & number.any() };
        number = with_sign(plan, negative, number);
    }
    let mut y = input.is_nan.select(nan(h, plan, input), number);
    if plan.relu && plan.is_signed {
        y = relu(h, plan, y.wire("signed_result", "before relu"));
    }
    if plan.clears_zero_sign && plan.has_negative_zero {
        let y_with_sign = y.wire("signed_zero", "before a zero loses its sign");
        y = y_with_sign
            .slice(0, plan.target.magnitude_bits())
            .any()
            .select(y_with_sign, h.number(0));
    }
    Outputs { y, flags: flags(h, plan, input, rounded, bounded) }
}

#[inline(always)]
fn with_sign<H: Hardware>(plan: &Rounder, negative: Bit<H>, code: Bus<H>) -> Bus<H> {
    negative.bus().append_zeros(plan.target.magnitude_bits()) | code
}

/// The result for a NaN input.
#[inline(always)]
fn nan<H: Hardware>(h: H, plan: &Rounder, input: &Value<H>) -> Bus<H> {
    let mut code = h.literal(plan.target.width(), plan.nan_code);
    if plan.nan_keeps_payload {
        code = code | input.payload.leading(plan.target.fraction_bits());
    }
    if plan.nan_keeps_sign { with_sign(plan, input.sign, code) } else { code }
}

/// Clears a negative result. A NaN is not negative, whatever its sign bit.
#[inline(always)]
fn relu<H: Hardware>(h: H, plan: &Rounder, y: Bus<H>) -> Bus<H> {
    let magnitude = y.slice(0, plan.target.magnitude_bits());
    let is_number = if plan.has_negative_zero {
        !magnitude.exceeds(plan.target.infinity_code().unwrap_or(plan.max_code))
    } else {
        magnitude.any()
    };
    (y.top_bit() & is_number).select(h.number(0), y)
}

#[inline(always)]
fn flags<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Value<H>,
    rounded: &Renormalized<H>,
    bounded: &Bounded<H>,
) -> Bus<H> {
    let is_finite = !input.is_special;
    let mut underflows = rounded.underflows;
    if !plan.is_signed {
        // A tiny negative value can round to below zero, and that is an overflow alone.
        underflows = underflows & !bounded.overflows;
    }
    let [keeps_positive, keeps_negative] = plan.keeps_infinity;
    let loses_infinity = h.tied(!keeps_positive) | (input.sign & h.tied(!keeps_negative));
    let bad_infinity = input.is_infinite() & loses_infinity;
    let bad_nan = input.is_nan & (input.signals | h.tied(!plan.keeps_nan));

    let invalid = (bad_nan | bad_infinity)
        .wire("invalid", "a signalling NaN, or a special value that is lost");
    let overflow = (is_finite & bounded.overflows).wire("overflow", "of a finite input");
    let underflow = (is_finite & underflows).wire("underflow", "tiny and inexact");
    let inexact =
        (is_finite & (rounded.is_inexact | bounded.overflows)).wire("inexact", "y is not x");
    flag_bits(invalid, overflow, underflow, inexact)
}

#[inline(always)]
pub(super) fn flag_bits<H: Hardware>(
    invalid: Bit<H>,
    overflow: Bit<H>,
    underflow: Bit<H>,
    inexact: Bit<H>,
) -> Bus<H> {
    invalid
        .bus()
        .append_zeros(1)
        .append(overflow.bus())
        .append(underflow.bus())
        .append(inexact.bus())
}
