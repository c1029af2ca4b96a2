//! The directed suite.

use sr_spec::{Spec, Word};

pub(crate) fn directed(_: &Spec) -> Vec<(Word, Word, String)> {
    Vec::new()
}
