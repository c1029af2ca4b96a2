//! Paths of the first release whose items now live elsewhere.

/// The first name of [`capture`](crate::capture).
pub mod log {
    pub use crate::capture::{Capture as Log, Error};
}
