//! binary32 arithmetic for the recipes: a front end, and then the one rounder at nearest-even.
//!
//! A trace shows what each operation gives, and none of its inner wires.

use sr_spec::Format;

use crate::{
    hardware::{Bus, Hardware},
    plan::{Operand, Rounder},
    stages::{front, rounder},
};

/// a·b, or a/b.
#[inline(always)]
pub(super) fn multiply_or_divide<H: Hardware>(h: H, a: Bus<H>, divides: bool, b: Bus<H>) -> Bus<H> {
    if H::HAS_HOST_BINARY32 {
        return Bus { bits: h.host_binary32(a, divides, b), ..a };
    }
    h.instance(
        #[inline(always)]
        || own_unit(h, a, divides, b),
    )
}

#[inline(always)]
fn own_unit<H: Hardware>(h: H, a: Bus<H>, divides: bool, b: Bus<H>) -> Bus<H> {
    h.traced(false);
    let operand = Operand::normalized(Format::BINARY32);
    let a = front::unpack(h, &operand, a.wire("left", "operand"));
    let b = front::unpack(h, &operand, b.wire("right", "operand"));
    let value = if divides { front::divide(h, &a, &b) } else { front::multiply_short(h, &a, &b) };
    let result = rounder::to_float(h, &Rounder::nearest(Format::BINARY32), &value, h.literal(0, 0));
    h.traced(true);
    result.y
}

/// `x` in the format `to`.
#[inline(always)]
pub(super) fn convert<H: Hardware>(h: H, from: &Operand, to: Format, x: Bus<H>) -> Bus<H> {
    if from.format == to && !from.flushes {
        return x;
    }
    h.traced(false);
    let value = front::unpack(h, from, x);
    let result = rounder::to_float(h, &Rounder::nearest(to), &value, h.literal(0, 0));
    h.traced(true);
    result.y
}

#[inline(always)]
pub(super) fn magnitude<H: Hardware>(code: Bus<H>) -> Bus<H> {
    code.slice(0, Format::BINARY32.magnitude_bits())
}
