//! Converting arrays.

use std::ffi::c_char;

use crate::{
    Converter, Status, Word,
    convert::{check_narrow, omits_r},
    converter::Conversion,
    guard::guard,
    pointer::{self, Arrays},
    status::Failure,
};

/// Converts `count` values with vector instructions, under a spec whose fields each fit 32 bits.
///
/// Under a deterministic rule `r` may be null. `flags` may be null, which is faster. An output
/// may not overlap another array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_convert_slice(
    converter: *const Converter,
    x: *const u32,
    r: *const u32,
    y: *mut u32,
    flags: *mut u8,
    count: usize,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let converter = pointer::borrow(converter, "converter")?.conversion()?;
            check_narrow(converter.spec(), "sr_convert_slice_wide")?;
            let mut arrays = Arrays::default();
            let x = arrays.input(x, count, "x")?;
            let r = if omits_r(converter.spec(), r) { &[] } else { arrays.input(r, count, "r")? };
            let (y, flags) = (arrays.output(y, count, "y")?, arrays.flags(flags, count)?);
            if converter.datapath.takes_slices() && (r.is_empty() || converter.spec().r_bits() > 0)
            {
                return Ok(converter.datapath.convert_slice(x, r, y, flags)?);
            }
            one_by_one(converter, (x, r), (y, flags), Into::into, sr_spec::Word::low_u32)
        })
    }
}

/// Converts `count` values or packed instructions, of any width.
///
/// Under a deterministic rule `r` may be null. `flags` may be null. An output may not overlap
/// another array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_convert_slice_wide(
    converter: *const Converter,
    x: *const Word,
    r: *const Word,
    y: *mut Word,
    flags: *mut u8,
    count: usize,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let converter = pointer::borrow(converter, "converter")?.conversion()?;
            let mut arrays = Arrays::default();
            let x = arrays.input(x, count, "x")?;
            let r = if omits_r(converter.spec(), r) { &[] } else { arrays.input(r, count, "r")? };
            let outputs = (arrays.output(y, count, "y")?, arrays.flags(flags, count)?);
            one_by_one(converter, (x, r), outputs, Word::get, Word::new)
        })
    }
}

/// Converts `count` values with words from ChaCha8, under a spec with one lane and any r.
///
/// The word of `x[i]` depends only on `seed` and `first_index + i`, so an array may be converted
/// in parts. `flags` may be null. An output may not overlap another array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_convert_seeded(
    converter: *const Converter,
    x: *const u32,
    seed: u64,
    first_index: u64,
    y: *mut u32,
    flags: *mut u8,
    count: usize,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let converter = pointer::borrow(converter, "converter")?.conversion()?;
            let mut arrays = Arrays::default();
            let (x, y) = (arrays.input(x, count, "x")?, arrays.output(y, count, "y")?);
            Ok(converter.datapath.convert_seeded(
                x,
                seed,
                first_index,
                y,
                arrays.flags(flags, count)?,
            )?)
        })
    }
}

fn one_by_one<T: Copy + Default>(
    converter: &Conversion,
    (x, r): (&[T], &[T]),
    (y, mut flags): (&mut [T], Option<&mut [u8]>),
    read: fn(T) -> sr_spec::Word,
    write: fn(sr_spec::Word) -> T,
) -> Result<(), Failure> {
    for (index, &x) in x.iter().enumerate() {
        let r = r.get(index).copied().unwrap_or_default();
        let outcome = (converter.datapath.convert(read(x), read(r)))
            .map_err(|error| Failure::from(error).at_element(index))?;
        y[index] = write(outcome.y);
        if let Some(flags) = &mut flags {
            flags[index] = outcome.flags.bits();
        }
    }
    Ok(())
}
