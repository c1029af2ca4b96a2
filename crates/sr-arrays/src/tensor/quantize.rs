//! From a tensor to its codes and scales, and back.

use multiversion::multiversion;
use sr_ref::Reference;
use sr_spec::{Batch, Blocking, Format, Unit};

use super::{
    layout::TensorLayout,
    packing::{pack, unpack},
};
use crate::{
    array::{Input, Output},
    error::{Error, require},
    evaluate,
    seed::Seed,
};

/// Where the random operands of a tensor's blocks come from.
#[derive(Debug)]
#[non_exhaustive]
pub enum Randomness<'a> {
    /// Nowhere, under a deterministic rule.
    None,
    /// A seed, which deals each block its field `r`.
    Seeded(Seed),
    /// The field `r` of each block.
    Given(Input<'a>),
}

/// What all blocks of a tensor share. Under an MX rule, that is a scale of 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Scaled {
    /// The greatest magnitude, if the recipe has a use for it.
    pub amax: Option<f32>,
    /// A value is its code's value, times its block's scale, times this.
    pub tensor_scale: f32,
}

impl TensorLayout<'_> {
    /// Fills `codes` and `scales` from `x`, which holds the source's codes. `unit` is a model of the
    /// layout's spec. If `amax` is `None`, a recipe takes the greatest finite magnitude in `x`.
    pub fn quantize(
        &self,
        unit: &dyn Unit,
        x: &Input<'_>,
        amax: Option<f32>,
        randomness: Randomness<'_>,
        codes: &mut [u8],
        scales: &mut [u8],
    ) -> Result<Scaled, Error> {
        require!(
            *unit.signature() == self.spec.signature(),
            "the unit is not of the layout's spec"
        );
        self.check(codes, scales)?;
        let elements = self.rows * self.columns;
        x.check_elements(&unit.signature()[0], elements)?;
        require!(x.element_size <= 8, "x has elements of more than 8 bytes");
        let amax = self.amax(x, amax)?;
        let amax_bits = amax.map_or(0, f32::to_bits);

        let supply = |first: usize, batch: &mut Batch| {
            if amax.is_some() {
                batch.field_mut(1)[0].fill(amax_bits);
            }
            self.load(x, first, batch)
        };
        let (inputs, seed) = match randomness {
            Randomness::None => (None, None),
            Randomness::Seeded(seed) => (None, Some(seed)),
            Randomness::Given(r) => (Some(r), None),
        };
        let blocks = scales.len();
        let mut run = |codes: &mut [u8]| {
            let outputs = &mut [Output::new("y", codes, 1), Output::new("scale", &mut *scales, 1)];
            evaluate::run(unit, blocks, inputs.as_slice(), seed, Some(&supply), outputs)
        };
        if self.code_bits() == u8::BITS || elements == 0 {
            run(codes)?;
        } else {
            let mut loose = vec![0; self.rows * self.codes_per_row()];
            run(&mut loose)?;
            let rows = loose.chunks(self.codes_per_row());
            for (row, packed) in rows.zip(codes.chunks_mut(self.code_bytes_per_row())) {
                pack(row, self.code_bits(), packed);
            }
        }
        let tensor_scale = Reference::new(self.spec).scale_of(0, amax_bits).tensor_scale();
        Ok(Scaled { amax, tensor_scale })
    }

    /// Fills `values`, which has no padding, with each code's value times its block's scale times
    /// `tensor_scale`. That product is exact, and `narrow` brings it to the caller's type.
    pub fn dequantize<T>(
        &self,
        codes: &[u8],
        scales: &[u8],
        tensor_scale: f32,
        values: &mut [T],
        narrow: impl Fn(f64) -> T,
    ) -> Result<(), Error> {
        self.check(codes, scales)?;
        let (found, needed) = (values.len(), self.rows * self.columns);
        require!(found == needed, "values has {found} elements and needs {needed}");
        require!(
            tensor_scale.is_finite() && tensor_scale > 0.0,
            "the tensor's scale is {tensor_scale}; give a finite one above 0, which is 1 for MX"
        );
        let target = self.spec.target();
        let is_too_wide = |&byte: &u8| !self.is_packed && u32::from(byte) >> target.width() != 0;
        if let Some(index) = codes.iter().position(is_too_wide) {
            return Err(Error::TooWide { field: "codes".to_owned(), index, bits: target.width() });
        }
        if needed == 0 {
            return Ok(());
        }

        let of_code: [f64; 256] = std::array::from_fn(|code| target.decode(code as u32));
        let of_scale: [f64; 256] = std::array::from_fn(|code| {
            self.scaling.scale_value(code as u32) * f64::from(tensor_scale)
        });
        let rows =
            codes.chunks(self.code_bytes_per_row()).zip(scales.chunks(self.scales_per_row()));
        for ((codes, scales), values) in rows.zip(values.chunks_mut(self.columns)) {
            let mut codes = unpack(codes, self.code_bits());
            for (block, &scale) in values.chunks_mut(self.spec.lane_count()).zip(scales) {
                for (value, code) in block.iter_mut().zip(&mut codes) {
                    *value = narrow(of_code[usize::from(code)] * of_scale[usize::from(scale)]);
                }
            }
        }
        Ok(())
    }

    fn amax(&self, x: &Input<'_>, given: Option<f32>) -> Result<Option<f32>, Error> {
        match given {
            Some(amax) => {
                let scaling = self.scaling;
                require!(scaling.is_recipe(), "`scaling: {scaling}` has no use for amax");
                require!(
                    (0.0..=f32::MAX).contains(&amax),
                    "amax is {amax}; give a finite magnitude"
                );
                Ok(given)
            }
            None => Ok(self.scaling.is_recipe().then(|| amax(self.spec.source(), x))),
        }
    }

    /// Sets the field `x` of `batch` to the blocks from number `first` on.
    fn load(&self, x: &Input<'_>, first: usize, batch: &mut Batch) -> Result<(), Error> {
        let (size, block) = (x.element_size, self.spec.lane_count());
        if self.columns.is_multiple_of(block) {
            return x.load(first, 0, batch);
        }
        let held = |index: usize| {
            let range =
                self.blocking().elements((first + index) as u64..(first + index + 1) as u64);
            range.start as usize..range.end as usize
        };
        let mut padded = vec![0; batch.len() * block * size];
        for (index, bytes) in padded.chunks_mut(block * size).enumerate() {
            let held = held(index);
            bytes[..held.len() * size]
                .copy_from_slice(&x.bytes[held.start * size..held.end * size]);
        }
        Input::new("x", &padded, size).load(0, 0, batch).map_err(|mut error| {
            if let Error::TooWide { index, .. } = &mut error {
                *index = held(*index / block).start + *index % block;
            }
            error
        })
    }
}

const PIECE: usize = 1 << 16;

/// The greatest finite magnitude. `x` holds codes of `source`, in elements of at most 8 bytes.
fn amax(source: Format, x: &Input<'_>) -> f32 {
    f32::from_bits(match x.element_size {
        // From the end, so that the start is still in the cache when its blocks are read.
        4 => {
            let pieces = x.bytes.as_chunks().0.rchunks(PIECE);
            Blocking::amax(source, pieces.map(|piece| greatest(source, piece).into()))
        }
        size => Blocking::amax(source, (0..x.bytes.len() / size).map(|index| x.code(index))),
    })
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn greatest(source: Format, codes: &[[u8; 4]]) -> u32 {
    let (sign, max) = (source.sign_mask(), source.max_code());
    let magnitudes = codes.iter().map(|&code| u32::from_le_bytes(code) & !sign);
    magnitudes.fold(0, |greatest, code| greatest.max(if code <= max { code } else { 0 }))
}
