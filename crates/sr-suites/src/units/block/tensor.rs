//! A file's tensors as blocks: each along its own last axis, and with its own `amax`.

use std::ops::Range;

use sr_ref::Reference;
use sr_spec::{Batch, Blocking, Format, Scaling, Spec};
use sr_vectors::Tensor;

use crate::plan::{Error, Source, draw_random_field};

/// The values that are read at a time to find `amax`.
const CHUNK: u64 = 1 << 16;

pub(super) struct Blocks {
    tensor: Tensor,
    seed: u64,
    spec: Spec,
    parts: Vec<Part>,
    /// A tensor holds no scales. So where one must be given, it is the one that `floor` finds.
    floor: Option<Reference>,
}

/// One tensor of the file.
struct Part {
    blocking: Blocking,
    first_value: u64,
    blocks: Range<u64>,
    amax: u32,
}

impl Blocks {
    pub fn new(spec: &Spec, tensor: Tensor, seed: u64) -> Result<Self, Error> {
        let mut parts: Vec<Part> = Vec::new();
        for (values, row_length) in tensor.rows() {
            let blocking = Blocking::new(spec.lane_count(), row_length);
            let first = parts.last().map_or(0, |last| last.blocks.end);
            let blocks = first..first + blocking.count(values.end - values.start);
            let mut amax = 0;
            for start in values
                .clone()
                .step_by(CHUNK as usize)
                .filter(|_| spec.scaling().is_some_and(Scaling::is_recipe))
            {
                let codes = read(&tensor, spec.source(), start..values.end.min(start + CHUNK))?;
                amax = amax.max(Blocking::amax(spec.source(), codes));
            }
            parts.push(Part { blocking, first_value: values.start, blocks, amax });
        }
        let floor = spec.with("block", "64").and_then(|block| block.with("scaling", "floor")).ok();
        let floor = floor.filter(|_| spec.scaling() == Some(Scaling::Given));
        Ok(Self {
            tensor,
            seed,
            spec: spec.clone(),
            parts,
            floor: floor.as_ref().map(Reference::new),
        })
    }
}

fn read(tensor: &Tensor, source: Format, values: Range<u64>) -> Result<Vec<u64>, Error> {
    let mut codes = vec![0; (values.end - values.start) as usize];
    tensor.read_in_turn(&[source], values.start, &mut codes)?;
    Ok(codes)
}

impl Source for Blocks {
    fn count(&self) -> Option<u64> {
        Some(self.parts.last().map_or(0, |last| last.blocks.end))
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let end = first + batch.len() as u64;
        let parts = &self.parts[self.parts.partition_point(|part| part.blocks.end <= first)..];
        batch.resize(0);
        for Part { blocking, first_value, blocks, amax } in
            parts.iter().take_while(|part| part.blocks.start < end)
        {
            let own = first.max(blocks.start) - blocks.start..end.min(blocks.end) - blocks.start;
            let values = blocking.elements(own.clone());
            let codes = read(
                &self.tensor,
                self.spec.source(),
                first_value + values.start..first_value + values.end,
            )?;
            let mut piece = Batch::new(batch.signature(), (own.end - own.start) as usize);
            blocking.fill(&mut piece, own.start, &codes, *amax);
            batch.extend_from(&piece, 0..piece.len());
        }
        if let Some(floor) = &self.floor {
            for index in 0..batch.len() {
                let x: Vec<_> = (0..self.spec.lane_count())
                    .map(|lane| batch.lane(index, 0, lane).low_u64())
                    .collect();
                batch.field_mut(1)[0][index] =
                    floor.scale(&x, 0).code() << Format::BINARY32.fraction_bits();
            }
        }
        draw_random_field(self.seed, first, batch);
        Ok(())
    }
}
