//! The kinds of unit, for our own crates to match on.
//!
//! [`Op`] is `#[non_exhaustive]`, so another crate can match on it only with a wildcard arm, which
//! would take a new operation for an old one without a word. These enums are exhaustive: match on
//! them with no wildcard, and the compiler points at each place that must learn of a new unit.

use std::fmt;

use crate::{Op, Scaling, Spec};

/// What a unit does before it rounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UnitKind {
    /// Nothing: it rounds its input, in one lane or several.
    Converter,
    /// Arithmetic on two or three operands.
    Operation(Operator),
    /// It adds products, with its terms aligned side by side. An FMA with a `product` or a `window`
    /// is such a unit, of one term.
    Dot,
    /// It scales its elements. A given scale counts as a block, even of one element.
    Block(Scaling),
}

/// The arithmetic of a [`UnitKind::Operation`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    /// a + b.
    Add,
    /// a − b.
    Sub,
    /// a·b.
    Mul,
    /// a·b + c.
    Fma,
}

impl Spec {
    /// The kind of unit.
    #[doc(hidden)]
    #[inline]
    pub fn kind(&self) -> UnitKind {
        match self.op {
            Op::Convert => self.scaling.map_or(UnitKind::Converter, UnitKind::Block),
            Op::Add => UnitKind::Operation(Operator::Add),
            Op::Sub => UnitKind::Operation(Operator::Sub),
            Op::Mul => UnitKind::Operation(Operator::Mul),
            Op::Fma if self.product.is_none() && self.window.is_none() => {
                UnitKind::Operation(Operator::Fma)
            }
            Op::Fma | Op::Dot => UnitKind::Dot,
        }
    }
}

impl Operator {
    /// The value of the key `op`.
    #[inline]
    pub const fn op(self) -> Op {
        match self {
            Self::Add => Op::Add,
            Self::Sub => Op::Sub,
            Self::Mul => Op::Mul,
            Self::Fma => Op::Fma,
        }
    }

    /// Whether its last step is an addition or a subtraction.
    #[inline]
    pub const fn is_sum(self) -> bool {
        self.op().is_sum()
    }

    /// Whether it multiplies a by b.
    #[inline]
    pub const fn has_product(self) -> bool {
        match self {
            Self::Mul | Self::Fma => true,
            Self::Add | Self::Sub => false,
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.op().fmt(f)
    }
}
