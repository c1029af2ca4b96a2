//! A unit of which only the signature is known. Its cases are placed by their right results.

use sr_spec::{Batch, Role};

use super::kind::Kind;
use crate::diagnose::{class::Class, magnitude};

pub(super) struct Plain;

impl Kind for Plain {
    fn noun(&self) -> &'static str {
        "expected result"
    }

    /// Of several results, the largest.
    fn values(&self, right: &Batch) -> Vec<f64> {
        let y = right.signature().with_role(Role::Result).expect("every signature has a result");
        let format = right.signature()[y].format().expect("a spec's result has a format");
        let largest = |index: usize| {
            let lanes = right.field(y).iter().map(|it| magnitude::value(format, it[index].into()));
            lanes.max_by_key(|&value| magnitude::of(value)).unwrap_or_default()
        };
        (0..right.len()).map(largest).collect()
    }

    fn class(&self, _: &Batch, _: usize, _: usize, _: usize) -> Class {
        Class::Other
    }
}
