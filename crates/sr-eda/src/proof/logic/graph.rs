//! A graph of gates in which no gate is built twice, so that equal logic is one literal.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// A node of a [`Graph`], or its inverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn of(value: bool) -> Self {
        Self(value.into())
    }

    pub(crate) fn constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self.is_inverted())
    }

    pub(super) fn node(self) -> usize {
        self.0 as usize >> 1
    }

    pub(super) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    /// Twice the node, plus 1 if it is inverted, as AIGER numbers a literal.
    pub(super) fn code(self) -> u32 {
        self.0
    }

    pub(super) fn inverted_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// Each gate comes after its operands. Node 0 is the constant false.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    Input,
    And(Lit, Lit),
    Xor(Lit, Lit),
    /// The second if the first is true, and else the third.
    Choose(Lit, Lit, Lit),
}

impl Gate {
    pub(super) fn operands(self) -> Vec<Lit> {
        match self {
            Self::Input => Vec::new(),
            Self::And(a, b) | Self::Xor(a, b) => vec![a, b],
            Self::Choose(select, then, otherwise) => vec![select, then, otherwise],
        }
    }
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub(super) gates: Vec<Gate>,
    known: FxHashMap<Gate, Lit>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { gates: vec![Gate::Input], known: FxHashMap::default() }
    }
}

impl Graph {
    pub(crate) fn input(&mut self) -> Lit {
        self.gates.push(Gate::Input);
        Lit((self.gates.len() as u32 - 1) << 1)
    }

    fn gate(&mut self, gate: Gate) -> Lit {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Lit((self.gates.len() as u32 - 1) << 1)
        })
    }

    pub(crate) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (Lit::FALSE, _) => Lit::FALSE,
            (Lit::TRUE, b) => b,
            (a, b) if a == b => a,
            (a, b) if a == !b => Lit::FALSE,
            (a, b) => self.gate(Gate::And(a, b)),
        }
    }

    pub(crate) fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let plain = |lit: Lit| lit.inverted_if(lit.is_inverted());
        let differs = match (plain(a.min(b)), plain(a.max(b))) {
            (Lit::FALSE, b) => b,
            (a, b) if a == b => Lit::FALSE,
            (a, b) => self.gate(Gate::Xor(a, b)),
        };
        differs.inverted_if(a.is_inverted() != b.is_inverted())
    }

    pub(crate) fn choose(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (select, then, otherwise) {
            _ if select.is_inverted() => self.choose(!select, otherwise, then),
            _ if select == Lit::FALSE || then == otherwise => otherwise,
            _ if then == !otherwise => self.xor(select, otherwise),
            _ if then == Lit::TRUE || then == select => self.or(select, otherwise),
            _ if then == Lit::FALSE || then == !select => self.and(!select, otherwise),
            _ if otherwise == Lit::FALSE || otherwise == select => self.and(select, then),
            _ if otherwise == Lit::TRUE || otherwise == !select => self.or(!select, then),
            _ if then.is_inverted() => !self.gate(Gate::Choose(select, !then, !otherwise)),
            _ => self.gate(Gate::Choose(select, then, otherwise)),
        }
    }

    pub(crate) fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        lits.into_iter().fold(Lit::FALSE, |so_far, lit| self.or(so_far, lit))
    }

    pub(crate) fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.any(lits.into_iter().map(Not::not))
    }

    /// The value of every node, given that of each input node.
    pub(super) fn assign(&self, input: impl Fn(usize) -> bool) -> Assignment {
        let mut values = Assignment(vec![false]);
        for (node, gate) in self.gates.iter().enumerate().skip(1) {
            let value = match *gate {
                Gate::Input => input(node),
                Gate::And(a, b) => values.of(a) && values.of(b),
                Gate::Xor(a, b) => values.of(a) != values.of(b),
                Gate::Choose(select, then, otherwise) => {
                    values.of(if values.of(select) { then } else { otherwise })
                }
            };
            values.0.push(value);
        }
        values
    }
}

/// A value for each node that a graph had when it was made.
pub(crate) struct Assignment(Vec<bool>);

impl Assignment {
    pub(crate) fn of(&self, lit: Lit) -> bool {
        self.0[lit.node()] != lit.is_inverted()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_shortcut_changes_a_truth_table() {
        let mut graph = Graph::default();
        let nodes = [Lit::FALSE, graph.input(), graph.input(), graph.input()];
        let lits: Vec<_> = nodes.into_iter().flat_map(|lit| [lit, !lit]).collect();
        for index in 0..512 {
            let [a, b, c] = [0, 3, 6].map(|low| lits[index >> low & 7]);
            let built = [graph.and(a, b), graph.or(a, b), graph.xor(a, b), graph.choose(a, b, c)];
            for row in 0..8 {
                let values = graph.assign(|node| row >> (node - 1) & 1 == 1);
                let [a, b, c] = [a, b, c].map(|lit| values.of(lit));
                assert_eq!(
                    built.map(|lit| values.of(lit)),
                    [a & b, a | b, a ^ b, if a { b } else { c }]
                );
            }
        }
    }
}
