//! What counts as the same result.

use sr_spec::{Class, Spec, Word};

/// What a comparison may overlook. The default overlooks nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) any_nan: bool,
    pub(crate) no_flags: bool,
}

impl Options {
    /// Lets any NaN match any NaN, lane by lane. Flags are compared as before.
    #[must_use]
    pub fn any_nan(self, any_nan: bool) -> Self {
        Self { any_nan, ..self }
    }

    /// Compares results only.
    #[must_use]
    pub fn no_flags(self, no_flags: bool) -> Self {
        Self { no_flags, ..self }
    }

    /// The lowest lane in which two results differ.
    #[inline]
    pub(crate) fn wrong_lane(self, spec: &Spec, expected: Word, got: Word) -> Option<usize> {
        if expected == got {
            return None;
        }
        let target = spec.target();
        // A code with a padding bit set is no NaN.
        let is_nan =
            |code: u32| code >> (target.width() - 1) <= 1 && target.classify(code) == Class::Nan;
        (0..spec.lane_count()).find(|&lane| {
            let (expected, got) = (spec.lane_result(expected, lane), spec.lane_result(got, lane));
            expected != got && !(self.any_nan && is_nan(expected) && is_nan(got))
        })
    }
}
