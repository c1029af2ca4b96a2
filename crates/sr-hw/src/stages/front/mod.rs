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

mod divide;
mod multiply;
mod nan;
mod normalize;
mod shift;
mod sum;
mod swap;
mod unpack;

use sr_spec::Op;

pub(super) use self::{divide::divide, multiply::multiply_short, unpack::unpack};
use super::value::Value;
use crate::{
    hardware::{Bus, Hardware},
    plan::Front,
};

#[inline(always)]
pub(super) fn front_end<H: Hardware>(h: H, plan: &Front, [a, b, c]: [Bus<H>; 3]) -> Value<H> {
    let is_conversion = plan.op == Op::Convert;
    h.scope(if is_conversion { "" } else { "a_" });
    let a = unpack(h, &plan.operands[0], a);
    if is_conversion {
        return a;
    }
    h.scope("b_");
    let b = unpack(h, &plan.operands[1], b);
    h.scope("c_");
    let c = if plan.op == Op::Fma { unpack(h, &plan.operands[2], c) } else { b };
    h.scope("");

    let (mut result, mut is_undefined) = (a, h.tied(false));
    if matches!(plan.op, Op::Mul | Op::Fma) {
        (result, is_undefined) = multiply::multiply(h, &a, &b);
    }
    if plan.op.is_sum() {
        let addend = if plan.op == Op::Sub { Value { sign: !b.sign, ..b } } else { c };
        let terms = swap::swap(h, plan, &result, &addend);
        let shifted = shift::shift(h, plan, &terms);
        let (total, infinities_cancel) = sum::sum(h, plan, [&result, &addend], &terms, shifted);
        (result, is_undefined) = (total, is_undefined | infinities_cancel);
    }
    nan::nan(h, plan, [&a, &b, &c], is_undefined, &result)
}
