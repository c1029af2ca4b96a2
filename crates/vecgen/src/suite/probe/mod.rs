//! The probe suite.

use sr_spec::{Spec, Word};

pub(crate) fn probe(_: &Spec) -> Vec<(Word, Word, String)> {
    Vec::new()
}

pub(crate) fn repeated(_: &Spec) -> Vec<(Word, String)> {
    Vec::new()
}
