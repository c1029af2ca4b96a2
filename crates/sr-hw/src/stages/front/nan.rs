//! Makes the result a NaN if an operand is one, or if the operation has no result.
//!
//! | operands | sign and payload | invalid |
//! |---|---|---|
//! | some are NaN | the first NaN's | if any signals, or a·b is 0·∞ |
//! | 0·∞ or ∞ − ∞ | zero | always |

use crate::{
    hardware::{Bit, Hardware},
    plan::NanChoice,
    stages::value::Value,
};

#[inline(always)]
pub(in crate::stages) fn nan<H: Hardware>(
    h: H,
    plan: NanChoice,
    operands: &[&Value<H>],
    is_undefined: Bit<H>,
    result: &Value<H>,
) -> Value<H> {
    h.stage("nan");
    let (mut is_nan, mut signals) = (is_undefined, is_undefined);
    let mut sign = result.sign & !is_undefined;
    let mut payload = h.literal(plan.payload_bits, 0);
    for operand in operands.iter().rev() {
        is_nan = operand.is_nan | is_nan;
        signals = (operand.is_nan & operand.signals) | signals;
        if plan.keeps_sign {
            sign = operand.is_nan.choose(operand.sign, sign);
        }
        if plan.payload_bits > 0 {
            payload = operand.is_nan.select(operand.payload.leading(plan.payload_bits), payload);
        }
    }
    Value {
        sign: if plan.keeps_sign { sign } else { result.sign }.wire("sign", "of the result"),
        is_special: result.is_special.wire("is_special", "infinity or NaN"),
        is_nan: is_nan.wire("is_nan", "an operand is NaN, or there is no result"),
        signals: signals.wire("signals", "an operand is a signalling NaN, or there is no result"),
        payload: if payload.width > 0 {
            payload.wire("payload", "the first NaN's")
        } else {
            payload
        },
        ..*result
    }
}
