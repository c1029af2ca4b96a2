//! The model's errors as Python's.

use std::fmt::Display;

use pyo3::{exceptions::PyValueError, prelude::*};

pub(crate) fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}
