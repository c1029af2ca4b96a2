//! Whole tensors through a block format, and back.

use std::ffi::{c_char, c_int, c_void};

use sr_arrays::{Input, Randomness, Seed, TensorLayout};

use crate::{
    Converter, Status,
    guard::guard,
    pointer::{self, Arrays},
    status::Failure,
};

/// A row-major tensor in blocks, which run along each row. The caller owns its arrays.
///
/// A row that is no multiple of the block is padded with zeros, and `codes` includes the padding.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct Tensor {
    /// The product of all axes but the last.
    pub rows: usize,
    /// The length of the last axis, without padding.
    pub columns: usize,
    /// 0 for a byte to each code. Else a row's codes stand side by side, the first lowest.
    pub packed: c_int,
    /// The elements' codes.
    pub codes: *mut u8,
    /// The code of each block's scale: E8M0 for MX, and E4M3 for NVFP4.
    pub scales: *mut u8,
    /// A value is its code's value, times its block's scale, times this. It is 1 for MX.
    pub tensor_scale: f32,
}

impl Tensor {
    /// With the bytes of `codes` and of `scales`.
    fn layout<'a>(
        &self,
        converter: &'a Converter,
    ) -> Result<(TensorLayout<'a>, [usize; 2]), Failure> {
        let layout =
            TensorLayout::new(converter.spec(), self.rows, self.columns)?.packed(self.packed != 0);
        Ok((
            layout,
            [layout.code_bytes_per_row(), layout.scales_per_row()]
                .map(|per_row| per_row * self.rows),
        ))
    }
}

/// The bytes that `codes` and `scales` need, given a tensor's `rows`, `columns` and `packed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_tensor_bytes(
    converter: *const Converter,
    tensor: *const Tensor,
    code_bytes: *mut usize,
    scale_bytes: *mut usize,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let converter = pointer::borrow(converter, "converter")?;
            let (_, [codes, scales]) = pointer::borrow(tensor, "tensor")?.layout(converter)?;
            pointer::store(code_bytes, "code_bytes", codes)?;
            pointer::store(scale_bytes, "scale_bytes", scales)
        })
    }
}

/// Fills a tensor's `codes`, `scales` and `tensor_scale` from `x`, under an MX or NVFP4 spec.
///
/// `x` has `rows * columns` of the source's codes, each of `element_size` bytes. `amax` is for
/// NVFP4; if it is null, it is the greatest finite magnitude in `x`. Block number i gets the random
/// operand `first_index + i` of `seed`, which a deterministic rule ignores.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_quantize(
    converter: *const Converter,
    x: *const c_void,
    element_size: usize,
    amax: *const f32,
    seed: u64,
    first_index: u64,
    tensor: *mut Tensor,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract. `loans` lends no output that overlaps another array.
    unsafe {
        guard(message, || {
            pointer::require_little_endian()?;
            let converter = pointer::borrow(converter, "converter")?;
            let given = *pointer::borrow(tensor, "tensor")?;
            let amax =
                (!amax.is_null()).then(|| pointer::borrow(amax, "amax").copied()).transpose()?;
            let (layout, [codes, scales]) = given.layout(converter)?;
            let x_bytes = (given.rows * given.columns).saturating_mul(element_size);
            let mut loans = Arrays::default();
            let x = Input::new("x", loans.input(x.cast(), x_bytes, "x")?, element_size);
            let codes = loans.output(given.codes, codes, "codes")?;
            let scales = loans.output(given.scales, scales, "scales")?;
            let randomness = Randomness::Seeded(Seed::new(seed, first_index));
            let scaled = layout.quantize(&converter.unit, &x, amax, randomness, codes, scales)?;
            pointer::store(tensor, "tensor", Tensor { tensor_scale: scaled.tensor_scale, ..given })
        })
    }
}

/// Writes the `rows * columns` values that a tensor stands for, each rounded once to nearest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_dequantize(
    converter: *const Converter,
    tensor: *const Tensor,
    values: *mut f32,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract. `loans` lends no output that overlaps another array.
    unsafe {
        guard(message, || {
            let tensor = *pointer::borrow(tensor, "tensor")?;
            let (layout, [codes, scales]) =
                tensor.layout(pointer::borrow(converter, "converter")?)?;
            let mut loans = Arrays::default();
            let values = loans.output(values, tensor.rows * tensor.columns, "values")?;
            let codes = loans.input(tensor.codes, codes, "codes")?;
            let scales = loans.input(tensor.scales, scales, "scales")?;
            Ok(layout
                .dequantize(codes, scales, tensor.tensor_scale, values, |value| value as f32)?)
        })
    }
}
