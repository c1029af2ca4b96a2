//! Why no verdict could be reached.

use std::{fmt::Display, io, path::Path, time::Duration};

/// Why a design could not be judged. None of these says that it is right or wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings are unusable, or do not fit the design's ports.
    #[error("{0}")]
    Settings(String),
    /// A tool is not on the `PATH`.
    #[error(
        "`{program}` is not on the PATH; install it with `sudo apt install {package}` (Debian, \
         Ubuntu), or take it from YosysHQ's OSS CAD Suite"
    )]
    MissingTool {
        /// The command that was not found.
        program: String,
        /// The Debian package that has it.
        package: &'static str,
    },
    /// A tool refused its input.
    #[error("`{program}` failed:\n{output}")]
    Tool {
        /// The command that failed.
        program: String,
        /// What it said, shortened.
        output: String,
    },
    /// A tool was stopped, with everything that it had started.
    #[error("`{program}` timed out after {} s; --timeout SECONDS allows more", limit.as_secs_f64())]
    TimedOut {
        /// The command that was stopped.
        program: String,
        /// The time that it was allowed.
        limit: Duration,
    },
    /// The design holds something that a proof cannot cover.
    #[error("nothing is proved: {0}")]
    Unprovable(String),
    /// A file could not be read or written.
    #[error("{path}: {cause}")]
    Io {
        /// The file.
        path: String,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn io(path: impl AsRef<Path>) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { path: path.as_ref().display().to_string(), cause }
    }

    /// Puts the place of a bad setting before its cause.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::Settings(format!("{place}: {self}"))
    }

    /// The same error, with what it says of the design changed by `change`.
    pub(crate) fn reworded(self, change: impl FnOnce(&str) -> String) -> Self {
        match self {
            Self::Unprovable(text) => Self::Unprovable(change(&text)),
            Self::Tool { program, output } => Self::Tool { program, output: change(&output) },
            other => other,
        }
    }

    /// A tool succeeded, but left something other than what its manual describes.
    pub(crate) fn unexpected(program: &str, what: impl Display) -> Self {
        let output = format!("cannot understand its output: {what}");
        Self::Tool { program: program.to_owned(), output }
    }
}

/// Returns an [`Error::Settings`].
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::Settings(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// A user's text, made short and printable for a message.
pub(crate) fn quoted(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { '?' } else { c });
    format!("`{}`", printable.take(200).collect::<String>())
}
