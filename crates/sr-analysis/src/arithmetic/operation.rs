//! What can be computed.

/// An operation with its operands. Each `u32` is a code of the format.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// a + b.
    Add(u32, u32),
    /// a − b.
    Sub(u32, u32),
    /// a·b.
    Mul(u32, u32),
    /// a·b + c, rounded once. 0·∞ is invalid even if c is a quiet NaN, as in RISC-V.
    Fma(u32, u32, u32),
    /// a / b.
    Div(u32, u32),
    /// √a.
    Sqrt(u32),
    /// A binary64 value.
    Convert(f64),
    /// a + step, rounded once: the update of a narrow weight by a binary64 step.
    Update(u32, f64),
}
