//! What can be wrong with a file.

use std::{fmt, io};

/// Input that cannot be used: the cause, and the file and line where those are known.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    file: Option<String>,
    line: Option<u64>,
    cause: String,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Unusable,
    Incomplete,
    SimulatorError,
    Doubt,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into(), kind: Kind::Unusable }
    }

    pub(crate) fn of_kind(kind: Kind, cause: impl Into<String>) -> Self {
        Self { kind, ..Self::new(cause) }
    }

    pub(crate) fn unreadable(error: io::Error) -> Self {
        Self::new(format!("cannot read it: {error}"))
    }

    pub(crate) fn in_file(self, name: &str) -> Self {
        Self { file: Some(name.to_owned()), ..self }
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// Whether the file holds fewer vectors than its header promises.
    pub fn is_incomplete(&self) -> bool {
        self.kind == Kind::Incomplete
    }

    /// Whether every vector was read, but the simulator reports an error in the log.
    pub fn is_simulator_error(&self) -> bool {
        self.kind == Kind::SimulatorError
    }

    /// Whether every vector was read, but a line leaves in doubt that right vectors are a pass.
    pub fn is_doubt(&self) -> bool {
        self.kind == Kind::Doubt
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: {}", self.cause),
            (Some(file), None) => write!(f, "{file}: {}", self.cause),
            (None, _) => f.write_str(&self.cause),
        }
    }
}

/// A user's text, made short and printable for a message.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 72;
    let text = text.as_ref();
    let shown = String::from_utf8_lossy(&text[..text.len().min(LONGEST)]);
    let more = if text.len() > LONGEST { "…" } else { "" };
    format!("`{}{more}`", shown.replace(char::is_control, " "))
}
