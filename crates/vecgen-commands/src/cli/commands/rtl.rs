//! `vecgen rtl`.

use std::path::PathBuf;

use anyhow::Context;
use sr_hw::Datapath;
use sr_spec::SpecArgs;
use sr_vectors::Output;

use crate::cli::console::{self, Status};

/// Write the model as synthesizable SystemVerilog
///
/// The module is combinational, with a port for each field of a vector: for a converter, x, r, y
/// and flags. A deterministic rule has no r.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen rtl --to e4m3 --bits 16 --overflow saturate -o sr_convert.sv")]
pub struct Args {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The module's name [default: sr_convert; for an operation, such as sr_add; for a block, sr_block]
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let datapath = Datapath::new(&args.spec.resolve()?);
    datapath.spec().check_is_hardware()?;
    let name = args.module.as_deref().unwrap_or(datapath.module_name());
    let rtl = datapath.rtl_named(name).context("--module")?;
    match args.output {
        Some(path) => Output::write_file(path, rtl)?,
        None => console::print(rtl)?,
    }
    Ok(Status::Fine)
}
