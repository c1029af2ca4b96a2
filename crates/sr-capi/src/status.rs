//! What a call came to: a status, and for a failure its cause.

use std::fmt::Display;

use sr_hw::BatchError;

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
    pub status: Status,
    pub message: String,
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

impl From<sr_arrays::Error> for Failure {
    fn from(error: sr_arrays::Error) -> Self {
        match error {
            sr_arrays::Error::TooWide { .. } => Self::new(Status::TooWide, error),
            _ => Self::bad_argument(error),
        }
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
