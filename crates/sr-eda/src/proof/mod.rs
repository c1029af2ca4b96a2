//! Proofs by Yosys's SAT solver.

mod elaborate;
mod equivalence;
mod lemma;
mod netlist;
mod solver;

use std::path::Path;

use sr_hw::Converter;
use sr_spec::Spec;

use crate::{Error, render};
pub use equivalence::{Counterexample, Proof, prove};
pub use lemma::{Triple, prove_lemma};

/// The model's RTL, under a name that leaves `sr_convert` to the user.
fn model_rtl(spec: &Spec) -> String {
    Converter::new(spec).rtl_named("sr_golden_model").expect("the name is an identifier")
}

fn write_model(folder: &Path, rtl: &str) -> Result<(), Error> {
    render::write(&folder.join("model.sv"), rtl)
}
