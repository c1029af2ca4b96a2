//! What can be wrong with a spec, or with a value given to one.

use std::fmt;

use crate::Word;

/// A spec that cannot be used: the cause, and the place where that is known.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    place: Option<String>,
    cause: String,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into() }
    }

    pub(crate) fn at(mut self, place: impl Into<String>) -> Self {
        self.place = Some(place.into());
        self
    }

    /// Names the file, if the text came from one, and the line, if it is known.
    pub(crate) fn in_file(self, origin: Option<&str>, line: Option<usize>) -> Self {
        match (origin, line) {
            (Some(origin), Some(line)) => self.at(format!("{origin}:{line}")),
            (Some(origin), None) => self.at(origin),
            (None, _) => self,
        }
    }

    /// `text` is not one of `choices`.
    pub(crate) fn unknown<'a>(
        what: &str,
        text: &str,
        choices: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let choices: Vec<_> = choices.into_iter().collect();
        Self::new(format!("unknown {what} {}; choose from {}", quoted(text), choices.join(", ")))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(f, "{place}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

/// A user's text, made short and printable for a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", shown.escape_debug())
}

/// A value with more bits than its field has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct WidthError {
    /// The field: `x`, `r` or `y`.
    pub field: &'static str,
    /// The value that does not fit.
    pub value: Word,
    /// The field's width.
    pub bits: u32,
}

impl fmt::Display for WidthError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { field, value, bits } = self;
        if *self == Self::no_conversion(*value) {
            return f
                .write_str("the spec is no plain conversion, so `x` and `r` are not its inputs");
        }
        let largest = Word::ones(*bits);
        write!(f, "{field} = {value:#x} is wider than its {bits} bits; the largest is {largest:#x}")
    }
}

impl WidthError {
    /// For a unit that has no such `x` at all.
    pub(crate) fn no_conversion(value: Word) -> Self {
        Self { field: "x", value, bits: 0 }
    }

    /// Fails unless `value` fits a field of `bits` bits.
    #[inline]
    pub fn check(field: &'static str, value: Word, bits: u32) -> Result<(), Self> {
        if value.bit_len() <= bits { Ok(()) } else { Err(Self { field, value, bits }) }
    }
}
