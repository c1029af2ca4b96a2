//! One run of a built testbench.

use crate::process::Step;

#[derive(Debug, Clone)]
pub(crate) struct Launch {
    pub(crate) step: Step,
    /// Whether errors count from the start, and not only after the reset. They do where an unknown
    /// bit is X or 0. A register of ones or noise sets off checks that an X would not.
    pub(crate) counts_early_errors: bool,
}
