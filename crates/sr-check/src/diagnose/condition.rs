//! Tests that narrow a region down, beyond its range of magnitudes.

use std::sync::Arc;

use super::cases::Case;

/// Something that a case's inputs have or lack. It may look at the right outputs, and never at
/// those that the design gave.
#[derive(Clone)]
pub(crate) struct Condition {
    /// A word that goes before the noun, such as `negative`, or else words that follow it, such as
    /// `that is a tie` or `in lane 2`.
    pub text: String,
    pub cost: u32,
    test: Arc<dyn Fn(Case) -> bool + Send + Sync>,
}

impl Condition {
    pub fn new(
        text: impl Into<String>,
        cost: u32,
        test: impl Fn(Case) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { text: text.into(), cost, test: Arc::new(test) }
    }

    /// A condition and its opposite.
    pub fn pair(
        [holds, fails]: [impl Into<String>; 2],
        cost: u32,
        test: impl Fn(Case) -> bool + Send + Sync + 'static,
    ) -> [Self; 2] {
        let holds = Self::new(holds, cost, test);
        let test = holds.test.clone();
        [holds, Self::new(fails, cost, move |case| !test(case))]
    }

    pub fn holds(&self, case: Case) -> bool {
        (self.test)(case)
    }

    pub fn is_adjective(&self) -> bool {
        !self.text.contains(' ')
    }
}
