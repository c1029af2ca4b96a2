//! The front end of one element: x, under the block's scale.
//!
//! | scale | the element's value | if the scale is a NaN |
//! |---|---|---|
//! | MX | x, with its exponent moved | the code 0 |
//! | given | the same | a NaN of x's sign |
//! | a recipe's | x times or over the factor, in binary32 | the code 0 |

use sr_spec::{Flags, Format, Scaling};

use super::single::{self, magnitude};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Element,
    stages::{front, parts::Parts, rounder::Outputs, value::Value},
};

/// What stands in for the rounder's outputs in a block whose scale is a NaN.
pub(in crate::stages) struct Void<H: Hardware> {
    applies: Bit<H>,
    is_invalid: Bit<H>,
}

#[inline(always)]
pub(in crate::stages) fn element<P: Parts, H: Hardware>(
    h: H,
    plan: &Element,
    x: Bus<H>,
    shared: Bus<H>,
) -> (Value<H>, Option<Void<H>>) {
    let is_recipe = plan.scaling.is_recipe();
    // A recipe needs only x's kind from this.
    h.traced(!is_recipe);
    let unpacked = front::unpack(h, &plan.x, x);
    h.traced(true);
    let (value, is_nan) = if P::RECIPE && is_recipe {
        by_factor(h, plan, x, shared)
    } else {
        by_power_of_two(h, &unpacked, shared)
    };
    if plan.scaling == Scaling::Given {
        return (or_nan(h, &value, is_nan), None);
    }
    let is_invalid = unpacked.is_special & (!unpacked.is_nan | unpacked.signals);
    (value, Some(Void { applies: is_nan, is_invalid }))
}

/// x / 2^(s − 127), and whether s is NaN. To stay unsigned, the exponent rises by 255 − s.
#[inline(always)]
fn by_power_of_two<H: Hardware>(h: H, x: &Value<H>, scale: Bus<H>) -> (Value<H>, Bit<H>) {
    h.stage("rescale");
    let code = match scale.width {
        Scaling::CODE_BITS => scale,
        _ => magnitude(scale).top(Scaling::CODE_BITS).wire("scale_field", "all that counts of it"),
    };
    let is_nan = code.equals(Scaling::Given.nan_code()).wire("scale_is_nan", "E8M0's FF");
    let exponent = x.significand.any().select(x.exponent.plus(!code), h.number(0));
    let exponent = exponent.wire("scaled_exponent", "plus 255, less the scale; 0 for a zero");
    (Value { exponent, bias: x.bias + 255 - Scaling::E8M0_BIAS, ..*x }, is_nan)
}

/// x times or over `factor`, and whether that is a NaN.
#[inline(always)]
fn by_factor<H: Hardware>(h: H, plan: &Element, x: Bus<H>, factor: Bus<H>) -> (Value<H>, Bit<H>) {
    let x = single::convert(h, &plan.x, Format::BINARY32, x);
    h.stage("rescale");
    let x = x.wire("wide_x", "in binary32");
    let result = single::multiply_or_divide(h, x, plan.scaling == Scaling::Modelopt, factor);
    h.stage("rescale");
    let is_nan = magnitude(factor).exceeds(Format::BINARY32.max_code() + 1);
    let is_nan = is_nan.wire("scale_is_nan", "and so is the factor");
    let mut scaled = magnitude(x).any().select(result, x).wire("scaled", "a zero stays a zero");
    if plan.clears_zeros {
        scaled = magnitude(scaled).any().select(scaled, h.number(0));
        scaled = scaled.wire("cast_input", "+0 in place of -0");
    }
    (front::unpack(h, &plan.scaled, scaled), is_nan)
}

/// `value`, or a quiet NaN of its sign in place of all that is no NaN already.
#[inline(always)]
fn or_nan<H: Hardware>(h: H, value: &Value<H>, applies: Bit<H>) -> Value<H> {
    let mut payload = value.payload;
    if payload.width > 0 {
        payload = value.is_nan.select(payload, h.number(0)).wire("payload", "if x is a NaN");
    }
    Value {
        is_special: (value.is_special | applies).wire("scaled_special", "infinity or NaN"),
        is_nan: (value.is_nan | applies).wire("scaled_nan", "x or the scale is a NaN"),
        signals: value.is_nan & value.signals,
        payload,
        ..*value
    }
}

/// An infinity is lost in the scale's NaN, so it raises invalid, as a signalling NaN does.
#[inline(always)]
pub(in crate::stages) fn void<H: Hardware>(
    h: H,
    void: &Void<H>,
    rounded: Outputs<H>,
) -> Outputs<H> {
    let invalid = void.is_invalid.bus().append_zeros(Flags::WIDTH - 1);
    Outputs {
        y: void.applies.select(h.number(0), rounded.y),
        flags: void.applies.select(invalid, rounded.flags),
    }
}
