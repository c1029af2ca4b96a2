//! Text that crosses the boundary. What the library gives out, the caller owns.

use std::ffi::{CStr, CString, c_char};

use crate::{pointer, status::Failure};

pub(crate) fn give(text: &str) -> *mut c_char {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default().into_raw()
}

pub(crate) unsafe fn borrow<'a>(text: *const c_char, name: &str) -> Result<&'a str, Failure> {
    pointer::check(text, name)?;
    // SAFETY: the crate's contract, and it is not null.
    let text = unsafe { CStr::from_ptr(text) };
    text.to_str().map_err(|_| Failure::bad_argument(format_args!("`{name}` is not UTF-8 text")))
}

/// Frees a message, a spec or a trace. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_free_text(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: `give` made it, and the caller frees it once.
        drop(unsafe { CString::from_raw(text) });
    }
}

/// `text` itself, or "" for null. DPI-C needs this to read a chandle as a string.
#[unsafe(no_mangle)]
pub extern "C" fn sr_text(text: *const c_char) -> *const c_char {
    if text.is_null() { c"".as_ptr() } else { text }
}
