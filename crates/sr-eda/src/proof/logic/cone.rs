//! The gates that some goals depend on, as a circuit of their own for an outside solver.

use super::graph::{Gate, Graph, Lit};

/// A copy of part of a graph, in AND gates alone, with one output.
pub(super) struct Cone {
    /// The node that each input has in the whole graph.
    pub(super) inputs: Vec<usize>,
    /// As in AIGER: the constant false, then the inputs, then the gates.
    graph: Graph,
    pub(super) output: Lit,
}

impl Cone {
    /// The logic of `goal`. Each input of `fixed` is replaced by its value.
    pub(super) fn new(whole: &Graph, goal: Lit, fixed: &[(usize, bool)]) -> Self {
        let needed = needed(whole, goal);
        let is_needed = |node: &usize| needed[*node];
        let is_input = |node: &usize| whole.gates[*node] == Gate::Input;
        let inputs: Vec<usize> = (1..needed.len()).filter(is_needed).filter(is_input).collect();

        let (mut graph, mut copies) = (Graph::default(), vec![Lit::FALSE; needed.len()]);
        for &node in &inputs {
            copies[node] = graph.input();
        }
        for &(node, value) in fixed {
            copies[node] = Lit::of(value);
        }
        let copy = |copies: &[Lit], lit: Lit| copies[lit.node()].inverted_if(lit.is_inverted());
        for node in (1..needed.len()).filter(is_needed) {
            let [select, then, otherwise] = match whole.gates[node] {
                Gate::Input => continue,
                Gate::And(a, b) => [a, b, Lit::FALSE],
                Gate::Xor(a, b) => [a, !b, b],
                Gate::Choose(select, then, otherwise) => [select, then, otherwise],
            }
            .map(|operand| copy(&copies, operand));
            let ways = [graph.and(select, then), graph.and(!select, otherwise)];
            copies[node] = graph.any(ways);
        }
        Self { inputs, graph, output: copy(&copies, goal) }
    }

    /// The circuit in binary AIGER.
    pub(super) fn aiger(&self) -> Vec<u8> {
        let (nodes, inputs) = (self.graph.gates.len() - 1, self.inputs.len());
        let (gates, output) = (nodes - inputs, self.output.code());
        let mut bytes = format!("aig {nodes} {inputs} 0 1 {gates}\n{output}\n").into_bytes();
        for (node, gate) in self.graph.gates.iter().enumerate() {
            let Gate::And(lower, higher) = *gate else { continue };
            for mut step in [2 * node as u32 - higher.code(), higher.code() - lower.code()] {
                // Seven bits to a byte, lowest first. The top bit says that more follow.
                while step >= 0x80 {
                    bytes.push(step as u8 | 0x80);
                    step >>= 7;
                }
                bytes.push(step as u8);
            }
        }
        bytes
    }
}

/// For each node up to that of `goal`, whether `goal` depends on it.
pub(super) fn needed(graph: &Graph, goal: Lit) -> Vec<bool> {
    let mut needed = vec![false; goal.node() + 1];
    needed[goal.node()] = true;
    for node in (0..needed.len()).rev() {
        if needed[node] {
            graph.gates[node].operands().iter().for_each(|operand| needed[operand.node()] = true);
        }
    }
    needed
}
