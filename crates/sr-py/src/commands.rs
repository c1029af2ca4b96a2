//! The programs `vecgen` and `sr-analysis`, and `vecgen`'s judge.

use std::{ffi::OsString, panic};

use pyo3::prelude::*;

use crate::error::value_error;

/// The exit status of a Rust program that panics. Python's would be 1, which blames the design.
const PANICKED: u8 = 101;

#[pyfunction]
pub(crate) fn run_vecgen(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| panic::catch_unwind(|| vecgen::cli::run(arguments)).unwrap_or(PANICKED))
}

#[pyfunction]
pub(crate) fn run_sr_analysis(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| panic::catch_unwind(|| sr_analysis::cli::run(arguments)).unwrap_or(PANICKED))
}

/// Whether `vecgen check` or `identify` passes the log, and its text, its JSON and its page.
#[pyfunction]
pub(crate) fn judge(
    py: Python<'_>,
    arguments: Vec<OsString>,
) -> PyResult<(bool, String, String, String)> {
    let judgement = py.detach(|| vecgen::cli::judge(arguments));
    let judgement = judgement.map_err(|error| value_error(format_args!("{error:#}")))?;
    Ok((judgement.passed, judgement.text, judgement.json, judgement.html))
}
