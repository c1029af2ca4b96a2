//! Arrays of whole instructions, under any spec.
//!
//! `x` has an element for each lane, and each random operand is 64-bit limbs, lowest first.

use pyo3::prelude::*;
use sr_arrays::{Input, Output};
use sr_hw::{Converter, Datapath};
use sr_spec::{Spec, Unit as _};

use crate::error::value_error;

/// Each lane's code, and each instruction's flags.
type Converted = (Vec<u32>, Vec<u8>);

fn limbs_per_operand(spec: &Spec) -> usize {
    spec.r_bits().div_ceil(u64::BITS).max(1) as usize
}

pub(crate) fn convert(datapath: &Datapath, x: &[u32], limbs: &[u64]) -> PyResult<Converted> {
    let spec = datapath.spec();
    let (mut y, mut flags) = (vec![0; 4 * x.len()], vec![0; x.len() / spec.lane_count()]);
    let x: Vec<_> = x.iter().flat_map(|code| code.to_le_bytes()).collect();
    let r: Vec<_> = limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
    let arrays = [Input::new("x", &x, 4), Input::new("r", &r, 8 * limbs_per_operand(spec))];
    let (inputs, count) = (&arrays[..datapath.signature().inputs().len()], flags.len());
    let outputs = &mut [Output::new("y", &mut y, 4), Output::new("flags", &mut flags, 1)];
    sr_arrays::evaluate(datapath, count, inputs, None, outputs).map_err(value_error)?;
    Ok((y.as_chunks().0.iter().map(|&code| u32::from_le_bytes(code)).collect(), flags))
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
