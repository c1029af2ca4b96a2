//! The functions of one vector.

use std::{ffi::c_char, ptr};

use crate::{
    Converter, Status, Vector, Word,
    guard::guard,
    pointer::{self, Arrays},
    text,
};

/// Opens a vector with no input set. It may outlive its converter. On failure `*opened` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_vector_open(
    converter: *const Converter,
    opened: *mut *mut Vector,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            pointer::store(opened, "opened", ptr::null_mut())?;
            let vector = Vector::new(&pointer::borrow(converter, "converter")?.unit);
            pointer::store(opened, "opened", Box::into_raw(Box::new(vector)))
        })
    }
}

/// Frees a vector. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_vector_close(opened: *mut Vector) {
    if !opened.is_null() {
        // SAFETY: `sr_vector_open` made it from a box, and the caller closes it once.
        drop(unsafe { Box::from_raw(opened) });
    }
}

/// Sets an input from 32-bit limbs, lowest first, with lane 0 lowest. It stays until set again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_vector_set(
    opened: *mut Vector,
    field: *const c_char,
    limbs: *const u32,
    limb_count: u32,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let limbs = Arrays::default().input(limbs, limb_count as usize, "limbs")?;
            pointer::borrow_mut(opened, "opened")?.set(text::borrow(field, "field")?, limbs)
        })
    }
}

/// Gets a field as 32-bit limbs, lowest first. Every input must have been set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_vector_get(
    opened: *mut Vector,
    field: *const c_char,
    limbs: *mut u32,
    limb_count: u32,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let limbs = Arrays::default().output(limbs, limb_count as usize, "limbs")?;
            pointer::borrow_mut(opened, "opened")?.get(text::borrow(field, "field")?, limbs)
        })
    }
}

/// The least random word at which `lane` rounds the other way than at the word 0, or 0 if none does.
///
/// Every input but `r` must have been set. With one lane, and in a dot product, `lane` is 0.
/// If a dot product rounds several times, this is the last word, and `r` must hold the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_vector_threshold(
    opened: *const Vector,
    lane: u32,
    threshold: *mut Word,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let found = pointer::borrow(opened, "opened")?.threshold(lane as usize)?;
            pointer::store(threshold, "threshold", found)
        })
    }
}

/// The wires of each stage of the datapath, as lines of text. Free it with `sr_free_text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_vector_trace(
    opened: *const Vector,
    trace: *mut *mut c_char,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            pointer::store(trace, "trace", ptr::null_mut())?;
            let text = pointer::borrow(opened, "opened")?.trace()?;
            pointer::store(trace, "trace", text::give(&text))
        })
    }
}
