//! Splits an operand into its fields and restores the hidden bit.
//!
//! ```text
//!  x            s eeeeeeee fffffffffffffffffffffff
//!  significand           h fffffffffffffffffffffff     h = 0 if e = 0, and then exponent = 1
//! ```
//!
//! A fixed-point operand has no such fields. Its significand is its magnitude, at one exponent.

use sr_spec::{Format, Specials};

use super::normalize;
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Operand,
    stages::value::Value,
};

#[inline(always)]
pub(in crate::stages) fn unpack<H: Hardware>(h: H, plan: &Operand, x: Bus<H>) -> Value<H> {
    h.instance(
        #[inline(always)]
        || if plan.is_fixed { magnitude(h, plan, x) } else { split(h, plan, x) },
    )
}

#[inline(always)]
fn magnitude<H: Hardware>(h: H, plan: &Operand, x: Bus<H>) -> Value<H> {
    h.stage("unpack");
    let (never, is_signed) = (h.tied(false), plan.format.is_signed());
    let sign = if is_signed { x.top_bit().wire("sign", "1 if x is negative") } else { never };
    let magnitude =
        if is_signed { x.negated_if(sign).wire("absolute", "x, less its sign") } else { x };
    let value = Value {
        sign,
        exponent: h.number(1),
        bias: 2 - x.width as i32 - plan.format.least_exponent(),
        significand: magnitude,
        is_special: never,
        is_nan: never,
        signals: never,
        payload: h.literal(0, 0),
    };
    if plan.normalizer_stages > 0 { normalize::fully(h, x.width - 1, &value) } else { value }
}

#[inline(always)]
fn split<H: Hardware>(h: H, plan: &Operand, x: Bus<H>) -> Value<H> {
    h.stage("unpack");
    let format = plan.format;
    let is_ieee = format.specials() == Specials::Ieee;
    let mut sign = if format.is_signed() { x.top_bit() } else { h.tied(false) };
    if format.is_signed() && !format.has_negative_zero() {
        // The code of −0 is the NaN, which has no sign.
        sign = sign & x.slice(0, format.magnitude_bits()).any();
    }
    let sign = sign.wire("sign", "1 if x is negative");
    let field = x
        .slice(format.fraction_bits(), format.exponent_bits())
        .wire("exponent_field", "as x stores it");
    let fraction = x.slice(0, format.fraction_bits());

    let is_special =
        if is_ieee { field.equals((1 << field.width) - 1) } else { has_special_code(h, format, x) };
    let is_special = is_special.wire("is_special", "infinity or NaN");
    let is_nan = is_special & if is_ieee { fraction.any() } else { !is_infinity(h, format, x) };
    let is_nan = is_nan.wire("is_nan", "quiet or signalling");
    let is_subnormal = field.equals(0).wire("is_subnormal", "or zero");

    let mut exponent = is_subnormal.select(h.number(1), field);
    let mut significand = (!is_subnormal).bus().append(fraction);
    if plan.flushes {
        significand = is_subnormal.select(h.number(0), significand);
    }
    let mut bias = format.bias();
    if plan.normalizer_stages > 0 {
        let normalized = normalize::normalize(h, plan.normalizer_stages, significand);
        significand = normalized.significand;
        exponent = exponent.plus(normalized.not_taken);
        bias += normalized.longest_shift;
    }
    let exponent =
        exponent.wire("exponent", "biased; the same for a subnormal as for the least normal");
    let significand = significand.wire_at(plan.point, "significand", "with its hidden bit");

    // Only a format with IEEE 754's special values has payloads and signalling NaNs.
    let (signals, payload) =
        if is_ieee { (!fraction.top_bit(), fraction) } else { (h.tied(false), h.literal(0, 0)) };
    Value { sign, exponent, bias, significand, is_special, is_nan, signals, payload }
}

/// For a format that sets single codes apart, and not a whole exponent.
#[inline(always)]
fn has_special_code<H: Hardware>(h: H, format: Format, x: Bus<H>) -> Bit<H> {
    let is_nan = match format.nan_code() {
        Some(code) if format.has_negative_zero() => {
            x.slice(0, format.magnitude_bits()).equals(code)
        }
        Some(code) => x.equals(code),
        None => h.tied(false),
    };
    is_nan | is_infinity(h, format, x)
}

#[inline(always)]
fn is_infinity<H: Hardware>(h: H, format: Format, x: Bus<H>) -> Bit<H> {
    match format.infinity_code() {
        Some(code) => x.slice(0, format.magnitude_bits()).equals(code),
        None => h.tied(false),
    }
}
