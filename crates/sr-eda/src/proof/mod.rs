//! Proofs: Yosys reads the design and the model, and a SAT solver compares the two netlists.
//!
//! ```text
//! sources ─► read ─► circuit ─► miter ─► verdict
//!                        └── logic ──┘
//! ```

mod circuit;
mod equivalence;
mod lemma;
mod logic;
mod miter;
mod read;
mod released;
mod verdict;

pub use equivalence::prove_design;
pub use lemma::{Lemma, decide_lemma, refute_lemma};
pub use released::{Counterexample, Proof, Triple, prove, prove_lemma};
pub use verdict::{Cycle, Outcome, Refutation, Start, Verdict, WhileStalled};
