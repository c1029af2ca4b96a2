//! The choice of a simulator, and each step under that choice.

use std::{fmt, str::FromStr, time::Duration};

use super::{ghdl, icarus, launch::Launch, verilator};
use crate::{
    Design, Error, Options,
    design::Constant,
    error::{quoted, refuse},
    ports::Port,
    process::{self, Step, WorkFolder},
};

/// A simulator that can run a [`Testbench`](crate::Testbench).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// Icarus Verilog, which starts at once and sees X and Z.
    Icarus,
    /// Verilator, which reads more of SystemVerilog and runs faster, but knows only 0 and 1.
    Verilator,
    /// GHDL, for VHDL.
    Ghdl,
}

impl Simulator {
    /// GHDL for VHDL; otherwise Icarus Verilog, or Verilator if only that is installed.
    pub fn for_design(design: &Design) -> Result<Self, Error> {
        if design.sources.is_vhdl() { Ok(Self::Ghdl) } else { Self::for_verilog() }
    }

    pub(crate) fn for_verilog() -> Result<Self, Error> {
        let installed =
            [Self::Icarus, Self::Verilator].into_iter().find(|simulator| simulator.is_installed());
        installed.ok_or_else(|| process::missing("iverilog"))
    }

    /// Whether it is on the `PATH`.
    pub fn is_installed(self) -> bool {
        process::is_installed(match self {
            Self::Icarus => "iverilog",
            Self::Verilator => "verilator",
            Self::Ghdl => "ghdl",
        })
    }

    pub(crate) fn check_language(self, design: &Design) -> Result<(), Error> {
        match (self == Self::Ghdl, design.sources.is_vhdl()) {
            (true, false) if design.is_model() => refuse!(
                "the model's own RTL is SystemVerilog, which GHDL cannot read; name your VHDL \
                 files, or choose icarus or verilator"
            ),
            (true, false) => refuse!("a VHDL testbench needs a design in .vhd or .vhdl files"),
            (false, true) => refuse!("a VHDL design needs --simulator ghdl, or --lang vhdl"),
            _ => Ok(()),
        }
    }

    /// The ports of the top module, with its parameters set.
    pub(crate) fn ports(self, design: &Design, limit: Duration) -> Result<Vec<Port>, Error> {
        Ok(self.signals(design, limit)?.into_iter().filter(Port::is_port).collect())
    }

    /// Those ports, and the module's own signals.
    pub(crate) fn signals(self, design: &Design, limit: Duration) -> Result<Vec<Port>, Error> {
        let folder = WorkFolder::new("ports")?;
        if self == Self::Verilator {
            design.sources.refuse_strays(&design.top)?;
        }
        let ports = match self {
            Self::Icarus => icarus::ports(design, folder.path(), limit),
            Self::Verilator => verilator::ports(design, folder.path(), limit),
            Self::Ghdl => ghdl::ports(design, folder.path(), limit),
        };
        ports.map_err(|error| design.sources.blame(&design.top, error))
    }

    /// The steps that build a testbench and the design's `files`, in the testbench's folder.
    pub(crate) fn build(
        self,
        design: &Design,
        options: &Options,
        files: &[String],
        count: u64,
    ) -> Vec<Step> {
        let verilog = in_order(design, "sr_testbench.sv", files);
        match self {
            Self::Icarus => vec![icarus::build(design, verilog)],
            Self::Verilator => {
                vec![verilator::build(design, verilog, count, options.waves)]
            }
            Self::Ghdl => ghdl::build(files),
        }
    }

    /// The runs of what was built in `folder`, all of which must pass. `suffixes` end the names of
    /// each mode's files.
    pub(crate) fn runs(
        self,
        folder: &str,
        suffixes: &[&str],
        options: &Options,
        count: u64,
    ) -> Vec<Launch> {
        let mut plusargs = Vec::new();
        for suffix in suffixes {
            plusargs.push(format!("+vectors{suffix}={folder}/vectors{suffix}.memh"));
            plusargs.push(format!("+log{suffix}={folder}/results{suffix}.log"));
        }
        plusargs.extend(options.waves.then(|| format!("+waves={folder}/waves.vcd")));
        let once = |step| vec![Launch { step, counts_early_errors: true }];
        match self {
            Self::Icarus => once(icarus::run(folder).args(plusargs)),
            Self::Verilator => verilator::runs(folder, plusargs, options, count),
            Self::Ghdl => once(ghdl::run(suffixes, options.waves)),
        }
    }
}

/// Our file goes first, so that the design's inherit its time scale, unless it needs their packages.
fn in_order(design: &Design, ours: &str, theirs: &[String]) -> Vec<String> {
    let needs_packages =
        design.constants().any(|constant| matches!(constant, Constant::Scoped(..)));
    let mut files = theirs.to_vec();
    files.insert(if needs_packages { files.len() } else { 0 }, ours.to_owned());
    files
}

impl fmt::Display for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Icarus => "icarus",
            Self::Verilator => "verilator",
            Self::Ghdl => "ghdl",
        })
    }
}

impl FromStr for Simulator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_lowercase().as_str() {
            "icarus" | "iverilog" => Ok(Self::Icarus),
            "verilator" => Ok(Self::Verilator),
            "ghdl" => Ok(Self::Ghdl),
            _ => refuse!("unknown simulator {}; choose from icarus, verilator, ghdl", quoted(text)),
        }
    }
}
