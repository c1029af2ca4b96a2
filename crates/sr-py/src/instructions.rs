//! Arrays of whole instructions, under any spec.
//!
//! `x` has an element for each lane, and each random operand is 64-bit limbs, lowest first.

use std::array;

use pyo3::prelude::*;
use sr_hw::Converter;
use sr_spec::{Spec, Word};

use crate::error::value_error;

/// Each lane's code, and each instruction's flags.
type Converted = (Vec<u32>, Vec<u8>);

fn limbs_per_operand(spec: &Spec) -> usize {
    spec.r_bits().div_ceil(u64::BITS).max(1) as usize
}

/// The operands fit their field.
pub(crate) fn convert(datapath: &Converter, x: &[u32], limbs: &[u64]) -> PyResult<Converted> {
    let lane = Converter::new(&datapath.spec().lane());
    if lane.takes_slices() {
        as_one_slice(datapath.spec(), &lane, x, limbs)
    } else {
        one_by_one(datapath, x, limbs)
    }
}

/// Deals out the lanes' words, so that the vector code can serve a packed instruction.
fn as_one_slice(spec: &Spec, lane: &Converter, x: &[u32], limbs: &[u64]) -> PyResult<Converted> {
    let lanes = spec.lane_count();
    let mut words = Vec::with_capacity(x.len());
    for operand in limbs.chunks(limbs_per_operand(spec)).filter(|_| spec.bits() > 0) {
        let bit = |index: u32| (operand[index as usize / 64] >> (index % 64)) as u32 & 1;
        let word = |lane| spec.wiring(lane).iter().rfold(0, |high, &from| (high << 1) | bit(from));
        words.extend((0..lanes).map(word));
    }
    let (mut y, mut flags) = (vec![0; x.len()], vec![0; x.len()]);
    lane.convert_slice(x, &words, &mut y, Some(&mut flags)).map_err(value_error)?;
    Ok((y, flags.chunks(lanes).map(|lanes| lanes.iter().fold(0, |all, one| all | one)).collect()))
}

fn one_by_one(datapath: &Converter, x: &[u32], limbs: &[u64]) -> PyResult<Converted> {
    let spec = datapath.spec();
    let (lanes, operands) = (spec.lane_count(), limbs.chunks(limbs_per_operand(spec)));
    let (mut y, mut flags) = (Vec::with_capacity(x.len()), Vec::with_capacity(operands.len()));
    for (inputs, limbs) in x.chunks(lanes).zip(operands) {
        let x = (inputs.iter().enumerate())
            .fold(Word::ZERO, |x, (lane, &input)| spec.with_lane_input(x, lane, input));
        let r = Word::from_limbs(array::from_fn(|i| limbs.get(i).copied().unwrap_or(0)));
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
