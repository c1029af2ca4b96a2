//! The rounder's stages for a fixed-point target.
//!
//! ```text
//!  integer ────────────┬─ split ─ add ─ increment ─ overflow ─ y, flags
//!  value ─ denormalize ┘           │
//!  r ──────────────────────────────┘
//!
//!  kept, trailing   11111110 | 0100      −1.75, in two's complement
//!  random_word               | 1100
//!  sum                     1 | 0000
//!  rounded         111111111 |           −1
//! ```
//!
//! Under `round-on: value` the adder works on two's complement, so a carry moves toward +∞. Under
//! `magnitude` the number loses its sign first, and gets it back after the increment.

use sr_spec::Overflow;

use super::{
    add::adder,
    align::Split,
    pack::{Outputs, flag_bits},
};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::{FixedPoint, Rounder},
    stages::value::{Integer, Value},
};

/// A result before its range is judged.
struct Rounded<H: Hardware> {
    /// In units of the target's last place.
    number: Integer<H>,
    is_inexact: Bit<H>,
}

/// Rounds what an integer front end gives.
#[inline(always)]
pub(in crate::stages) fn round_integer<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Integer<H>,
    r: Bus<H>,
) -> Outputs<H> {
    let Some(fixed) = &plan.fixed else { unreachable!("an integer front end has such a target") };
    h.stage("split");
    let sign =
        if input.is_signed { input.sign().wire("sign", "1 if negative") } else { input.sign() };
    let is_magnitude = input.is_signed && !fixed.on_value;
    let mut number = *input;
    if is_magnitude {
        let bits = input.bits.negated_if(sign).wire("absolute", "the number, less its sign");
        number = Integer { bits, is_signed: false, ..number };
    }
    let rounded = round(h, plan, &number, sign, is_magnitude, r);
    let (y, overflows) = overflow(h, plan, fixed, sign, &rounded.number, h.tied(false));
    outputs(h, plan, fixed, y, [overflows, rounded.is_inexact, h.tied(false)])
}

/// Rounds what a floating-point front end gives.
#[inline(always)]
pub(super) fn round_float<H: Hardware>(
    h: H,
    plan: &Rounder,
    fixed: &FixedPoint,
    input: &Value<H>,
    r: Bus<H>,
) -> Outputs<H> {
    let mut number = denormalize(h, plan, fixed, input);
    if fixed.on_value {
        let bits = number.bits.resized(number.bits.width + 1).negated_if(input.sign);
        number = Integer {
            bits: bits.wire("signed_value", "in two's complement"),
            is_signed: true,
            ..number
        };
    }
    let rounded = round(h, plan, &number, input.sign, !fixed.on_value, r);
    let (number, overflows) =
        overflow(h, plan, fixed, input.sign, &rounded.number, input.is_special);
    let y = input.is_nan.select(h.literal(plan.target.width(), plan.nan_code), number);
    let is_finite = !input.is_special;
    outputs(
        h,
        plan,
        fixed,
        y,
        [is_finite & overflows, is_finite & rounded.is_inexact, input.is_special],
    )
}

/// Shifts a significand to the target's point. What falls off the end leaves a sticky bit.
///
/// The shift starts from a place beyond the target's range, and a greater value stays there: it
/// overflows all the same. If the result wraps, the whole significand lies beyond the range there,
/// so that the low bits are rightly zero.
#[inline(always)]
fn denormalize<H: Hardware>(
    h: H,
    plan: &Rounder,
    fixed: &FixedPoint,
    input: &Value<H>,
) -> Integer<H> {
    h.stage("denormalize");
    let (width, significand) = (plan.target.width(), input.significand);
    let kept = match fixed.overflow {
        Overflow::Wrap => (width + significand.width).min(fixed.integer_places.max(width + 1)),
        _ => width + 1,
    };
    let below = plan.trailing_bits() + u32::from(plan.has_guard());
    // What `exponent` holds where the significand needs no shift. It can be below zero.
    let top_exponent = plan.target.least_exponent() + kept as i32 - 1 + input.bias;
    let shift = h.number(top_exponent.max(0) as u32).saturating_sub(input.exponent);
    let shift = shift.wire("shift", "places below the first that is looked at");

    let padded = significand.append_zeros((kept + below).saturating_sub(significand.width));
    let rest = padded.width - kept - below;
    let aligned =
        padded.shifted_right(shift).wire_at(below + rest, "aligned", "at the target's point");
    let sticky = padded.shifts_out(shift) | aligned.slice(0, rest).any();
    let bits = aligned.top(kept + below).append(sticky.bus());
    Integer {
        bits: bits.wire_at(below + 1, "denormalized", "with a sticky bit"),
        is_signed: false,
        last: plan.target.least_exponent() - below as i32 - 1,
    }
}

/// Rounds `number` to the target's last place. If it `is_magnitude`, the result takes on `sign`.
#[inline(always)]
fn round<H: Hardware>(
    h: H,
    plan: &Rounder,
    number: &Integer<H>,
    sign: Bit<H>,
    is_magnitude: bool,
    r: Bus<H>,
) -> Rounded<H> {
    let (kept, split) = split(h, plan, number);
    let is_inexact = split.unrounded.any() | split.guard | split.sticky;
    let is_inexact = is_inexact.wire("is_inexact", "a discarded bit is 1");
    let odd = if split.unrounded.width > 0 { split.unrounded } else { kept.bits }.bit(0);
    let (_, sum) = adder(h, plan, sign, &split, odd, r);
    let sum = sum.wire_at(plan.trailing_bits(), "sum", "its carry out is the increment");

    h.stage("increment");
    let bits = kept.extended(kept.bits.width + 1, 0).wrapping_plus(sum.top(1));
    let mut number =
        Integer { bits: bits.wire_at(0, "rounded", "the kept bits plus the carry"), ..kept };
    if is_magnitude {
        let bits = number.bits.resized(number.bits.width + 1).negated_if(sign);
        number = Integer {
            bits: bits.wire_at(0, "signed_rounded", "with its sign again"),
            is_signed: true,
            ..number
        };
    }
    Rounded { number, is_inexact }
}

/// Cuts `number` at the target's last place. Only its trailing bits enter the adder.
#[inline(always)]
fn split<H: Hardware>(h: H, plan: &Rounder, number: &Integer<H>) -> (Integer<H>, Split<H>) {
    h.stage("split");
    let last = plan.target.least_exponent();
    let (discarded, missing) =
        ((last - number.last).max(0) as u32, (number.last - last).max(0) as u32);
    let mut bits = number.bits;
    if missing > 0 || discarded >= bits.width {
        let width = (bits.width + missing).max(discarded + 1);
        bits = number.extended(width, missing).wire_at(
            discarded,
            "extended",
            "to reach the target's point",
        );
    }
    let kept =
        bits.top(bits.width - discarded).wire_at(0, "kept", "from the target's last place up");

    let added = plan.trailing_bits().min(discarded);
    let mut trailing =
        bits.slice(discarded - added, added).append_zeros(plan.trailing_bits() - added);
    if trailing.width > 0 {
        trailing =
            trailing.wire_at(trailing.width, "trailing", "the bits that meet the random word");
    }
    let (mut guard, mut sticky, mut rest) = (h.tied(false), h.tied(false), discarded - added);
    if plan.has_guard() && rest > 0 {
        rest -= 1;
        guard = bits.bit(rest).wire("guard", "the next bit");
    }
    if rest > 0 {
        sticky = bits.slice(0, rest).any().wire("sticky", "a 1 lies further down");
    }
    (Integer { bits: kept, last, ..*number }, Split { unrounded: trailing, guard, sticky })
}

/// The code of `number`, and whether that lies beyond the target's range. An infinity or a NaN
/// `is_special`, and is clamped in every mode.
#[inline(always)]
fn overflow<H: Hardware>(
    h: H,
    plan: &Rounder,
    fixed: &FixedPoint,
    sign: Bit<H>,
    number: &Integer<H>,
    is_special: Bit<H>,
) -> (Bus<H>, Bit<H>) {
    h.stage("overflow");
    let (target, width) = (plan.target, plan.target.width());
    let mut bits = number.bits;
    if bits.width <= width {
        bits =
            number.extended(width + 1, 0).wire_at(0, "widened", "to the target's width and a sign");
    }
    // In range, the bits above the target's magnitude all equal its sign.
    let (high, code) = (bits.top(bits.width - target.magnitude_bits()), bits.slice(0, width));
    let mut overflows = match target.is_signed() && number.is_signed {
        true => !high.is_same_as(bits.top_bit().repeated(high.width)),
        false => high.any(),
    };
    if fixed.narrow_range {
        overflows = overflows | code.equals(target.sign_mask());
    }
    let overflows = overflows.wire("overflows", "beyond the target's range, after rounding");

    let least = target.sign_mask() + u32::from(fixed.narrow_range);
    let limit = sign.select(h.literal(width, least), h.literal(width, plan.max_code));
    let clamps = if fixed.overflow == Overflow::Wrap { is_special } else { is_special | overflows };
    (clamps.select(limit, code), overflows)
}

#[inline(always)]
fn outputs<H: Hardware>(
    h: H,
    plan: &Rounder,
    fixed: &FixedPoint,
    mut y: Bus<H>,
    [overflows, is_inexact, is_special]: [Bit<H>; 3],
) -> Outputs<H> {
    h.stage("pack");
    if plan.relu && plan.is_signed {
        let signed = y.wire("signed_result", "before relu");
        y = signed.top_bit().select(h.number(0), signed);
    }
    let never = h.tied(false);
    let flags = match fixed.overflow {
        // IEEE 754-2019, 5.8.
        Overflow::Ieee => flag_bits(is_special | overflows, never, never, is_inexact & !overflows),
        _ => flag_bits(is_special, overflows, never, is_inexact | overflows),
    };
    Outputs { y, flags }
}
