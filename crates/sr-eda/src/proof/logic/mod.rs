//! Boolean formulas over a circuit's inputs, and the solvers that search them.

mod abc;
mod bit;
mod cone;
mod graph;
mod solver;
pub(super) mod words;

pub(super) use bit::Bit;
pub(super) use graph::{Assignment, Graph, Lit};
pub(super) use solver::Solver;
