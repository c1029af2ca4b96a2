//! Opening a converter, reading its spec, and closing it.

use std::{ffi::c_char, ptr};

use sr_arrays::field_bits;
use sr_spec::{Draft, Profile};

use crate::{Converter, Status, guard::guard, pointer, status::Failure, text};

/// Opens a converter from a spec's YAML text, such as "{to: e4m3, bits: 16}".
///
/// On failure `*converter` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_open_yaml(
    yaml: *const c_char,
    converter: *mut *mut Converter,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        let draft = || Ok(Draft::from_yaml(text::borrow(yaml, "yaml")?, "spec")?);
        open(draft, ptr::null(), converter, message)
    }
}

/// Opens a converter from a profile's name, such as "blackwell-e4m3x4".
///
/// `overrides` is null, or YAML whose keys replace the profile's. On failure `*converter` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_open_profile(
    name: *const c_char,
    overrides: *const c_char,
    converter: *mut *mut Converter,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        let draft = || Ok(Profile::named(text::borrow(name, "name")?)?.draft());
        open(draft, overrides, converter, message)
    }
}

/// Opens a converter from a YAML file.
///
/// `overrides` is null, or YAML whose keys replace the file's. On failure `*converter` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_open_file(
    path: *const c_char,
    overrides: *const c_char,
    converter: *mut *mut Converter,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        let draft = || Ok(Draft::from_file(text::borrow(path, "path")?)?);
        open(draft, overrides, converter, message)
    }
}

unsafe fn open(
    draft: impl FnOnce() -> Result<Draft, Failure>,
    overrides: *const c_char,
    converter: *mut *mut Converter,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            pointer::store(converter, "converter", ptr::null_mut())?;
            let overrides = text::borrow(text::sr_text(overrides), "overrides")?;
            let spec =
                draft()?.overridden_by(Draft::from_yaml(overrides, "overrides")?).finish()?;
            let opened = Box::into_raw(Box::new(Converter::new(&spec)));
            pointer::store(converter, "converter", opened)
        })
    }
}

/// Frees a converter that no thread is using any more. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_close(converter: *mut Converter) {
    if !converter.is_null() {
        // SAFETY: `open` made it from a box, and the caller closes it once.
        drop(unsafe { Box::from_raw(converter) });
    }
}

/// The spec as one line of YAML, with every key spelled out. Free it with `sr_free_text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_spec(
    converter: *const Converter,
    yaml: *mut *mut c_char,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            pointer::store(yaml, "yaml", ptr::null_mut())?;
            let spec = pointer::borrow(converter, "converter")?.spec();
            pointer::store(yaml, "yaml", text::give(&spec.to_string()))
        })
    }
}

/// The width of `x`, all lanes together; 0 if there is no `x`, or for a null converter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_x_bits(converter: *const Converter) -> u32 {
    // SAFETY: the crate's contract.
    unsafe { measure(converter, |converter| field_bits(converter.signature(), "x")) }
}

/// The width of `r`, the random operand; 0 under a deterministic rule, or for a null converter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_r_bits(converter: *const Converter) -> u32 {
    // SAFETY: the crate's contract.
    unsafe { measure(converter, |converter| field_bits(converter.signature(), "r")) }
}

/// The width of `y`, all lanes together; 0 for a null converter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_y_bits(converter: *const Converter) -> u32 {
    // SAFETY: the crate's contract.
    unsafe { measure(converter, |converter| field_bits(converter.signature(), "y")) }
}

/// The width of one lane's random word; 0 under a deterministic rule, or for a null converter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_bits(converter: *const Converter) -> u32 {
    // SAFETY: the crate's contract.
    unsafe { measure(converter, |converter| converter.spec().bits()) }
}

/// How many values one instruction converts; 0 for a null converter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_lane_count(converter: *const Converter) -> u32 {
    // SAFETY: the crate's contract.
    unsafe { measure(converter, |converter| converter.spec().lane_count() as u32) }
}

unsafe fn measure(converter: *const Converter, size: fn(&Converter) -> u32) -> u32 {
    // SAFETY: the crate's contract.
    unsafe { pointer::borrow(converter, "converter") }.map_or(0, size)
}
