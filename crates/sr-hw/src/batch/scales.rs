//! The scales of a batch of blocks: a running maximum across the elements' columns, then the scaler.

use sr_spec::{Column, Spec};

use super::{
    instruction_set::InstructionSet,
    kernel::{Kernel, Vector, bus},
};
use crate::{
    circuit::Circuit,
    plan::{Larger, Scaler},
    readings::{widest::widest, words},
};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Scales {
    pub larger: Larger,
    pub scaler: Scaler,
    /// The width of the widest bus, which is at most 64.
    pub widest: u32,
}

/// Columns of one length, and the circuits to run over them.
struct Job<'a> {
    scales: &'a Scales,
    x: &'a [Column],
    amax: &'a [u32],
    outputs: [&'a mut [u32]; 2],
}

impl Scales {
    /// `None` unless the block finds its own scale.
    pub fn new(spec: &Spec) -> Option<Self> {
        let (larger, scaler) = (Larger { source: spec.source() }, Scaler::new(spec)?);
        Some(Self { larger, scaler, widest: widest(&larger).max(widest(&scaler)) })
    }

    /// The greatest magnitude of one block, as a code.
    pub fn maximum(&self, x: impl Iterator<Item = u64>) -> u64 {
        let larger =
            |a: u64, b: u64| words::outputs::<u64>(&self.larger, [a, b, 0, 0].map(Into::into))[0];
        x.fold(0, larger)
    }

    /// Fills the scaler's outputs from the columns of `x`. MX reads no bit of `amax`.
    pub fn fill(&self, on: InstructionSet, x: &[Column], amax: &[u32], outputs: [&mut [u32]; 2]) {
        let mut job = Job { scales: self, x, amax, outputs };
        let done = if self.widest <= u32::BITS { on.run(&mut job) } else { 0 };
        let elements = x.chunks(self.larger.source.width().div_ceil(u32::BITS) as usize);
        for (index, &amax) in amax.iter().enumerate().skip(done) {
            let maximum = self.maximum(elements.clone().map(|lane| super::code::read(lane, index)));
            let inputs = [maximum, amax.into(), 0, 0].map(Into::into);
            let values = words::outputs::<u64>(&self.scaler, inputs);
            job.outputs
                .iter_mut()
                .zip(values)
                .for_each(|(column, value)| column[index] = value as u32);
        }
    }
}

impl Kernel for Job<'_> {
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        let Scales { larger, scaler, .. } = *self.scales;
        let [(_, x_bits), (_, amax_bits), ..] = scaler.inputs();
        let (count, none) = (self.amax.len() - self.amax.len() % V::ELEMENTS, vector.literal(0, 0));
        for start in (0..count).step_by(V::ELEMENTS) {
            let mut maximum = vector.literal(x_bits, 0);
            for column in self.x {
                let x = bus(vector, &column[start..]).slice(0, x_bits);
                [maximum, _] = larger.build([maximum, x, none, none]);
            }
            let amax = bus(vector, &self.amax[start..]).slice(0, amax_bits);
            let [scale, factor] = scaler.build([maximum, amax, none, none]);
            vector.store(scale.bits, &mut self.outputs[0][start..]);
            vector.store(factor.bits, &mut self.outputs[1][start..]);
        }
        count
    }
}
