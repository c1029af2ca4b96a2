//! From codes and scales to the values that they stand for.

use super::{layout::TensorLayout, packing::unpack};
use crate::error::{Error, require};

impl TensorLayout<'_> {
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
}
