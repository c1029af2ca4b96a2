//! One vector of any unit, set and read a whole field at a time, as a design's ports hold them.

use std::{ffi::c_char, ptr};

use sr_arrays::field_index;
use sr_hw::Datapath;
use sr_spec::{Row, Unit};

use crate::{
    Converter, Status,
    guard::guard,
    pointer::{self, Arrays},
    status::Failure,
    text,
};

/// One vector: set each input, then get the outputs. One thread may use it at a time.
#[derive(Debug)]
pub struct Vector {
    unit: Datapath,
    row: Row,
    /// The inputs that have no value: a forgotten `r` must not pass for 0.
    unset: Vec<usize>,
    is_complete: bool,
}

impl Vector {
    fn set(&mut self, name: &str, limbs: &[u32]) -> Result<(), Failure> {
        let index = field_index(self.unit.signature(), name)?;
        let field = &self.unit.signature()[index];
        if !field.is_input() {
            return Err(Failure::bad_argument(format_args!("{name} is an output, not an input")));
        }
        self.unset.retain(|&other| other != index);
        if bit_length(limbs) > field.bits() as usize {
            self.unset.push(index);
            let cause = format!("{name} is wider than its {} bits", field.bits());
            return Err(Failure::new(Status::TooWide, cause));
        }
        self.is_complete = false;
        self.row.set_parts(index, limbs);
        Ok(())
    }

    fn get(&mut self, name: &str, limbs: &mut [u32]) -> Result<(), Failure> {
        let index = field_index(self.unit.signature(), name)?;
        let parts = self.complete()?.parts(index);
        let Some((low, high)) = limbs.split_at_mut_checked(parts.len()) else {
            let (needed, given) = (parts.len(), limbs.len());
            return Err(Failure::bad_argument(format!("{name} needs {needed} limbs, not {given}")));
        };
        low.copy_from_slice(&parts);
        high.fill(0);
        Ok(())
    }

    fn complete(&mut self) -> Result<&Row, Failure> {
        if let Some(&index) = self.unset.first() {
            let name = self.unit.signature()[index].name();
            return Err(Failure::bad_argument(format_args!("the input {name} has not been set")));
        }
        if !self.is_complete {
            self.row = self.unit.complete(&self.row);
            self.is_complete = true;
        }
        Ok(&self.row)
    }
}

/// The bits up to the highest 1.
fn bit_length(limbs: &[u32]) -> usize {
    let top = limbs.iter().rposition(|&limb| limb != 0);
    top.map_or(0, |top| 32 * (top + 1) - limbs[top].leading_zeros() as usize)
}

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
            let unit = pointer::borrow(converter, "converter")?.unit.clone();
            let (row, inputs) = (Row::new(unit.signature()), unit.signature().inputs().len());
            let vector = Vector { unit, row, unset: (0..inputs).collect(), is_complete: false };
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
            let limbs = Arrays::of(limb_count as usize).input(limbs, "limbs")?;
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
            let limbs = Arrays::of(limb_count as usize).output(limbs, "limbs")?;
            pointer::borrow_mut(opened, "opened")?.get(text::borrow(field, "field")?, limbs)
        })
    }
}

/// The wires of each stage of the datapath, as lines of text. Free it with `sr_free_text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_vector_trace(
    opened: *mut Vector,
    trace: *mut *mut c_char,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe {
        guard(message, || {
            pointer::store(trace, "trace", ptr::null_mut())?;
            let vector = pointer::borrow_mut(opened, "opened")?;
            vector.complete()?;
            pointer::store(trace, "trace", text::give(&vector.unit.trace(&vector.row).to_string()))
        })
    }
}
