//! Proves that a design equals the model on every input and every random word.

use std::path::Path;

use sr_spec::{Flags, Spec};

use super::{
    logic::Solver,
    miter::{Comparison, Miter, Setup},
    read::{self, Elaborated, Reader},
    verdict::{Outcome, Verdict},
};
use crate::{Design, Error, Options, design::Timing, error::refuse};

/// Compares a design with the model of any unit, working in `folder`.
///
/// This is the solver's word on the design as Yosys reads it. `vecgen prove` also has a simulator
/// run the design's own sources before it says that anything is proved.
pub fn prove_design(
    spec: &Spec,
    design: &Design,
    options: &Options,
    folder: &Path,
) -> Result<Verdict, Error> {
    spec.check_is_hardware().map_err(|error| Error::Settings(error.to_string()))?;
    design.require_files()?;
    if design.is_model() {
        refuse!("there is no design to prove; name its files");
    }
    let signature = spec.signature();
    let reader = Reader { signature: &signature, design, options, folder };
    let Elaborated { circuit, binding, reader: name, mut warnings } = reader.synthesis()?;
    let model = read::model(&read::model_rtl(spec), folder, options.time_allowed())?;

    let latency = match design.timing {
        Timing::Combinational => Some(0),
        Timing::Latency(cycles) => Some(cycles as usize),
        Timing::Handshake | Timing::StartDone => None,
    };
    let setup = Setup { latency, reset_low: design.reset_low, holds_word: binding.inner.is_some() };
    let flag_mask = binding.flag_mask();
    let comparison =
        Comparison { signature: signature.clone(), any_nan: options.any_nan, flag_mask };
    let mut miter =
        Miter::new([circuit, model], setup, comparison, Solver::new(options.time_allowed()));
    let (mut outcome, mut is_from_reset) = miter.prove()?;

    if outcome == Outcome::Proved {
        const OTHER: &str = "the text that a simulator reads, with no SYNTHESIS or translate_off,";
        match reader.simulation() {
            Ok(None) => {}
            Ok(Some(other)) => {
                miter.design = other.circuit;
                let proof =
                    miter.prove().map_err(|it| it.reworded(|it| format!("in {OTHER} {it}")))?;
                (outcome, is_from_reset) = (proof.0, proof.1 || is_from_reset);
                if outcome != Outcome::Proved {
                    warnings.push(format!(
                        "this is about {OTHER} while the one for synthesis is right"
                    ));
                }
            }
            Err(error @ Error::TimedOut { .. }) => return Err(error),
            Err(_) => {
                warnings.push(format!("{OTHER} is beyond Yosys, so the proof is of the other"))
            }
        }
    }
    let inner_word = binding
        .inner
        .as_ref()
        .map(|place| place.selections().map(ToString::to_string).collect::<Vec<_>>().join(", "));
    Ok(Verdict {
        outcome,
        flags: Flags::from_bits_retain(flag_mask),
        is_from_reset,
        has_handshake: latency.is_none(),
        inner_word,
        reader: name,
        warnings,
    })
}
