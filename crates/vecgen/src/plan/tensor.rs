//! A tensor's values as inputs.

use sr_spec::{Batch, Format, Role, Signature};
use sr_vectors::Tensor;

use super::{error::Error, seeded::draw_random_field, source::Source};

/// The values fill the lanes of each operand in turn, and zeros fill what is left of the last
/// vector. The random field is uniform.
pub(super) struct TensorSource {
    tensor: Tensor,
    seed: u64,
    /// The field and the lane of each value of a vector.
    slots: Vec<(usize, usize)>,
    /// The format of each.
    formats: Vec<Format>,
}

impl TensorSource {
    pub fn new(signature: &Signature, tensor: Tensor, seed: u64) -> Self {
        let fields = signature.inputs().iter().enumerate();
        let operands = fields.filter(|(_, field)| field.role() == Role::Operand);
        let lanes = operands.flat_map(|(index, field)| {
            (0..field.lanes()).filter_map(move |lane| Some(((index, lane), field.format()?)))
        });
        let (slots, formats) = lanes.unzip();
        Self { tensor, seed, slots, formats }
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
        self.tensor.read_in_turn(&self.formats, start, &mut codes[..present])?;
        for (slot, &(field, lane)) in self.slots.iter().enumerate() {
            for (column, low) in batch.signature()[field].lane_columns(lane).zip([0, u32::BITS]) {
                let cells = batch.columns_mut()[column].iter_mut().zip(codes.chunks_exact(each));
                cells.for_each(|(cell, codes)| *cell = (codes[slot] >> low) as u32);
            }
        }
        draw_random_field(self.seed, first, batch);
        Ok(())
    }
}
