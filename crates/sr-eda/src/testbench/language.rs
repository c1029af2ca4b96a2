//! The languages that a testbench is written in.

use std::str::FromStr;

use crate::{
    Error, Simulator,
    error::{quoted, refuse},
};

/// The language of a testbench.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// SystemVerilog.
    Sv,
    /// VHDL-2008.
    Vhdl,
    /// Python, for cocotb 2 and Icarus Verilog.
    Cocotb,
}

impl Language {
    /// The simulator that will run a testbench in this language.
    pub fn simulator(self) -> Simulator {
        match self {
            Self::Sv => Simulator::for_verilog().unwrap_or(Simulator::Icarus),
            Self::Vhdl => Simulator::Ghdl,
            Self::Cocotb => Simulator::Icarus,
        }
    }

    /// The files that are filled in from templates.
    pub(super) fn templates(self) -> &'static [&'static str] {
        match self {
            Self::Sv => &["run.sh", "sr_testbench.sv"],
            Self::Vhdl => &["run.sh", "sr_testbench.vhd"],
            Self::Cocotb => &["run.sh", "test_sr.py", "adapter.sv"],
        }
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_lowercase().as_str() {
            "sv" | "systemverilog" => Ok(Self::Sv),
            "vhdl" => Ok(Self::Vhdl),
            "cocotb" => Ok(Self::Cocotb),
            _ => refuse!("unknown language {}; choose from sv, vhdl, cocotb", quoted(text)),
        }
    }
}
