//! Arrays through any unit.

use std::ffi::{c_char, c_void};

use sr_arrays::{Input, Output, Seed};

use crate::{
    Converter, Status,
    guard::guard,
    pointer::{self, Arrays},
    status::Failure,
    text,
};

/// The values of one field: an element for each lane, vector after vector. `SR_ARRAY` makes one.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct Array {
    /// The field's name.
    pub field: *const c_char,
    /// The elements, as bit patterns. Those of an input are only read.
    pub data: *mut c_void,
    /// The bytes of an element: 1, 2 or a multiple of 4, and enough for a lane. So `float`,
    /// `double`, `sr_word` and the unsigned integers all serve.
    pub element_size: usize,
}

/// Evaluates `count` vectors under any spec: a conversion, an operation, a dot product or a block.
///
/// `arrays` has one entry for each input, and for each output that is wanted, in any order. An
/// output may not overlap another array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_evaluate(
    converter: *const Converter,
    arrays: *const Array,
    array_count: usize,
    count: usize,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe { guard(message, || evaluate(converter, arrays, array_count, None, count)) }
}

/// As `sr_evaluate`, with no array for `r`: it is drawn as `sr_convert_seeded` draws it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_evaluate_seeded(
    converter: *const Converter,
    arrays: *const Array,
    array_count: usize,
    seed: u64,
    first_index: u64,
    count: usize,
    message: *mut *mut c_char,
) -> Status {
    let seed = Some(Seed::new(seed, first_index));
    // SAFETY: the crate's contract.
    unsafe { guard(message, || evaluate(converter, arrays, array_count, seed, count)) }
}

unsafe fn evaluate(
    converter: *const Converter,
    arrays: *const Array,
    array_count: usize,
    seed: Option<Seed>,
    count: usize,
) -> Result<(), Failure> {
    pointer::require_little_endian()?;
    // SAFETY: the crate's contract. `loans` lends no output that overlaps another array.
    unsafe {
        let converter = pointer::borrow(converter, "converter")?;
        let signature = converter.signature();
        let (mut loans, mut inputs, mut outputs) = (Arrays::default(), vec![], vec![]);
        for &Array { field, data, element_size } in loans.input(arrays, array_count, "arrays")? {
            let field =
                &signature[sr_arrays::field_index(signature, text::borrow(field, "field")?)?];
            let (name, data) = (field.name(), data.cast::<u8>());
            let bytes = count.saturating_mul(field.lanes()).saturating_mul(element_size);
            if field.is_input() {
                inputs.push(Input::new(name, loans.input(data, bytes, name)?, element_size));
            } else {
                outputs.push(Output::new(name, loans.output(data, bytes, name)?, element_size));
            }
        }
        Ok(sr_arrays::evaluate(&converter.unit, count, &inputs, seed, &mut outputs)?)
    }
}
