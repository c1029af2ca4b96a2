//! The names that a user may give.

use crate::error::{Error, quoted, refuse};

/// The widest port that may be tied or sliced.
pub(crate) const MAX_PORT_BITS: u32 = 1 << 16;

/// A name that is safe to write into HDL and scripts as it stands.
pub(crate) fn identifier(text: &str) -> Result<String, Error> {
    if !is_identifier(text) {
        refuse!(
            "{} is not an HDL name; use letters, digits and `_`, and no digit first",
            quoted(text)
        );
    }
    Ok(text.to_owned())
}

pub(crate) fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
