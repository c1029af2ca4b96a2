//! Adds the aligned terms, normalizes the sum, and cuts it to the places that `keep` allows.
//!
//! One adder tree takes the positive terms and another the negative. The lesser total is then taken
//! from the greater, which leaves a sign and a magnitude.

use std::collections::VecDeque;

use super::{align::Aligned, term::Term};
use crate::{
    hardware::{Bit, Bus, Hardware},
    plan::Dot,
    stages::{front, value::Value},
};

/// The sum, and whether it has infinities of both signs. A NaN may count as either.
pub(super) fn sum<H: Hardware>(
    h: H,
    plan: &Dot,
    terms: &[Term<H>],
    aligned: &Aligned<H>,
) -> (Value<H>, Bit<H>) {
    h.stage("sum");
    let (mut positives, mut negatives) = (VecDeque::new(), VecDeque::new());
    let [mut has_plus, mut has_minus, mut plus_infinity, mut minus_infinity] = [h.tied(false); 4];
    for (Term { value, .. }, &magnitude) in terms.iter().zip(&aligned.magnitudes) {
        positives.push_back(value.sign.select(h.number(0), magnitude));
        negatives.push_back(value.sign.select(magnitude, h.number(0)));
        (has_plus, has_minus) = (has_plus | !value.sign, has_minus | value.sign);
        plus_infinity = plus_infinity | (value.is_special & !value.sign);
        minus_infinity = minus_infinity | (value.is_special & value.sign);
    }
    let positive =
        adder_tree(h, "plus_", positives).wire_at(0, "positive", "the sum of those terms");
    let negative =
        adder_tree(h, "minus_", negatives).wire_at(0, "negative", "the sum of those terms");
    let total = positive.saturating_sub(negative) | negative.saturating_sub(positive);
    let total = total.wire_at(0, "total", "the magnitude of the sum");

    let plus_infinity = plus_infinity.wire("plus_infinity", "a positive term is not finite");
    let minus_infinity = minus_infinity.wire("minus_infinity", "a negative term is not finite");
    let is_special = plus_infinity | minus_infinity;
    // IEEE 754-2019, 6.3, for any number of terms.
    let zero_sign = if plan.cancels_to_negative { has_minus } else { !has_plus };
    let finite_sign = total.any().choose(negative.is_above(positive), zero_sign);
    let value = Value {
        sign: is_special
            .choose(minus_infinity, finite_sign)
            .wire("total_sign", "an infinity's, or the sum's"),
        exponent: aligned.exponent,
        bias: aligned.bias - (total.width - aligned.magnitudes[0].width) as i32,
        significand: total,
        is_special,
        ..terms[0].value
    };
    let normalized = front::fully(h, total.width - 1, &value);
    (shortened(plan, kept(h, plan, normalized)), plus_infinity & minus_infinity)
}

/// Pairs are added first, so that the sum grows by a bit for each level and not for each term.
fn adder_tree<H: Hardware>(h: H, scope: &'static str, mut leaves: VecDeque<Bus<H>>) -> Bus<H> {
    h.scope(scope);
    h.traced(false);
    for node in 0..leaves.len() - 1 {
        let [a, b] = [(); 2].map(|()| leaves.pop_front().expect("each node leaves one fewer"));
        h.term(Some(node));
        leaves.push_back(a.plus(b).wire("partial", "a node of the adder tree"));
    }
    h.term(None);
    h.traced(true);
    h.scope("");
    leaves[0]
}

/// Under `keep`, the places count from the leading 1, or from the least normal if that is higher.
fn kept<H: Hardware>(h: H, plan: &Dot, sum: Value<H>) -> Value<H> {
    let Some(places) = plan.keep else { return sum };
    h.stage("keep");
    let normal_exponent = plan.step.rounder.target.min_exponent() + sum.bias;
    let depth = h.number(normal_exponent.max(0) as u32).saturating_sub(sum.exponent);
    let visible = h.number(places).saturating_sub(depth).wire("visible", "the places that stay");
    let beyond = (!h.literal(sum.significand.width, 0)).shifted_right(visible);
    Value { significand: (!(!sum.significand | beyond)).wire("cut_sum", "toward zero"), ..sum }
}

/// Folds the bits that the rounder does not look at one by one into a sticky bit.
fn shortened<H: Hardware>(plan: &Dot, sum: Value<H>) -> Value<H> {
    let places = plan.step.rounder.places_of_any_value().max(1);
    let Some(rest @ 2..) = sum.significand.width.checked_sub(places) else { return sum };
    let short = sum.significand.top(places).append(sum.significand.slice(0, rest).any().bus());
    Value { significand: short.wire("short_sum", "with a sticky bit"), ..sum }
}
