//! Tells whether a last line that has no newline has lost its end.

use super::decode::Decoder;
use crate::read::form::Form;

/// The last line, and what came before it.
pub(super) struct Ending<'a> {
    pub text: &'a [u8],
    /// The line of the vector before it; empty if there is none.
    pub latest: &'a [u8],
    /// Whether every field before it had all its digits.
    pub was_padded: bool,
    pub has_table: bool,
    pub has_header: bool,
}

/// Fields need no padding, so a short one is a sign of a cut only where all else is padded.
pub(super) fn is_cut(
    ending: &Ending<'_>,
    decoder: &Decoder,
    form: &Form,
    has_vector: bool,
) -> bool {
    let &Ending { text, latest, was_padded, has_table, has_header } = ending;
    let is_alike = |(one, other): (&u8, &u8)| {
        one == other || (one.is_ascii_hexdigit() && other.is_ascii_hexdigit())
    };
    if text.len() < latest.len()
        && text.iter().zip(latest).all(is_alike)
        && (was_padded || !has_vector)
    {
        return true;
    }
    let Some((last, others)) = decoder.widths.split_last().filter(|_| has_vector) else {
        return false;
    };
    let is_short = !last.is_full && last.end == text.len() && others.iter().all(|it| it.is_full);
    let should_be_full = match latest {
        [] => has_table || others.iter().any(|it| it.has_leading_zero),
        _ => was_padded,
    };
    let lacks_flags = decoder.widths.len() < form.fields().len() && latest.is_empty();
    (is_short && should_be_full)
        || (text.ends_with(b"0x") && text.starts_with(b"0x"))
        || (lacks_flags && (has_header || text.ends_with(b",")))
}
