//! The model checker: the design beside the model, on symbolic inputs, over runs of any length.
//!
//! **What it does.** It steps the design's netlist cycle by cycle. Every input bit is a variable, so
//! one [run](run::Run) stands for all runs with its pattern of stalls. A run collects *faults*:
//! formulas that are true where a result differs from the model's, or the handshake is broken. The
//! SAT solver then finds inputs that make one true, or shows that there are none.
//!
//! **How a few cycles come to cover every run.** [`prove`] tries three arguments, strongest first:
//!
//! | argument | covers | file |
//! |---|---|---|
//! | one input through a pipeline whose registers all start as X | every run, with no reset | [`pipeline`] |
//! | induction: one cycle from each state that can be reached | every run from reset | [`induction`], [`states`] |
//! | a bounded search | short runs from reset; it can only refute | [`induction`] |
//!
//! A fault that the induction finds may lie in a state that no run reaches. So it is reported only
//! once it has been replayed from reset.
//!
//! **Why not a general model checker.** A datapath is hard for one, and its control is easy. Here
//! the control is enumerated and the data stay symbolic. Equal logic is built only once, so most
//! checks compare a gate with itself, and the solver meets the arithmetic just once.
//!
//! The mode of each transaction is one more input, so it is free. [`models`] has the model of each
//! mode and the user's assumptions, and [`stalls`] checks that outputs hold while they are stalled.

mod comparison;
mod findings;
mod handshake;
mod induction;
mod machine;
mod models;
mod pipeline;
mod prove;
mod queue;
mod run;
mod stalls;
mod states;

pub(super) use comparison::Comparison;
pub(super) use machine::{Miter, Setup};
pub(super) use models::{Model, Models, evaluate, split_bits};
pub(super) use prove::Conclusion;
