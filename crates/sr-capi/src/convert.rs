//! Converting one value, or one packed instruction.

use std::ffi::c_char;

use sr_spec::{Flags, Spec};

use crate::{Converter, Status, Word, guard::guard, pointer, status::Failure};

/// Converts one value, under a spec whose fields each fit 32 bits.
///
/// `x` is the source's bit pattern. Under a deterministic rule `r` is 0. `flags` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_convert(
    converter: *const Converter,
    x: u32,
    r: u32,
    y: *mut u32,
    flags: *mut u8,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let converter = pointer::borrow(converter, "converter")?.conversion()?;
            check_narrow(converter.spec(), "sr_convert_wide")?;
            let outcome = converter.datapath.convert(x, r)?;
            pointer::store(y, "y", outcome.y.low_u32())?;
            store_flags(flags, outcome.flags)
        })
    }
}

/// Converts one value or one packed instruction, of any width. Lane 0 is lowest in `x` and `y`.
///
/// Under a deterministic rule `r` is 0 or null. `flags` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_convert_wide(
    converter: *const Converter,
    x: *const Word,
    r: *const Word,
    y: *mut Word,
    flags: *mut u8,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let converter = pointer::borrow(converter, "converter")?.conversion()?;
            let (x, r) = wide_inputs(converter.spec(), x, r)?;
            let outcome = converter.datapath.convert(x, r)?;
            pointer::store(y, "y", Word::new(outcome.y))?;
            store_flags(flags, outcome.flags)
        })
    }
}

/// Fails unless every field fits a `uint32_t`: a word cut short would give a wrong answer.
pub(crate) fn check_narrow(spec: &Spec, instead: &str) -> Result<(), Failure> {
    let fields = [("x", spec.x_bits()), ("r", spec.r_bits()), ("y", spec.y_bits())];
    match fields.into_iter().find(|&(_, bits)| bits > u32::BITS) {
        Some((field, bits)) => Err(Failure::bad_argument(format_args!(
            "{field} has {bits} bits in this spec, more than a uint32_t; call {instead}"
        ))),
        None => Ok(()),
    }
}

/// Whether the caller has rightly left out `r`.
pub(crate) fn omits_r<T>(spec: &Spec, r: *const T) -> bool {
    r.is_null() && spec.r_bits() == 0
}

pub(crate) unsafe fn wide_inputs(
    spec: &Spec,
    x: *const Word,
    r: *const Word,
) -> Result<(sr_spec::Word, sr_spec::Word), Failure> {
    // SAFETY: the crate's contract.
    unsafe {
        let r = if omits_r(spec, r) { Word::default() } else { *pointer::borrow(r, "r")? };
        Ok((pointer::borrow(x, "x")?.get(), r.get()))
    }
}

unsafe fn store_flags(pointer: *mut u8, flags: Flags) -> Result<(), Failure> {
    if pointer.is_null() {
        return Ok(());
    }
    // SAFETY: the crate's contract.
    unsafe { pointer::store(pointer, "flags", flags.bits()) }
}
