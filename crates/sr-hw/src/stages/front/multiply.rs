//! Multiplies the significands and adds the exponents.
//!
//! ```text
//!  a_significand     h.fff
//!  b_significand  ×  h.fff
//!  product          cc.ffffff      its top bit is worth 2, so the bias falls by one
//! ```

use super::normalize;
use crate::{
    hardware::{Bit, Bus, Hardware},
    stages::value::Value,
};

/// The product, and whether it is 0·∞.
#[inline(always)]
pub(super) fn multiply<H: Hardware>(h: H, a: &Value<H>, b: &Value<H>) -> (Value<H>, Bit<H>) {
    let (product, is_undefined) = unnormalized_product(h, a, b);
    h.scope("p_");
    let product = normalize::fully(h, product.significand.width - 1, &product);
    h.scope("");
    (product, is_undefined)
}

/// The same, with the sum of the factors' exponents whatever its leading bits are.
#[inline(always)]
pub(in crate::stages) fn unnormalized_product<H: Hardware>(
    h: H,
    a: &Value<H>,
    b: &Value<H>,
) -> (Value<H>, Bit<H>) {
    h.stage("multiply");
    product(a, b, a.significand.times(b.significand), "exact")
}

/// The product of two normalized values of one even precision p, cut to p + 2 bits and a sticky bit.
/// That is enough to round to nearest. It is made of halves, so no bus is much wider than p.
#[inline(always)]
pub(in crate::stages) fn multiply_short<H: Hardware>(h: H, a: &Value<H>, b: &Value<H>) -> Value<H> {
    h.stage("multiply");
    let half = a.significand.width / 2;
    let (a_high, a_low) = (a.significand.top(half), a.significand.slice(0, half));
    let (b_high, b_low) = (b.significand.top(half), b.significand.slice(0, half));
    let low = a_low.times(b_low).wire("low_product", "of the low halves");
    let middle = a_high.times(b_low).plus(a_low.times(b_high)).plus(low.top(half));
    let middle = middle.wire("middle_product", "of a high and a low half, twice");
    let high = a_high.times(b_high).plus(middle.top(middle.width - half));
    let high = high.wire("high_product", "of the high halves");
    let sticky = middle.slice(0, half - 2).any() | low.slice(0, half).any();
    let cut = high.slice(0, 2 * half).append(middle.slice(half - 2, 2)).append(sticky.bus());

    let (product, is_undefined) = product(a, b, cut, "with a sticky bit");
    normalize::fully(h, 1, &Value { is_nan: product.is_nan | is_undefined, ..product })
}

#[inline(always)]
fn product<H: Hardware>(
    a: &Value<H>,
    b: &Value<H>,
    significand: Bus<H>,
    meaning: &'static str,
) -> (Value<H>, Bit<H>) {
    let is_undefined = (a.is_zero() & b.is_infinite()) | (a.is_infinite() & b.is_zero());
    let is_undefined = is_undefined.wire("zero_times_inf", "has no result");
    let product = Value {
        sign: (a.sign ^ b.sign).wire("product_sign", "also of a zero"),
        exponent: a.exponent.plus(b.exponent).wire("exponent_sum", "with both biases"),
        bias: a.bias + b.bias - 1,
        significand: significand.wire("product", meaning),
        is_special: a.is_special | b.is_special,
        is_nan: a.is_nan | b.is_nan,
        ..*a
    };
    (product, is_undefined)
}
