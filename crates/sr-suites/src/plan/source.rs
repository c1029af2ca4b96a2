//! Where inputs come from, and the two sources that every unit shares: a list and a tensor.

use std::panic::{RefUnwindSafe, UnwindSafe};

use sr_spec::{Batch, Format, Role, Row, Signature};
use sr_vectors::Tensor;

use super::{error::Error, seeded::draw_random_field};

/// Numbered inputs. It can begin at any of them, which is what shards and threads need.
pub(crate) trait Source: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// How many there are; `None` if they never end.
    fn count(&self) -> Option<u64>;

    /// Overwrites every input column of `batch` with the inputs from number `first` on.
    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error>;

    /// What an input is for. A source has this for all of its inputs, or for none.
    fn purpose(&self, _number: u64) -> Option<&str> {
        None
    }

    /// The first `limit` inputs, or all if there are fewer. The source must read no file.
    fn first_inputs(&self, signature: &Signature, limit: u64) -> Batch {
        let mut batch = Batch::new(signature, self.count().unwrap_or(limit).min(limit) as usize);
        self.fill(0, &mut batch).expect("only a file can fail to give inputs");
        batch
    }
}

/// Inputs that were chosen one by one, each with its purpose. A purpose has no comma or quote, so it needs no escaping.
pub(crate) struct List {
    inputs: Batch,
    purposes: Vec<String>,
}

impl List {
    pub fn new(signature: &Signature, entries: impl IntoIterator<Item = (Row, String)>) -> Self {
        let mut list = Self { inputs: Batch::new(signature, 0), purposes: Vec::new() };
        for (row, purpose) in entries {
            list.inputs.push(&row);
            list.purposes.push(purpose);
        }
        list
    }

    pub fn len(&self) -> usize {
        self.purposes.len()
    }

    pub fn entry(&self, number: usize) -> (Row, String) {
        (self.inputs.row(number), self.purposes[number].clone())
    }

    /// The numbers of the vectors that have the inputs of `row`.
    pub fn numbers_of(&self, row: &Row) -> impl Iterator<Item = usize> {
        let columns = &self.inputs.columns()[..row.signature().input_column_count()];
        let is_same = move |number: &usize| {
            columns.iter().zip(row.cells()).all(|(column, cell)| column[*number] == *cell)
        };
        (0..self.len()).filter(is_same)
    }
}

impl Source for List {
    fn count(&self) -> Option<u64> {
        Some(self.purposes.len() as u64)
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let range = first as usize..first as usize + batch.len();
        batch.resize(0);
        batch.extend_from(&self.inputs, range);
        Ok(())
    }

    fn purpose(&self, number: u64) -> Option<&str> {
        self.purposes.get(number as usize).map(String::as_str)
    }
}

/// A tensor's values as inputs. They fill the lanes of each operand in turn, and zeros fill what is
/// left of the last vector. The random field is uniform.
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
