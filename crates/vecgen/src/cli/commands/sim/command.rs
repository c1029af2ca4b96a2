//! The flags of `vecgen sim`.

use sr_eda::Simulator;

use super::simulation::Simulation;
use crate::cli::{
    console::Status,
    flags::{DesignArgs, VectorArgs},
    session::Session,
};

/// Simulate a design on golden vectors, and say what is wrong
///
/// The design has a port for each field of a vector, as x, r, y and, if it has one, flags; --port
/// renames them. With no files, the model's own RTL is simulated.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen sim --to e4m3 --bits 16 --overflow saturate narrow.sv --top narrow
  vecgen sim --profile blackwell-e4m3x4 -f rtl.f --top cvt --port x=data_i --latency 3")]
pub struct Args {
    /// icarus, verilator or ghdl [default: the first that is installed and reads the design]
    #[arg(long, value_name = "NAME")]
    simulator: Option<Simulator>,
    /// Record waves.vcd among the working files, and keep them
    #[arg(long)]
    waves: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    session: Session,
    #[command(flatten)]
    vectors: VectorArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.session.run("sim", |folder| {
        let (spec, vectors) = args.vectors.open()?;
        let design = &args.design.resolve()?;
        let mut options = args.session.options();
        (options.waves, options.allow_errors) = (args.waves, args.vectors.log.allow_errors);
        Simulation { spec: &spec, design, options: &options, simulator: args.simulator }
            .judge(vectors, folder)
    })
}
