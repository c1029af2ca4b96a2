//! The parameters of what follows every front end: perhaps a first rounding, and the last.

use sr_spec::Spec;

use super::{front::Operand, rounder::Rounder};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ending {
    pub via: Option<Via>,
    pub rounder: Rounder,
}

/// A first rounding, and the unpacking of what it gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Via {
    pub rounder: Rounder,
    pub operand: Operand,
}

impl Ending {
    pub fn new(spec: &Spec) -> Self {
        let Some([first, last]) = spec.steps() else {
            return Self { via: None, rounder: Rounder::new(spec) };
        };
        let via = Via { rounder: Rounder::new(&first), operand: Operand::converted(&last) };
        Self { via: Some(via), rounder: Rounder::new(&last) }
    }
}
