//! The values of codes, and the codes of values. Nothing here rounds.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sr_ref::Dyadic;
use sr_spec::{Class, Format, Parts, Specials};

use crate::error::value_error;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// The top bit of binary64's fraction, which makes a NaN quiet.
const QUIET: u64 = 1 << (FRACTION_BITS - 1);
/// What stands for the code of a value that a format does not hold.
const NO_CODE: i64 = -1;

/// The values of `codes`. Fails on one that binary64 cannot hold.
///
/// A NaN is quiet, and keeps its sign and its payload.
pub(crate) fn decode(format: Format, codes: &[u32]) -> PyResult<Vec<f64>> {
    const LEAST_EXPONENT: i32 = f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;
    let decode = |&code: &u32| {
        let value = format.decode(code);
        let Parts { significand, exponent, .. } = format.split(code.into());
        let is_held =
            value.is_finite() && exponent + significand.trailing_zeros() as i32 >= LEAST_EXPONENT;
        match format.classify(code) {
            Class::Subnormal | Class::Normal if !is_held => Err(value_error(format_args!(
                "{format}'s code {code:#x} has the magnitude {significand} * 2**{exponent}, which \
                 no float holds; work with the codes"
            ))),
            Class::Nan => Ok(f64::from_bits(widened_nan(format, code.into()) | QUIET)),
            _ => Ok(value),
        }
    };
    codes.iter().map(decode).collect()
}

/// The code whose value is `value`, if there is one. A NaN is quiet, and keeps the payload that fits.
pub(crate) fn exact_code(format: Format, value: f64) -> Option<u32> {
    let magnitude = match Dyadic::of_code(Format::BINARY64, value.to_bits()) {
        Some(exact) if value != 0.0 => return exact.to_code(format).map(|code| code as u32),
        Some(_) => 0,
        None if value.is_nan() => {
            let fraction = value.to_bits() % (1 << FRACTION_BITS);
            let has_payload = format.specials() == Specials::Ieee;
            let payload = has_payload.then(|| fraction >> (FRACTION_BITS - format.fraction_bits()));
            format.nan_code()? | payload.unwrap_or(0) as u32
        }
        None => format.infinity_code().filter(|_| value > 0.0 || format.is_signed())?,
    };
    let has_sign = value.is_sign_negative() && (magnitude != 0 || format.has_negative_zero());
    Some(if has_sign { magnitude | format.sign_mask() } else { magnitude })
}

/// The codes in the format `to` of `values`, which are bit patterns of the format `from_`; or −1.
///
/// No `to` stands for E8M0. Nothing is changed on the way: −0 has no code in a floating-point format
/// with one zero, a signalling NaN stays one, and only under `any_nan` may a NaN's payload be cut.
#[pyfunction]
pub(crate) fn recode<'py>(
    values: PyReadonlyArray1<'py, u64>,
    from_: &str,
    to: Option<&str>,
    any_nan: bool,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let from = Format::parse_source(from_).map_err(value_error)?;
    let to: Option<Format> = to.map(str::parse).transpose().map_err(value_error)?;
    let code = |&bits: &u64| {
        let parts = from.split(bits);
        let code = match (to, parts.class) {
            (Some(to), Class::Nan) => {
                narrowed_nan(to, widened_nan(from, bits)).or(to.nan_code().filter(|_| any_nan))
            }
            (Some(to), _) if to.is_fixed() => exact_code(to, parts.value()),
            (Some(to), _) => {
                exact_code(to, parts.value()).filter(|&code| to.is_negative(code) == parts.negative)
            }
            (None, _) => e8m0_code(parts.value()),
        };
        code.map_or(NO_CODE, i64::from)
    };
    Ok(PyArray1::from_iter(values.py(), values.as_slice()?.iter().map(code)))
}

/// The bits of binary64's NaN with the sign and the payload of `code`, where its format has those.
fn widened_nan(format: Format, code: u64) -> u64 {
    let is_negative = format.has_negative_zero() && code & format.sign_bit() != 0;
    let fraction = match format.specials() {
        Specials::Ieee => code << (FRACTION_BITS - format.fraction_bits()) & (2 * QUIET - 1),
        _ => QUIET,
    };
    (if is_negative { f64::NEG_INFINITY } else { f64::INFINITY }).to_bits() | fraction
}

/// The reverse, unless the format has no NaN, or too short a payload.
fn narrowed_nan(format: Format, bits: u64) -> Option<u32> {
    let dropped = FRACTION_BITS - format.fraction_bits();
    let magnitude = match format.specials() {
        Specials::Ieee if bits.trailing_zeros() < dropped => return None,
        Specials::Ieee => format.infinity_code()? | ((bits % (2 * QUIET)) >> dropped) as u32,
        _ => format.nan_code()?,
    };
    let is_negative = format.has_negative_zero() && bits >> 63 == 1;
    Some(if is_negative { magnitude | format.sign_mask() } else { magnitude })
}

/// The code s stands for 2^(s − 127), and 255 for NaN.
fn e8m0_code(value: f64) -> Option<u32> {
    if value.is_nan() {
        return Some(255);
    }
    let code = (value.to_bits() >> FRACTION_BITS).checked_sub(1023 - 127)?;
    (code < 255 && value.to_bits().trailing_zeros() >= FRACTION_BITS).then_some(code as u32)
}
