//! `vecgen identify` on a design, which is simulated on the probe suite.

use std::path::Path;

use anyhow::Context;
use sr_eda::{Design, Simulator};

use crate::cli::flags::DesignArgs;

/// The flags of a black box that is RTL.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Rtl {
    #[command(flatten)]
    design: DesignArgs,
    /// icarus, verilator or ghdl [default: the first that is installed and reads the design]
    #[arg(long, value_name = "NAME")]
    pub(super) simulator: Option<Simulator>,
}

impl Rtl {
    /// The design, if `first` is one of its files, and no log; or if any flag describes one.
    pub(super) fn resolve(&mut self, first: Option<&Path>) -> anyhow::Result<Option<Design>> {
        let extension = first.and_then(Path::extension).unwrap_or_default().to_ascii_lowercase();
        let is_hdl = ["v", "sv", "vhd", "vhdl"].iter().any(|known| extension == *known);
        let has_flags_of_one = self.simulator.is_some() || self.design != DesignArgs::default();
        if !is_hdl && !has_flags_of_one {
            return Ok(None);
        }
        if let Some(first) = first {
            let first = first.to_str().context("the simulators need a UTF-8 path")?;
            self.design.sources.files.insert(0, first.to_owned());
        }
        let design = self.design.resolve()?;
        anyhow::ensure!(design.has_files(), "name one log, or the design's files");
        Ok(Some(design))
    }
}
