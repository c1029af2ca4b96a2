//! The front end of a unit whose operands and result are all fixed-point. It loses no bit.
//!
//! ```text
//!  a       sfix4_En1      sss.s0       extended to the width of the sum,
//!  b       sfix4_En2   +  ssb.bb       with the points in line
//!  exact   sfix6_En2     eeee.ee
//! ```

use sr_spec::{Format, Operator};

use crate::{
    hardware::{Bus, Hardware},
    plan::Integers,
    stages::value::Integer,
};

#[inline(always)]
pub(in crate::stages) fn integer_operation<H: Hardware>(
    h: H,
    plan: &Integers,
    operand: impl Fn(usize) -> Bus<H>,
) -> Integer<H> {
    let a = integer(plan.formats[0], operand(0));
    let Some(operator) = plan.operator else { return a };
    let b = integer(plan.formats[1], operand(1));
    match operator {
        Operator::Add => add(h, &a, &b, false),
        Operator::Sub => add(h, &a, &b, true),
        Operator::Mul => multiply(h, &a, &b),
        Operator::Fma => add(h, &multiply(h, &a, &b), &integer(plan.formats[2], operand(2)), false),
    }
}

#[inline(always)]
fn integer<H: Hardware>(format: Format, bits: Bus<H>) -> Integer<H> {
    Integer { bits, is_signed: format.is_signed(), last: format.least_exponent() }
}

#[inline(always)]
fn multiply<H: Hardware>(h: H, a: &Integer<H>, b: &Integer<H>) -> Integer<H> {
    h.stage("multiply");
    let width = a.bits.width + b.bits.width;
    let product = a.extended(width, 0).wrapping_times(b.extended(width, 0));
    Integer {
        bits: product.wire("product", "exact"),
        is_signed: a.is_signed || b.is_signed,
        last: a.last + b.last,
    }
}

#[inline(always)]
fn add<H: Hardware>(h: H, a: &Integer<H>, b: &Integer<H>, subtracts: bool) -> Integer<H> {
    h.stage("sum");
    let last = a.last.min(b.last);
    let (a_zeros, b_zeros) = (a.last.abs_diff(last), b.last.abs_diff(last));
    // Beside a signed term, an unsigned one needs a sign bit of its own.
    let a_width = a.bits.width + a_zeros + u32::from(!a.is_signed && b.is_signed);
    let b_width = b.bits.width + b_zeros + u32::from(!b.is_signed && a.is_signed);
    let width = a_width.max(b_width) + 1;
    let (one, two) = (a.extended(width, a_zeros), b.extended(width, b_zeros));
    let total = match subtracts {
        true => one.wrapping_plus(!two).wrapping_plus(h.number(1)),
        false => one.wrapping_plus(two),
    };
    let is_signed = a.is_signed || b.is_signed || subtracts;
    Integer { bits: total.wire("total", "exact"), is_signed, last }
}
