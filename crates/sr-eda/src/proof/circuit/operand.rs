//! The input of a cell.

use crate::proof::logic::{Bit, Graph, Lit};

/// Lowest bit first.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub(super) bits: &'a [Bit],
    pub(super) is_signed: bool,
}

impl Operand<'_> {
    pub(super) fn extended(self, width: usize) -> Vec<Bit> {
        let fill = self.bits.last().filter(|_| self.is_signed).copied().unwrap_or(Bit::ZERO);
        (0..width).map(|at| self.bits.get(at).copied().unwrap_or(fill)).collect()
    }

    pub(super) fn is_unknown(self, graph: &mut Graph) -> Lit {
        graph.any(self.bits.iter().map(|bit| bit.unknown))
    }
}
