//! Why a result is what it is: thresholds, traces and values.

use std::{ffi::c_char, ptr};

use sr_spec::WidthError;

use crate::{
    Converter, Status, Word, convert::wide_inputs, converter::check_lane, guard::guard, pointer,
    status::Failure, text,
};

/// The least random word at which one lane's input `x` rounds the other way than at the word 0.
///
/// It is 0 if every word rounds `x` the same way. A design is best tested at the threshold and at
/// the word below it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_threshold(
    converter: *const Converter,
    x: u32,
    threshold: *mut Word,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let converter = pointer::borrow(converter, "converter")?.conversion()?;
            let source = converter.spec().source();
            if source.width() > u32::BITS {
                let cause = format!("a uint32_t cannot hold {source}; call sr_vector_threshold");
                return Err(Failure::bad_argument(cause));
            }
            WidthError::check("x", x.into(), source.width())?;
            let found = converter.reference.threshold(x);
            pointer::store(threshold, "threshold", Word::new(found.unwrap_or_default()))
        })
    }
}

/// Changes the random operand `*r` so that `lane` gets the random word `word`.
///
/// Lanes that share those bits of the operand change too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_with_lane_word(
    converter: *const Converter,
    r: *mut Word,
    lane: u32,
    word: *const Word,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let spec = pointer::borrow(converter, "converter")?.conversion()?.spec();
            let (operand, word) = (pointer::borrow(r, "r")?, pointer::borrow(word, "word")?);
            let (operand, word) = (operand.get(), word.get());
            check_lane(spec, lane as usize)?;
            WidthError::check("r", operand, spec.r_bits())?;
            WidthError::check("word", word, spec.bits())?;
            pointer::store(r, "r", Word::new(spec.with_lane_word(operand, lane as usize, word)))
        })
    }
}

/// The wires of each stage of the datapath, as lines of text. Free it with `sr_free_text`.
///
/// `x` and `r` are as for `sr_convert_wide`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_trace(
    converter: *const Converter,
    x: *const Word,
    r: *const Word,
    trace: *mut *mut c_char,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            pointer::store(trace, "trace", ptr::null_mut())?;
            let converter = pointer::borrow(converter, "converter")?.conversion()?;
            let (x, r) = wide_inputs(converter.spec(), x, r)?;
            pointer::store(trace, "trace", text::give(&converter.datapath.trace(x, r)?.to_string()))
        })
    }
}

/// The value of one lane's code `y`. It is exact, unless the target's range exceeds a double's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_decode(
    converter: *const Converter,
    y: u32,
    value: *mut f64,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            let target = pointer::borrow(converter, "converter")?.spec().target();
            WidthError::check("y", y.into(), target.width())?;
            pointer::store(value, "value", target.decode(y))
        })
    }
}
