//! The design beside the model, on symbolic inputs, and the arguments that cover every run.

mod compare;
mod findings;
mod handshake;
mod induction;
mod pair;
mod pipeline;
mod prove;
mod queue;
mod run;
mod states;

pub(super) use compare::Comparison;
pub(super) use pair::{Miter, Setup, evaluate};
