//! Adds the random word to the trailing bits. A carry out of them rounds away from zero.
//!
//! ```text
//!  unrounded     1000 | 1000000000000000
//!  random_word        | 1000000000000000
//!  sum          01001 | 0000000000000000
//! ```

use super::{
    align::{self, Aligned, Split},
    rule,
};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Rounder,
    stages::value::Value,
};

pub(super) struct Added<H: Hardware> {
    pub sum: Bus<H>,
    /// Whether the value lay below the least normal before it was rounded.
    pub was_tiny: Bit<H>,
    pub is_tiny: Bit<H>,
}

#[inline(always)]
pub(super) fn add<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Value<H>,
    aligned: &Aligned<H>,
    r: Bus<H>,
) -> Added<H> {
    let unrounded = aligned.split.unrounded;
    // At precision 1 the last kept bit is the hidden one, so a tie looks at the exponent field.
    let mut odd = unrounded.bit(0);
    if unrounded.width == 1 {
        odd = odd & !aligned.base_exponent.bit(0);
    }
    let (addend, sum) = adder(h, plan, input.sign, &aligned.split, odd, r);
    let sum = sum.wire_at(
        plan.trailing_bits(),
        "sum",
        "a carry into the kept bits rounds away from zero",
    );

    let was_tiny = aligned.shift.any() | !input.significand.top_bit();
    let mut is_tiny = was_tiny;
    if plan.tiny_after_rounding {
        is_tiny = is_tiny
            & !(aligned.shift.equals(1) & unbounded_sum(h, plan, input, addend, r).top_bit());
    }
    Added {
        sum,
        was_tiny,
        is_tiny: is_tiny.wire("is_tiny", "below the least normal, for the underflow flag"),
    }
}

/// The one adder, which every rule and every format shares. It gives its addend, and the sum.
#[inline(always)]
pub(super) fn adder<H: Hardware>(
    h: H,
    plan: &Rounder,
    sign: Bit<H>,
    split: &Split<H>,
    odd: Bit<H>,
    r: Bus<H>,
) -> (Bus<H>, Bus<H>) {
    h.stage("add");
    let mut addend = rule::addend(plan, r);
    if addend.width > 0 {
        addend = addend.wire_at(addend.width, "random_word", "as the adder sees it");
    }
    let sum = match rule::carry_in(plan, sign, split, odd, r) {
        Some(carry) => split
            .unrounded
            .plus_with_carry(addend, carry.wire("carry_in", "from the rounding rule")),
        None => split.unrounded.plus(addend),
    };
    (addend, sum)
}

/// The sum had there been no shift. Its carry out lifts x by a binade (IEEE 754-2019, 7.5).
#[inline(always)]
fn unbounded_sum<H: Hardware>(
    h: H,
    plan: &Rounder,
    input: &Value<H>,
    addend: Bus<H>,
    r: Bus<H>,
) -> Bus<H> {
    let padded = align::padded(plan, input.significand);
    let point = padded.width - plan.target.precision();
    let split = align::split(
        h,
        plan,
        padded.wire_at(point, "unbounded", "as if the exponent had no lower bound"),
    );

    // At precision 1, the binade below the least normal has the exponent field 0, which is even.
    let odd = split.unrounded.bit(0) & h.tied(split.unrounded.width > 1);
    let sum = match rule::carry_in(plan, input.sign, &split, odd, r) {
        Some(carry) => split.unrounded.plus_with_carry(addend, carry),
        None => split.unrounded.plus(addend),
    };
    sum.wire_at(plan.trailing_bits(), "unbounded_sum", "that, rounded with the same word")
}
