//! The specs that a search makes from another.

use sr_spec::{Draft, Error, Spec};

/// The spec of `draft`, once each of `keys` has been set in turn.
pub(crate) fn with_keys<'a, Value: AsRef<str> + 'a>(
    mut draft: Draft,
    keys: impl IntoIterator<Item = &'a (&'a str, Value)>,
) -> Result<Spec, Error> {
    for (key, value) in keys {
        draft.set(key, value.as_ref())?;
    }
    draft.finish()
}
