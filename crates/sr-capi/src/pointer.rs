//! The caller's pointers, checked as far as they can be. The rest is the crate's contract.

use std::{ops::Range, slice};

use crate::status::Failure;

pub(crate) fn check<T>(pointer: *const T, name: &str) -> Result<(), Failure> {
    if pointer.is_null() {
        Err(Failure::bad_argument(format_args!("`{name}` is null")))
    } else if !pointer.is_aligned() {
        Err(Failure::bad_argument(format_args!("`{name}` is not aligned for its type")))
    } else {
        Ok(())
    }
}

/// For arrays whose elements are read as bytes.
pub(crate) fn require_little_endian() -> Result<(), Failure> {
    match cfg!(target_endian = "little") {
        true => Ok(()),
        false => Err(Failure::bad_argument("arrays are read only on little-endian processors")),
    }
}

pub(crate) unsafe fn borrow<'a, T>(pointer: *const T, name: &str) -> Result<&'a T, Failure> {
    check(pointer, name)?;
    // SAFETY: the crate's contract, and the check above.
    Ok(unsafe { &*pointer })
}

pub(crate) unsafe fn borrow_mut<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T, Failure> {
    check(pointer, name)?;
    // SAFETY: the crate's contract, and the check above.
    Ok(unsafe { &mut *pointer })
}

pub(crate) unsafe fn store<T>(pointer: *mut T, name: &str, value: T) -> Result<(), Failure> {
    check(pointer, name)?;
    // SAFETY: the crate's contract, and the check above.
    unsafe { pointer.write(value) };
    Ok(())
}

/// The arrays of one call. It lends no two that overlap if either is written.
#[derive(Default)]
pub(crate) struct Arrays<'name> {
    lent: Vec<Loan<'name>>,
}

struct Loan<'name> {
    name: &'name str,
    addresses: Range<usize>,
    is_written: bool,
}

impl<'name> Arrays<'name> {
    pub(crate) unsafe fn input<'a, T>(
        &mut self,
        pointer: *const T,
        count: usize,
        name: &'name str,
    ) -> Result<&'a [T], Failure> {
        if count == 0 {
            return Ok(&[]);
        }
        self.lend(pointer, count, name, false)?;
        // SAFETY: the crate's contract, and `lend`'s checks.
        Ok(unsafe { slice::from_raw_parts(pointer, count) })
    }

    pub(crate) unsafe fn output<'a, T>(
        &mut self,
        pointer: *mut T,
        count: usize,
        name: &'name str,
    ) -> Result<&'a mut [T], Failure> {
        if count == 0 {
            return Ok(&mut []);
        }
        self.lend(pointer, count, name, true)?;
        // SAFETY: the crate's contract, and `lend`'s checks. The elements are numbers that are
        // only written, so the caller need not have set them.
        Ok(unsafe { slice::from_raw_parts_mut(pointer, count) })
    }

    pub(crate) unsafe fn flags<'a>(
        &mut self,
        pointer: *mut u8,
        count: usize,
    ) -> Result<Option<&'a mut [u8]>, Failure> {
        // SAFETY: the crate's contract.
        (!pointer.is_null()).then(|| unsafe { self.output(pointer, count, "flags") }).transpose()
    }

    fn lend<T>(
        &mut self,
        pointer: *const T,
        count: usize,
        name: &'name str,
        is_written: bool,
    ) -> Result<(), Failure> {
        check(pointer, name)?;
        let start = pointer.addr();
        let end = (count.checked_mul(size_of::<T>()))
            .and_then(|bytes| start.checked_add_signed(bytes.try_into().ok()?))
            .ok_or_else(|| Failure::bad_argument(format_args!("no array has {count} elements")))?;
        let clashes = |other: &&Loan<'_>| {
            (is_written || other.is_written)
                && start < other.addresses.end
                && other.addresses.start < end
        };
        if let Some(Loan { name: other, .. }) = self.lent.iter().find(clashes) {
            let cause = format!("`{name}` overlaps `{other}`; give each output its own array");
            return Err(Failure::bad_argument(cause));
        }
        self.lent.push(Loan { name, addresses: start..end, is_written });
        Ok(())
    }
}
