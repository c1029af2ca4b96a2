//! Flat arrays of one lane, converted by the datapath's vector code without the GIL.

use numpy::{
    Element, PyArrayDyn, PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArray, PyReadwriteArray1,
    ndarray::Dimension, prelude::*,
};
use pyo3::prelude::*;
use sr_hw::{Code, Converter};

use crate::error::value_error;

/// Words brought to 32 bits at a time: they stay in the first-level cache.
const CHUNK: usize = 1024;

/// An array for the target's codes, in the narrowest type that holds them.
#[derive(FromPyObject)]
pub(crate) enum CodeArray<'py> {
    U8(PyReadwriteArray1<'py, u8>),
    U16(PyReadwriteArray1<'py, u16>),
    U32(PyReadwriteArray1<'py, u32>),
}

/// An array of random operands, in the type that the user chose.
#[derive(FromPyObject)]
pub(crate) enum WordArray<'py> {
    U32(PyReadonlyArray1<'py, u32>),
    U64(PyReadonlyArray1<'py, u64>),
    U16(PyReadonlyArray1<'py, u16>),
    U8(PyReadonlyArray1<'py, u8>),
}

#[derive(Clone, Copy)]
pub(crate) enum Words<'a> {
    U8(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
    U64(&'a [u64]),
    Seeded { seed: u64, first_index: u64 },
}

impl WordArray<'_> {
    pub(crate) fn words(&self) -> PyResult<Words<'_>> {
        Ok(match self {
            Self::U8(r) => Words::U8(r.as_slice()?),
            Self::U16(r) => Words::U16(r.as_slice()?),
            Self::U32(r) => Words::U32(r.as_slice()?),
            Self::U64(r) => Words::U64(r.as_slice()?),
        })
    }
}

pub(crate) fn convert(
    datapath: &Converter,
    x: &PyReadonlyArray1<'_, u32>,
    words: Words<'_>,
    y: CodeArray<'_>,
    mut flags: Option<PyReadwriteArray1<'_, u8>>,
) -> PyResult<()> {
    let flags = flags.as_mut().map(|flags| flags.as_slice_mut()).transpose()?;
    match y {
        CodeArray::U8(y) => convert_to(datapath, x.as_slice()?, words, y, flags),
        CodeArray::U16(y) => convert_to(datapath, x.as_slice()?, words, y, flags),
        CodeArray::U32(y) => convert_to(datapath, x.as_slice()?, words, y, flags),
    }
}

/// Gives the codes in a new array. `x` is in row-major order.
pub(crate) fn convert_to_new<'py, Y: Code + Element>(
    datapath: &Converter,
    x: &PyReadonlyArrayDyn<'py, u32>,
    words: Words<'_>,
) -> PyResult<Bound<'py, PyAny>> {
    let y = PyArrayDyn::<Y>::zeros(x.py(), x.shape(), false);
    convert_to(datapath, x.as_slice()?, words, y.readwrite(), None)?;
    Ok(y.into_any())
}

fn convert_to<Y: Code + Element, D: Dimension>(
    datapath: &Converter,
    x: &[u32],
    words: Words<'_>,
    mut y: PyReadwriteArray<'_, Y, D>,
    flags: Option<&mut [u8]>,
) -> PyResult<()> {
    let (py, y) = (y.py(), y.as_slice_mut()?);
    py.detach(|| match words {
        Words::U8(r) => in_chunks(datapath, x, r, y, flags),
        Words::U16(r) => in_chunks(datapath, x, r, y, flags),
        Words::U32(r) => datapath.convert_slice(x, r, y, flags).map_err(value_error),
        Words::U64(r) => in_chunks(datapath, x, r, y, flags),
        Words::Seeded { seed, first_index } => {
            datapath.convert_seeded(x, seed, first_index, y, flags).map_err(value_error)
        }
    })
}

/// The slices have one length.
fn in_chunks<R: Copy + Into<u64>, Y: Code>(
    datapath: &Converter,
    x: &[u32],
    r: &[R],
    y: &mut [Y],
    mut flags: Option<&mut [u8]>,
) -> PyResult<()> {
    let mut words = [0; CHUNK];
    for start in (0..x.len()).step_by(CHUNK) {
        let part = start..x.len().min(start + CHUNK);
        let (words, mut seen) = (&mut words[..part.len()], 0);
        for (word, &given) in words.iter_mut().zip(&r[part.clone()]) {
            seen |= given.into();
            *word = given.into() as u32;
        }
        if seen > u32::MAX.into() {
            return Err(value_error("an element of r is wider than 32 bits"));
        }
        let flags = flags.as_deref_mut().map(|flags| &mut flags[part.clone()]);
        datapath
            .convert_slice(&x[part.clone()], words, &mut y[part], flags)
            .map_err(value_error)?;
    }
    Ok(())
}
