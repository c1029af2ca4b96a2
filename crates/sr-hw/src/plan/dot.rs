//! The parameters of a dot product.

use std::ops::Range;

use sr_spec::{Format, Spec};

use super::{
    ending::Ending,
    front::{NanChoice, Operand},
    rounder::Rounder,
};

/// Everything that shapes a dot product.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Dot {
    pub a: Operand,
    pub b: Operand,
    pub c: Option<Operand>,
    pub terms: usize,
    /// The products of each step.
    pub groups: Vec<Range<usize>>,
    pub product: Option<InnerRounder>,
    /// For the sum of each step but the last.
    pub step: InnerRounder,
    pub window: Option<u32>,
    pub keep: Option<u32>,
    pub zero_exponent: Option<i32>,
    pub cancels_to_negative: bool,
    /// How many random words come before the last rounding's.
    pub earlier_words: usize,
    pub ending: Ending,
}

/// A rounder whose result is a term of a sum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct InnerRounder {
    pub rounder: Rounder,
    pub nan: NanChoice,
    pub result: Operand,
}

impl Dot {
    pub fn new(spec: &Spec) -> Self {
        // No term is normalized: each counts at the exponent in its field.
        let operand = |format: Format| Operand { point: 0, ..Operand::new(spec, format, 0) };
        let inner = |keys: Spec| {
            let rounder = Rounder::new(&keys);
            InnerRounder { rounder, nan: NanChoice::new(&rounder), result: operand(keys.target()) }
        };
        Self {
            a: operand(spec.operands()[0]),
            b: operand(spec.operands()[1]),
            c: spec.operands().get(2).copied().map(operand),
            terms: spec.terms(),
            groups: spec.groups().collect(),
            product: spec.product_rounding().map(inner),
            step: inner(spec.step_rounding()),
            window: spec.window(),
            keep: spec.keep(),
            zero_exponent: spec.zero_exponent(),
            cancels_to_negative: spec.cancels_to_negative_zero(),
            earlier_words: spec.word_count().saturating_sub(1),
            ending: Ending::new(spec),
        }
    }

    /// How many codes the operands hold together.
    pub fn code_count(&self) -> usize {
        2 * self.terms + usize::from(self.c.is_some())
    }
}
