//! What one lane is given: a converter's input, or the operands of an operation.

use sr_spec::{Class, Spec, Word};

/// The codes in the order of the spec's operands, and then zeros.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Operands(pub [u64; 3]);

impl Operands {
    /// `x` holds each lane's operands side by side, the first lowest.
    #[inline]
    pub fn of_lane(spec: &Spec, x: Word, lane: usize) -> Self {
        let (mut codes, mut low) = ([0; 3], lane as u32 * Self::bits(spec));
        for (code, format) in codes.iter_mut().zip(spec.operands()) {
            *code = x.field(low, format.width()).low_u64();
            low += format.width();
        }
        Self(codes)
    }

    /// The width of one lane's operands together.
    pub fn bits(spec: &Spec) -> u32 {
        spec.operands().iter().map(|format| format.width()).sum()
    }

    /// Whether any of them is of `class`.
    pub fn has(self, spec: &Spec, class: Class) -> bool {
        spec.operands().iter().zip(self.0).any(|(format, code)| format.split(code).class == class)
    }

    /// As `0x…` text, with commas between.
    pub fn hex(self, spec: &Spec) -> String {
        let codes = spec.operands().iter().zip(self.0);
        let hex = codes.map(|(it, code)| format!("0x{code:00$x}", it.width().div_ceil(4) as usize));
        hex.collect::<Vec<_>>().join(", ")
    }
}
