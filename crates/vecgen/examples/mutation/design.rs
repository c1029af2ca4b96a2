//! The designs under test, and Yosys's mutants of them.

use std::{fs, path::Path, time::Duration};

use anyhow::Context;
use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Field, Overflow, Spec};

use crate::circuit::Circuit;

pub const TIMEOUT: Duration = Duration::from_secs(3600);

/// The width of the input that switches one mutation on. Zero switches none on.
const SELECT_BITS: u32 = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Design {
    /// What `vecgen rtl` writes.
    Generated,
    Comparator,
    FixedPoint,
    /// An adder with a near path and a far path.
    DualPath,
    /// An adder with one path and a sticky bit, which rounds to nearest and has no flags.
    SinglePath,
    /// A fixed-point rounder in two's complement.
    TwosComplement,
    /// A dot product of four terms, with a window.
    FourTerms,
}

/// What the mutated cells are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// The operators of the source: a fault is on a port of an adder or a shifter.
    Words,
    /// Gates after synthesis: a fault may be deep inside one.
    Gates,
}

/// One netlist that holds a design and all its mutants.
pub struct Mutants {
    /// Each mutant's Yosys command.
    pub commands: Vec<String>,
    circuit: Circuit,
    input_bits: usize,
}

impl Mutants {
    pub fn original(&self) -> Circuit {
        self.circuit.with_last_inputs(self.input_bits, 0)
    }

    /// The same netlist, where only the first `count` bits of output are looked at.
    #[allow(dead_code, reason = "the study of reports shares this file, and looks at every output")]
    pub fn with_first_outputs(self, count: usize) -> Self {
        Self { circuit: self.circuit.with_first_outputs(count), ..self }
    }

    pub fn mutant(&self, index: usize) -> Circuit {
        self.circuit.with_last_inputs(self.input_bits, index as u64 + 1)
    }
}

impl Design {
    pub fn module(self, spec: &Spec) -> &'static str {
        match self {
            Self::Generated => Datapath::new(spec).module_name(),
            Self::Comparator => "comparator",
            Self::FixedPoint => "fixed_point",
            Self::DualPath => "dual_path",
            Self::SinglePath => "single_path",
            Self::TwosComplement => "q15_round_sr",
            Self::FourTerms => "dot4_sr",
        }
    }

    /// What this design does when built for `spec`'s formats.
    pub fn spec(self, spec: &Spec) -> anyhow::Result<Spec> {
        let compares = matches!(self, Self::Comparator | Self::DualPath);
        Ok(if compares { spec.with("rule", "sr-compare")? } else { spec.clone() })
    }

    /// Up to `count` mutants, drawn by Yosys from `seed`.
    pub fn mutate(
        self,
        spec: &Spec,
        level: Level,
        count: u16,
        seed: u32,
    ) -> anyhow::Result<Mutants> {
        let folder = tempfile::tempdir()?;
        let source = match self {
            Self::Generated => &Datapath::new(spec).rtl(),
            Self::Comparator => include_str!("comparator.sv"),
            Self::FixedPoint => include_str!("fixed_point.sv"),
            Self::DualPath => include_str!("dual_path.sv"),
            Self::SinglePath => include_str!("single_path.sv"),
            Self::TwosComplement => include_str!("../../../sr-eda/examples/q15_round_sr.sv"),
            Self::FourTerms => include_str!("../../../sr-eda/examples/dot4_sr.sv"),
        };
        let settings = self.parameters(spec)?.into_iter();
        let top = self.module(spec);
        let parameters: String =
            settings.map(|(name, value)| format!("chparam -set {name} {value} {top}\n")).collect();
        fs::write(folder.path().join("design.sv"), source)?;
        let flow = if level == Level::Words { "prep" } else { "synth" };
        let script = format!(
            "read_verilog -sv design.sv\n{parameters}{flow} -flatten -top {top}\n\
             mutate -list {count} -seed {seed} -ctrl select {SELECT_BITS} 1 -o mutations.ys\n\
             script mutations.ys\n\
             techmap\nsetundef -zero\naigmap\nopt_clean\n\
             write_aiger -ascii -symbols mutants.aag\n"
        );
        sr_eda::yosys::run(&script, folder.path(), TIMEOUT)?;

        let read = |name| read(folder.path(), name);
        let signature = spec.signature();
        let [mut inputs, mut outputs] = [signature.inputs(), signature.outputs()].map(ports);
        outputs.retain(|&(name, _)| self != Self::SinglePath || name != "flags");
        let input_bits = inputs.iter().map(|&(_, bits)| bits as usize).sum();
        inputs.push(("select", SELECT_BITS));
        Ok(Mutants {
            commands: read("mutations.ys")?.lines().map(str::to_owned).collect(),
            circuit: Circuit::from_aiger(&read("mutants.aag")?, &inputs, &outputs)?,
            input_bits,
        })
    }

    fn parameters(self, spec: &Spec) -> anyhow::Result<Vec<(&'static str, u32)>> {
        let target = spec.target();
        let widths =
            [("E", target.exponent_bits()), ("M", target.fraction_bits()), ("R", spec.bits())];
        match self {
            Self::Generated | Self::TwosComplement | Self::FourTerms => return Ok(Vec::new()),
            Self::DualPath => return Ok(widths.into()),
            Self::SinglePath => return Ok(widths[..2].into()),
            Self::Comparator | Self::FixedPoint => {}
        }
        let result =
            |x: f32| Reference::new(spec).respond(&[x.to_bits().into()]).toward().y.low_u32();
        let keeps_infinity = target.infinity_code().is_some() && spec.overflow() == Overflow::Ieee;
        let codes = [
            ("BIAS", target.bias().try_into()?),
            ("MAX", target.max_code()),
            ("BEYOND", result(f32::INFINITY)),
            ("NAN", result(f32::NAN)),
            ("KEEPS_INFINITY", keeps_infinity.into()),
            ("KEEPS_NAN", target.nan_code().is_some().into()),
        ];
        Ok(widths.into_iter().chain(codes).collect())
    }
}

fn ports(fields: &[Field]) -> Vec<(&str, u32)> {
    fields.iter().map(|field| (field.name(), field.bits())).collect()
}

fn read(folder: &Path, name: &str) -> anyhow::Result<String> {
    fs::read_to_string(folder.join(name)).with_context(|| format!("Yosys wrote no {name}"))
}
