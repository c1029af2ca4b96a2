//! Proves that a design equals the model on every input and every random word.

use std::path::Path;

use sr_spec::Spec;

use super::{
    logic::Solver,
    miter::{Comparison, Conclusion, Miter, Model, Models, Setup, split_bits},
    read::{self, Elaborated, Reader},
    verdict::{Outcome, Start, Verdict, WhileStalled},
};
use crate::{
    Design, Domain, Error, Options, Protocol, binding::Binding, design::Timing, error::refuse,
};

const SIMULATED_TEXT: &str = "the text that a simulator reads, with no SYNTHESIS or translate_off,";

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
    let specs = design.specs(spec);
    for spec in &specs {
        spec.check_is_hardware().map_err(|error| Error::Settings(error.to_string()))?;
    }
    design.require_files()?;
    if design.is_model() {
        refuse!("there is no design to prove; name its files");
    }
    options.activity.set("reading the design");
    let reader = Reader { signature: &spec.signature(), design, options, folder };
    let Elaborated { circuit, binding, reader: name, mut warnings } = reader.synthesis()?;

    let protocol = Protocol::of(design, options, &binding);
    let latency = match design.timing {
        Timing::Combinational => Some(0),
        Timing::Latency(cycles) => Some(cycles as usize),
        Timing::Handshake | Timing::StartDone => None,
    };
    let setup =
        Setup { latency, reset_low: design.reset_low, is_word_changing: protocol.is_word_changing };
    let models = models(&specs, &binding, options, folder)?;
    options.activity.set("solving");
    let mut miter = Miter::new(circuit, models, setup, Solver::new(options))?;
    let mut conclusion = miter.prove()?;
    if conclusion.outcome == Outcome::Proved {
        conclusion = prove_simulated_text(&mut miter, &reader, conclusion, &mut warnings)?;
    }

    let Conclusion { mut outcome, start, while_stalled } = conclusion;
    match &while_stalled {
        WhileStalled::Breach(refutation) if design.strict_handshake => {
            outcome = Outcome::Refuted(refutation.clone());
        }
        WhileStalled::Undecided if design.strict_handshake => {
            return Err(Error::Unprovable(
                "every result is right, but no induction was found to show that the outputs hold \
                 while they are stalled, as --strict-handshake demands"
                    .to_owned(),
            ));
        }
        _ => {}
    }
    Ok(Verdict {
        outcome,
        flags: protocol.common_flags(),
        is_from_reset: start != Start::AnyState,
        start,
        has_handshake: latency.is_none(),
        inner_word: protocol.inner_word.clone(),
        while_stalled,
        protocol,
        reader: name,
        outside_solver: miter.solver.outside_solver(),
        warnings,
    })
}

/// The model of each mode, with its assumptions.
fn models(
    specs: &[&Spec],
    binding: &Binding,
    options: &Options,
    folder: &Path,
) -> Result<Models, Error> {
    let circuit = |spec| read::model(&read::model_rtl(spec), folder, options.time_allowed());
    let (mut modes, everything) = (Vec::new(), Domain::default());
    for (index, (spec, mode)) in specs.iter().zip(&binding.modes).enumerate() {
        let domain = options.domains.get(index).unwrap_or(&everything);
        let mut left_out = Vec::new();
        for (spec, flags) in &domain.left_out {
            left_out.push((circuit(spec)?, spec.signature(), *flags));
        }
        let comparison = Comparison {
            signature: mode.signature.clone(),
            any_nan: options.any_nan,
            any_zero: options.any_zero,
            flag_mask: mode.flag_mask(),
        };
        let (suffix, codes) = (mode.suffix.clone(), domain.codes.clone());
        let (circuit, split_bits) = (circuit(spec)?, split_bits(spec));
        modes.push(Model { circuit, comparison, suffix, codes, left_out, split_bits });
    }
    Ok(Models::new(modes, binding))
}

/// Where a simulator reads another text than synthesis does, proves that too. Returns what holds
/// of both.
fn prove_simulated_text(
    miter: &mut Miter,
    reader: &Reader,
    synthesised: Conclusion,
    warnings: &mut Vec<String>,
) -> Result<Conclusion, Error> {
    match reader.simulation() {
        Ok(None) => return Ok(synthesised),
        Ok(Some(other)) => miter.design = other.circuit,
        Err(error @ Error::TimedOut { .. }) => return Err(error),
        Err(_) => {
            warnings
                .push(format!("{SIMULATED_TEXT} is beyond Yosys, so the proof is of the other"));
            return Ok(synthesised);
        }
    }
    let in_that_text = |error: Error| error.reworded(|text| format!("in {SIMULATED_TEXT} {text}"));
    let mut simulated = miter.prove().map_err(in_that_text)?;
    simulated.start = simulated.start.max(synthesised.start);
    if simulated.outcome != Outcome::Proved {
        warnings
            .push(format!("this is about {SIMULATED_TEXT} while the one for synthesis is right"));
    } else if simulated.while_stalled == WhileStalled::Hold {
        simulated.while_stalled = synthesised.while_stalled;
    }
    Ok(simulated)
}
