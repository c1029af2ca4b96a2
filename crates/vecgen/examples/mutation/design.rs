//! The converters under test, and Yosys's mutants of them.

use std::{fs, path::Path, time::Duration};

use anyhow::Context;
use sr_hw::Converter;
use sr_spec::{Overflow, Spec};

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

    pub fn mutant(&self, index: usize) -> Circuit {
        self.circuit.with_last_inputs(self.input_bits, index as u64 + 1)
    }
}

impl Design {
    pub const ALL: [Self; 3] = [Self::Generated, Self::Comparator, Self::FixedPoint];

    pub fn module(self) -> &'static str {
        match self {
            Self::Generated => "sr_convert",
            Self::Comparator => "comparator",
            Self::FixedPoint => "fixed_point",
        }
    }

    /// What this design does when built for `spec`'s formats.
    pub fn spec(self, spec: &Spec) -> anyhow::Result<Spec> {
        Ok(if self == Self::Comparator { spec.with("rule", "sr-compare")? } else { spec.clone() })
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
        let (source, parameters) = match self {
            Self::Generated => (Converter::new(spec).rtl(), String::new()),
            Self::Comparator => (include_str!("comparator.sv").into(), self.parameters(spec)?),
            Self::FixedPoint => (include_str!("fixed_point.sv").into(), self.parameters(spec)?),
        };
        fs::write(folder.path().join("design.sv"), source)?;
        let (top, flow) = (self.module(), if level == Level::Words { "prep" } else { "synth" });
        let script = format!(
            "read_verilog -sv design.sv\n{parameters}\n{flow} -flatten -top {top}\n\
             mutate -list {count} -seed {seed} -ctrl select {SELECT_BITS} 1 -o mutations.ys\n\
             script mutations.ys\n\
             techmap\nsetundef -zero\naigmap\nopt_clean\n\
             write_aiger -ascii -symbols mutants.aag\n"
        );
        sr_eda::yosys::run(&script, folder.path(), TIMEOUT)?;

        let read = |name| read(folder.path(), name);
        let inputs = [("x", spec.x_bits()), ("r", spec.r_bits()), ("select", SELECT_BITS)];
        let outputs = [("y", spec.y_bits()), ("flags", sr_spec::Flags::WIDTH)];
        Ok(Mutants {
            commands: read("mutations.ys")?.lines().map(str::to_owned).collect(),
            circuit: Circuit::from_aiger(&read("mutants.aag")?, &inputs, &outputs)?,
            input_bits: (spec.x_bits() + spec.r_bits()) as usize,
        })
    }

    fn parameters(self, spec: &Spec) -> anyhow::Result<String> {
        let target = spec.target();
        let result =
            |x: f32| Converter::new(spec).convert(x.to_bits(), 0u32).map(|it| it.y.low_u32());
        let keeps_infinity = target.infinity_code().is_some() && spec.overflow() == Overflow::Ieee;
        let parameters = [
            ("E", target.exponent_bits()),
            ("M", target.fraction_bits()),
            ("BIAS", target.bias().try_into()?),
            ("R", spec.bits()),
            ("MAX", target.max_code()),
            ("BEYOND", result(f32::INFINITY)?),
            ("NAN", result(f32::NAN)?),
            ("KEEPS_INFINITY", keeps_infinity.into()),
            ("KEEPS_NAN", target.nan_code().is_some().into()),
        ];
        let settings = parameters.map(|(name, value)| format!("-set {name} {value}"));
        Ok(format!("chparam {} {}", settings.join(" "), self.module()))
    }
}

fn read(folder: &Path, name: &str) -> anyhow::Result<String> {
    fs::read_to_string(folder.join(name)).with_context(|| format!("Yosys wrote no {name}"))
}
