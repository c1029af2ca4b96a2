//! The values of codes.

use pyo3::prelude::*;
use sr_spec::{Class, Format};

use crate::value_error;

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
