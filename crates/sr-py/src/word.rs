//! Fields as Python's integers.

use pyo3::prelude::*;
use sr_spec::{WidthError, Word};

use crate::error::value_error;

/// Reads an integer from 0 to 2^256 − 1. `name` is the argument's, for the message.
pub(crate) fn read(integer: &Bound<'_, PyAny>, name: &str) -> PyResult<Word> {
    if let Ok(small) = integer.extract::<u64>() {
        return Ok(small.into());
    }
    let integer = integer.py().import("operator")?.call_method1("index", (integer,))?;
    if integer.lt(0)? {
        return Err(value_error(format_args!("{name} = {integer} is negative; give 0 or more")));
    }
    let digits: String = integer.call_method1("__format__", ("x",))?.extract()?;
    Word::from_hex(&digits)
        .ok_or_else(|| value_error(format_args!("{name} is wider than {} bits", Word::BITS)))
}

pub(crate) fn read_u64(integer: &Bound<'_, PyAny>, name: &'static str) -> PyResult<u64> {
    let word = read(integer, name)?;
    WidthError::check(name, word, u64::BITS).map_err(value_error)?;
    Ok(word.low_u64())
}

pub(crate) fn write(py: Python<'_>, word: Word) -> PyResult<Bound<'_, PyAny>> {
    let mut limbs = word.limbs().into_iter().take(word.bit_len().div_ceil(64) as usize).rev();
    let top = limbs.next().unwrap_or(0).into_pyobject(py)?.into_any();
    limbs.try_fold(top, |high, limb| high.lshift(64)?.bitor(limb))
}

pub(crate) fn read_seeding(
    seed: &Bound<'_, PyAny>,
    first_index: &Bound<'_, PyAny>,
) -> PyResult<(u64, u64)> {
    Ok((read_u64(seed, "seed")?, read_u64(first_index, "first_index")?))
}
