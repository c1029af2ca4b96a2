//! The front ends: from an operation's operands to the value that is to be rounded.
//!
//! ```text
//!  convert   x ─ unpack ─────────────────────────────────────────────────── value
//!
//!  add, sub  a ─ unpack ─┬──────────── swap ─ shift ─ sum ─ normalize ─ nan ─ value
//!            b ─ unpack ─┘
//!
//!  mul       a ─ unpack ─┬─ multiply ────────────────────────────────── nan ─ value
//!            b ─ unpack ─┘
//!
//!  fma       a ─ unpack ─┬─ multiply ─┬ swap ─ shift ─ sum ─ normalize ─ nan ─ value
//!            b ─ unpack ─┘            │
//!            c ─ unpack ──────────────┘
//! ```
//!
//! Where operands and result are all fixed-point, `integer` takes the place of them all.

mod divide;
mod integer;
mod multiply;
mod nan;
mod normalize;
mod shift;
mod sum;
mod swap;
mod unpack;

use sr_spec::Operator;

#[cfg(test)]
pub(crate) use self::normalize::normalize;
pub(super) use self::{
    divide::divide,
    integer::integer_operation,
    multiply::{multiply_short, unnormalized_product},
    nan::nan,
    normalize::fully,
    unpack::unpack,
};
use super::value::Value;
use crate::{
    hardware::{Bus, Hardware},
    plan::Operation,
};

#[inline(always)]
pub(super) fn operation<H: Hardware>(
    h: H,
    plan: &Operation,
    operand: impl Fn(usize) -> Bus<H>,
) -> Value<H> {
    h.scope("a_");
    let a = unpack(h, &plan.a, operand(0));
    h.scope("b_");
    let b = unpack(h, &plan.b, operand(1));
    h.scope("c_");
    let c = if let Some(c) = &plan.c { unpack(h, c, operand(2)) } else { b };
    h.scope("");

    let (mut result, mut is_undefined) = (a, h.tied(false));
    if plan.operator.has_product() {
        (result, is_undefined) = multiply::multiply(h, &a, &b);
    }
    if plan.operator.is_sum() {
        let addend = if plan.operator == Operator::Sub { Value { sign: !b.sign, ..b } } else { c };
        let terms = swap::swap(h, plan, &result, &addend);
        let shifted = shift::shift(h, plan, &terms);
        let (total, infinities_cancel) = sum::sum(h, plan, [&result, &addend], &terms, shifted);
        (result, is_undefined) = (total, is_undefined | infinities_cancel);
    }
    nan::nan(h, plan.nan, &[&a, &b, &c][..2 + usize::from(plan.c.is_some())], is_undefined, &result)
}
