//! Multiplies the significands and adds the exponents. No bit of the product is dropped.
//!
//! ```text
//!  a_significand     h.fff
//!  b_significand  ×  h.fff
//!  product          cc.ffffff      its top bit is worth 2, so the bias falls by one
//! ```

use super::normalize;
use crate::{
    hardware::{Bit, Hardware},
    stages::value::Value,
};

/// The product, and whether it is 0·∞.
#[inline(always)]
pub(super) fn multiply<H: Hardware>(h: H, a: &Value<H>, b: &Value<H>) -> (Value<H>, Bit<H>) {
    h.stage("multiply");
    let is_undefined = (a.is_zero() & b.is_infinite()) | (a.is_infinite() & b.is_zero());
    let is_undefined = is_undefined.wire("zero_times_inf", "has no result");
    let product = Value {
        sign: (a.sign ^ b.sign).wire("product_sign", "also of a zero"),
        exponent: a.exponent.plus(b.exponent).wire("exponent_sum", "with both biases"),
        bias: a.bias + b.bias - 1,
        significand: a.significand.times(b.significand).wire("product", "exact"),
        is_special: a.is_special | b.is_special,
        is_nan: a.is_nan | b.is_nan,
        ..*a
    };
    h.scope("p_");
    let product = normalize::fully(h, product.significand.width - 1, &product);
    h.scope("");
    (product, is_undefined)
}
