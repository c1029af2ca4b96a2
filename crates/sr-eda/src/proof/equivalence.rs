//! Proves that a design equals the model on every input and every random word.

use std::path::Path;

use sr_spec::{Flags, Spec, Word};

use super::{
    elaborate::Reader,
    model_rtl,
    solver::{self, Witness},
    write_model,
};
use crate::{
    Design, Error, Options,
    binding::Binding,
    design::{Signal, Timing},
    error::refuse,
    render, simulator,
};

/// Merging the cells that the two sides share keeps every `x`, as other optimisations would not.
const SETUP: &str = "\
read_verilog -sv model.sv
proc; opt -fast
read_rtlil design.il
read_verilog -sv miter.sv
hierarchy -simcheck -top sr_miter
proc -noopt; flatten; async2sync; dffunmap
opt_clean; opt_merge -keepdc; opt_clean";

/// The solver's answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Proof {
    /// Where the design and the model differ. `None` means that they are equal everywhere.
    pub counterexample: Option<Counterexample>,
    /// Whether the design's flags were compared.
    pub has_flags: bool,
}

/// An input at which the design is wrong, and what it gives there.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The input.
    pub x: Word,
    /// The random operand; zero under a deterministic rule.
    pub r: Word,
    /// The design's result.
    pub y: Word,
    /// The design's flags, if they were compared.
    pub flags: Option<Flags>,
    /// The `(x, r)` of each later cycle until the result came out, on which a wrong pipeline's
    /// result may also depend.
    pub later_inputs: Vec<(Word, Word)>,
}

/// Compares a combinational or fixed-latency design with the model, working in `folder`.
///
/// A pipeline starts with every register unknown and its reset released, and takes any inputs on
/// the following cycles. So the proof holds for each cycle of any run.
pub fn prove(
    spec: &Spec,
    design: &Design,
    options: &Options,
    folder: &Path,
) -> Result<Proof, Error> {
    let latency = provable_latency(design)?;
    let limit = options.time_allowed();
    let reader = Reader { design, folder, limit };
    let signature = spec.signature();
    let bind = |ports| Binding::new(&signature, design, options, Some(ports));
    let binding = simulator::with_types(design, reader.ports()?, limit, bind)?;
    if binding.inner.is_some() {
        refuse!("`{}` has no port for r. Its ports are: {}", design.top, binding.port_names);
    }
    let context = render::adapter_context(&signature, design, options, &binding);
    render::template(folder, "adapter.sv", &context)?;
    reader.flatten()?;

    write_model(folder, &model_rtl(spec))?;
    render::template(folder, "miter.sv", &context)?;
    let mut sat = format!("-enable_undef -set-def-inputs -set-init-undef -seq {}", latency + 1);
    if latency > 0 {
        sat += &format!(" -prove-skip {latency}");
    }
    let witness = solver::refute(folder, SETUP, &sat, limit)?;
    let counterexample = witness.map(|witness| read(&witness, &binding, latency)).transpose()?;
    Ok(Proof { counterexample, has_flags: binding.flag_mask() != 0 })
}

fn provable_latency(design: &Design) -> Result<u32, Error> {
    design.require_files()?;
    if design.is_model() {
        refuse!("there is no design to prove; name its files");
    }
    if design.sources.is_vhdl() {
        refuse!("Yosys reads only Verilog and SystemVerilog; `vecgen sim` can test VHDL");
    }
    match design.timing {
        Timing::Combinational => Ok(0),
        Timing::Latency(cycles) => Ok(cycles),
        Timing::Handshake | Timing::StartDone => refuse!(
            "a proof needs a fixed latency; give --latency N and hold the handshake open, as in \
             --tie in_valid=1 --tie out_ready=1, and test the stalls with `vecgen sim`"
        ),
    }
}

fn read(witness: &Witness, binding: &Binding, latency: u32) -> Result<Counterexample, Error> {
    let x = witness.input("x")?;
    let r = binding.has(&Signal::Field("r".to_owned())).then(|| witness.input("r")).transpose()?;
    let output = |name: &str| {
        witness.steps(name).pop().flatten().ok_or_else(|| {
            let word = r.map(|r| format!(", r = {r:#x}")).unwrap_or_default();
            let state = if binding.has(&Signal::Clock) {
                format!(", or it depends on state older than --latency {latency}")
            } else {
                String::new()
            };
            Error::Unprovable(format!(
                "{name} is undefined at x = {x:#x}{word}: an X or Z reaches it{state}"
            ))
        })
    };
    let y = output("y")?;
    let flags = (binding.flag_mask() != 0).then(|| output("flags")).transpose()?;
    let words = witness.steps("r").into_iter().flatten().chain(std::iter::repeat(Word::ZERO));
    Ok(Counterexample {
        x,
        r: r.unwrap_or_default(),
        y,
        flags: flags.map(|flags| Flags::from_bits_retain(flags.low_u32() as u8)),
        later_inputs: witness.steps("x").into_iter().flatten().zip(words).skip(1).collect(),
    })
}
