//! The loops over flat arrays, which run without the GIL.

use numpy::{Element, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use sr_hw::{Code, Converter};
use sr_spec::{Class, Format, Spec, Word};

use crate::value_error;

/// An array for the target's codes, in the narrowest type that holds them.
#[derive(FromPyObject)]
pub(crate) enum Codes<'py> {
    U8(PyReadwriteArray1<'py, u8>),
    U16(PyReadwriteArray1<'py, u16>),
    U32(PyReadwriteArray1<'py, u32>),
}

#[derive(Clone, Copy)]
pub(crate) enum Words<'a> {
    Given(&'a [u32]),
    Seeded { seed: u64, first_index: u64 },
}

/// Converts with the datapath's vector code, which takes one lane.
pub(crate) fn convert(
    datapath: &Converter,
    x: &PyReadonlyArray1<'_, u32>,
    words: Words<'_>,
    y: Codes<'_>,
    mut flags: Option<PyReadwriteArray1<'_, u8>>,
) -> PyResult<()> {
    let flags = flags.as_mut().map(|flags| flags.as_slice_mut()).transpose()?;
    match y {
        Codes::U8(y) => convert_to(datapath, x.as_slice()?, words, y, flags),
        Codes::U16(y) => convert_to(datapath, x.as_slice()?, words, y, flags),
        Codes::U32(y) => convert_to(datapath, x.as_slice()?, words, y, flags),
    }
}

fn convert_to<Y: Code + Element>(
    datapath: &Converter,
    x: &[u32],
    words: Words<'_>,
    mut y: PyReadwriteArray1<'_, Y>,
    flags: Option<&mut [u8]>,
) -> PyResult<()> {
    let (py, y) = (y.py(), y.as_slice_mut()?);
    py.detach(|| match words {
        Words::Given(r) => datapath.convert_slice(x, r, y, flags),
        Words::Seeded { seed, first_index } => {
            datapath.convert_seeded(x, seed, first_index, y, flags)
        }
    })
    .map_err(value_error)
}

/// How many 64-bit limbs, lowest first, stand for one random operand.
fn limbs_per_operand(spec: &Spec) -> usize {
    spec.r_bits().div_ceil(u64::BITS).max(1) as usize
}

/// Converts whole instructions, under any spec. Gives each lane's code and each instruction's flags.
pub(crate) fn convert_each(
    datapath: &Converter,
    x: &[u32],
    limbs: &[u64],
) -> PyResult<(Vec<u32>, Vec<u8>)> {
    let spec = datapath.spec();
    let (lanes, operands) = (spec.lane_count(), limbs.chunks(limbs_per_operand(spec)));
    let (mut y, mut flags) = (Vec::with_capacity(x.len()), Vec::with_capacity(operands.len()));
    for (inputs, limbs) in x.chunks(lanes).zip(operands) {
        let x = (inputs.iter().enumerate())
            .fold(Word::ZERO, |x, (lane, &input)| spec.with_lane_input(x, lane, input));
        let r = Word::from_limbs(std::array::from_fn(|i| limbs.get(i).copied().unwrap_or(0)));
        let outcome = datapath.convert(x, r).map_err(value_error)?;
        y.extend((0..lanes).map(|lane| spec.lane_result(outcome.y, lane)));
        flags.push(outcome.flags.bits());
    }
    Ok((y, flags))
}

pub(crate) fn seeded_limbs(
    datapath: &Converter,
    seed: u64,
    first_index: u64,
    count: usize,
) -> Vec<u64> {
    let limbs = limbs_per_operand(datapath.spec());
    let words = (0..count as u64).map(|i| datapath.seeded_word(seed, first_index.wrapping_add(i)));
    words.flat_map(|word| word.limbs().into_iter().take(limbs)).collect()
}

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
