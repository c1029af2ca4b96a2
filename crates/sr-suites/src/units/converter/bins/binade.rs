//! The binades of a converter's source.

use std::ops::Deref;

use sr_spec::Format;

use crate::plan::rounding::{Layout, Rounder, Zone};

/// The source values from 2^`exponent` up to the next power of two, and the [`Layout`] of their
/// fractions. Each position of a subnormal's leading one is a binade too.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Binade {
    layout: Layout,
    /// The source code of 2^`exponent`.
    pub first: u64,
    /// Whether the input or the result is subnormal, so that the shift is this binade's own.
    pub is_shifted: bool,
}

impl Binade {
    /// Every binade of the source, least first.
    pub fn all(rounder: &Rounder) -> Vec<Self> {
        let source = rounder.spec.source();
        let exponents = source.least_exponent()..=source.max_exponent();
        exponents.map(|exponent| Self::new(rounder, source, exponent)).collect()
    }

    fn new(rounder: &Rounder, source: Format, exponent: i32) -> Self {
        let last_place = source.last_place(exponent);
        let mut layout = Layout::new(rounder, exponent, exponent - last_place);
        let is_subnormal = exponent < source.min_exponent();
        if is_subnormal && rounder.spec.flush().inputs() {
            layout.zone = Zone::Vanishing;
        }
        Self {
            first: source.rank(1 << layout.width, last_place) as u64,
            is_shifted: is_subnormal || exponent < rounder.spec.target().min_exponent(),
            layout,
        }
    }
}

impl Deref for Binade {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}
