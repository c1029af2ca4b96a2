//! Splits the input into its fields and restores the hidden bit.
//!
//! ```text
//!  x            s eeeeeeee fffffffffffffffffffffff
//!  significand           h fffffffffffffffffffffff     h = 0 if e = 0, and then exponent = 1
//! ```

use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Plan,
};

pub(super) struct Unpacked<H: Hardware> {
    pub sign: Bit<H>,
    pub exponent: Bus<H>,
    pub significand: Bus<H>,
    pub fraction: Bus<H>,
    pub is_special: Bit<H>,
    pub is_nan: Bit<H>,
}

#[inline(always)]
pub(super) fn unpack<H: Hardware>(h: H, plan: &Plan, x: Bus<H>) -> Unpacked<H> {
    h.stage("unpack");
    let source = plan.source;
    let sign = x.top_bit().wire("sign", "1 if x is negative");
    let field = x
        .slice(source.fraction_bits(), source.exponent_bits())
        .wire("exponent_field", "as x stores it");
    let fraction = x.slice(0, source.fraction_bits());

    let is_special = field.equals((1 << field.width) - 1).wire("is_special", "infinity or NaN");
    let is_nan = (is_special & fraction.any()).wire("is_nan", "quiet or signalling");
    let is_subnormal = field.equals(0).wire("is_subnormal", "or zero");

    let mut exponent = is_subnormal.select(h.number(1), field);
    let mut significand = (!is_subnormal).bus().append(fraction);
    if plan.flush.inputs() {
        significand = is_subnormal.select(h.number(0), significand);
    }
    if plan.normalizer_stages > 0 {
        (exponent, significand) = normalize(h, plan, exponent, significand);
    }
    let exponent =
        exponent.wire("exponent", "biased; the same for a subnormal as for the least normal");
    let discarded_bits = source.precision() - plan.target.precision();
    let significand = significand.wire_at(discarded_bits, "significand", "with its hidden bit");
    Unpacked { sign, exponent, significand, fraction, is_special, is_nan }
}

/// Shifts a subnormal input left, for a target whose normal range reaches further down.
///
/// To stay unsigned, the exponent rises by the shifts not taken instead of falling by those taken.
#[inline(always)]
fn normalize<H: Hardware>(
    h: H,
    plan: &Plan,
    exponent: Bus<H>,
    significand: Bus<H>,
) -> (Bus<H>, Bus<H>) {
    const STAYS: [&str; 5] = ["stays_1", "stays_2", "stays_4", "stays_8", "stays_16"];
    const INPUTS: [&str; 5] = ["before_1", "before_2", "before_4", "before_8", "before_16"];

    let mut significand = significand;
    let mut not_taken = h.literal(0, 0);
    for stage in (0..plan.normalizer_stages as usize).rev() {
        let step = 1 << stage;
        let input =
            significand.wire(INPUTS[stage], "the significand, before this step of the normalizer");
        let stays = input.top(step).any().wire(STAYS[stage], "this step would drop a 1");
        significand = stays.select(input, input.slice(0, input.width - step).append_zeros(step));
        not_taken = not_taken.append(stays.bus());
    }
    (exponent.plus(not_taken), significand)
}
