//! How a failure reaches C: as a status and a message, never as a panic.

use std::{
    any::Any,
    ffi::c_char,
    fmt::Display,
    panic::{self, AssertUnwindSafe},
    ptr,
};

use sr_hw::BatchError;

use crate::text;

/// What a call came to.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The call succeeded.
    Ok = 0,
    /// The spec, its file or the profile's name cannot be used.
    BadSpec = 1,
    /// A value has more bits than its field.
    TooWide = 2,
    /// A null pointer, overlapping arrays, no such lane, or a function that does not suit the spec.
    BadArgument = 3,
    /// A fault in this library.
    Internal = 4,
}

#[derive(Debug)]
pub(crate) struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    pub(crate) fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: message.to_string() }
    }

    pub(crate) fn bad_argument(message: impl Display) -> Self {
        Self::new(Status::BadArgument, message)
    }

    pub(crate) fn at_element(self, index: usize) -> Self {
        Self::new(self.status, format_args!("element {index}: {}", self.message))
    }

    fn from_panic(payload: &(dyn Any + Send)) -> Self {
        let cause = (payload.downcast_ref::<String>().map(String::as_str))
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no cause given");
        Self::new(Status::Internal, format_args!("a fault in sr-capi; please report it: {cause}"))
    }
}

impl From<sr_spec::Error> for Failure {
    fn from(error: sr_spec::Error) -> Self {
        Self::new(Status::BadSpec, error)
    }
}

impl From<sr_spec::WidthError> for Failure {
    fn from(error: sr_spec::WidthError) -> Self {
        Self::new(Status::TooWide, error)
    }
}

impl From<BatchError> for Failure {
    fn from(error: BatchError) -> Self {
        match error {
            BatchError::Element { .. } => Self::new(Status::TooWide, error),
            _ => Self::bad_argument(error),
        }
    }
}

/// Runs the body of a C function, and sets `*message` to the cause of its failure, or to null.
pub(crate) unsafe fn guard(
    message: *mut *mut c_char,
    body: impl FnOnce() -> Result<(), Failure>,
) -> Status {
    // A handle never changes, so a panic cannot leave one half updated.
    let failure = panic::catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|payload| Err(Failure::from_panic(&*payload)))
        .err();
    if !message.is_null() {
        let text = failure.as_ref().map_or(ptr::null_mut(), |it| text::give(&it.message));
        // SAFETY: the crate's contract, and it is not null.
        unsafe { message.write(text) };
    }
    failure.map_or(Status::Ok, |it| it.status)
}

#[cfg(test)]
mod tests {
    use std::ffi::CString;

    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        let mut message = ptr::null_mut();
        // SAFETY: `message` is a live variable.
        let status = unsafe { guard(&mut message, || panic!("planted\0fault")) };
        assert_eq!(status, Status::Internal);
        // SAFETY: `guard` made it from a `CString`.
        let message = unsafe { CString::from_raw(message) };
        assert!(message.to_str().unwrap().ends_with("planted\\0fault"));
    }
}
