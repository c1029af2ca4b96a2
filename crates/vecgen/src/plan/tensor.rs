//! A tensor's values as inputs.

use sr_spec::{Batch, Format, Role, Signature};
use sr_vectors::Tensor;

use super::{error::Error, seeded::draw_random_field, source::Source};

/// The values fill the lanes of each operand in turn, and zeros fill what is left of the last
/// vector. The random field is uniform.
pub(super) struct TensorSource {
    tensor: Tensor,
    seed: u64,
    /// The column and the format of each value of a vector.
    slots: Vec<(usize, Format)>,
}

impl TensorSource {
    pub fn new(signature: &Signature, tensor: Tensor, seed: u64) -> Self {
        let operands = signature.inputs().iter().filter(|field| field.role() == Role::Operand);
        let slots = operands.flat_map(|field| {
            (0..field.lanes())
                .filter_map(|lane| Some((field.lane_columns(lane).start, field.format()?)))
        });
        Self { tensor, seed, slots: slots.collect() }
    }
}

impl Source for TensorSource {
    fn count(&self) -> Option<u64> {
        Some(self.tensor.len().div_ceil(self.slots.len() as u64))
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let each = self.slots.len();
        let (start, mut codes) = (first * each as u64, vec![0; batch.len() * each]);
        let present = (self.tensor.len() - start).min(codes.len() as u64) as usize;
        self.tensor.read_codes(self.slots[0].1, start, &mut codes[..present])?;
        for (slot, &(column, _)) in self.slots.iter().enumerate() {
            let cells = batch.columns_mut()[column].iter_mut();
            cells.zip(codes.chunks_exact(each)).for_each(|(cell, codes)| *cell = codes[slot]);
        }
        draw_random_field(self.seed, first, batch);
        Ok(())
    }
}
