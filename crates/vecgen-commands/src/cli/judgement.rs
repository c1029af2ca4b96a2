//! A verdict that goes to a caller, and not to standard output.

/// What [`judge`](super::judge()) found, in each form that the command can give it.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[must_use]
pub struct Judgement {
    /// Whether the command would exit with 0, and not with 1.
    pub passed: bool,
    /// What it would print.
    pub text: String,
    /// What it would print with `--json`.
    pub json: String,
    /// What it would write with `--html`.
    pub html: String,
}

/// A judgement as a command gives it out, before its exit status is known.
pub struct Forms {
    pub text: String,
    pub json: String,
    pub html: String,
}
