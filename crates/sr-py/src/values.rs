//! The values of codes, and the codes of values. Nothing here rounds.

use pyo3::prelude::*;
use sr_spec::{Class, Format, Specials};

use crate::error::value_error;

/// The values of `codes`. Fails on one that binary64 cannot hold.
pub(crate) fn decode(format: Format, codes: &[u32]) -> PyResult<Vec<f64>> {
    const LEAST_EXPONENT: i32 = f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;
    let decode = |&code: &u32| {
        let value = format.decode(code);
        let (significand, exponent) = format.magnitude(code);
        let is_held =
            value.is_finite() && exponent + significand.trailing_zeros() as i32 >= LEAST_EXPONENT;
        match format.classify(code) {
            Class::Subnormal | Class::Normal if !is_held => Err(value_error(format_args!(
                "{format}'s code {code:#x} has the magnitude {significand} * 2**{exponent}, which \
                 no float holds; work with the codes"
            ))),
            _ => Ok(value),
        }
    };
    codes.iter().map(decode).collect()
}

/// The code whose value is `value`, if there is one. A NaN is quiet, and keeps the payload that fits.
pub(crate) fn exact_code(format: Format, value: f64) -> Option<u32> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let fraction = value.to_bits() % (1 << FRACTION_BITS);
    let magnitude = if value.is_nan() {
        let payload = (fraction >> (FRACTION_BITS - format.fraction_bits())) as u32;
        format.nan_code()? | if format.specials() == Specials::Ieee { payload } else { 0 }
    } else if value.is_infinite() {
        format.infinity_code()?
    } else if value == 0.0 {
        0
    } else {
        // The value is significand·2^scale, and its last place in the format is 2^last_place.
        let (significand, scale) = match (value.abs().to_bits() >> FRACTION_BITS) as i32 {
            0 => (fraction, -1074),
            biased => (fraction | 1 << FRACTION_BITS, biased - 1075),
        };
        let exponent = (scale + significand.ilog2() as i32).max(format.min_exponent());
        let last_place = exponent - format.fraction_bits() as i32;
        let (zeros, odd) =
            (significand.trailing_zeros(), significand >> significand.trailing_zeros());
        let steps = odd << u32::try_from(scale + zeros as i32 - last_place).ok()?;
        let below = ((exponent - format.min_exponent()) as u64) << format.fraction_bits();
        u32::try_from(below + steps).ok().filter(|&code| code <= format.max_code())?
    };
    if value < 0.0 && !format.is_signed() {
        return None;
    }
    let has_sign = value.is_sign_negative() && (magnitude != 0 || format.has_negative_zero());
    Some(if has_sign { magnitude | format.sign_mask() } else { magnitude })
}
