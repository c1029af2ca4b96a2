//! The flags of `vecgen prove`.

use sr_eda::Simulator;
use sr_spec::SpecArgs;

use super::{design, lemma};
use crate::cli::{
    commands::sim::Simulation,
    console::Status,
    flags::{Assume, DesignArgs, assumptions_by_mode},
    session::Session,
};

/// Prove that a design equals the model on every input and every random word
///
/// The design is combinational, a pipeline of fixed --latency, or has a handshake, which is proved
/// under any stalls. Yosys reads it, and a simulator cross-checks that reading. With no files, this
/// proves the lemma that carries `vecgen verify` to every random word.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen prove --to e4m3 --bits 16 --overflow saturate narrow.sv --top narrow
  vecgen prove --to e4m3 --bits 16")]
pub struct Args {
    /// The simulator that cross-checks: icarus, verilator or ghdl [default: as for sim]
    #[arg(long, value_name = "NAME")]
    simulator: Option<Simulator>,
    /// Overlook the errors that the design itself reports in that simulation
    #[arg(long)]
    allow_errors: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    assume: Assume,
    #[command(flatten)]
    session: Session,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.session.run("prove", |folder| {
        let design = &args.design.resolve_under(args.spec.draft()?)?;
        let spec = &match design.modes().first() {
            Some(mode) => mode.spec().clone(),
            None => args.spec.resolve()?,
        };
        let assumptions = assumptions_by_mode(design, spec, &args.assume)?;
        let mut options = args.session.options();
        options.allow_errors = args.allow_errors;
        if design.is_model() {
            anyhow::ensure!(
                assumptions[0].is_empty(),
                "the lemma is proved of every input, so it takes no --assume; to prove a design, name its files"
            );
            return lemma::prove(spec, &options);
        }
        let subject = Simulation { spec, design, options: &options, simulator: args.simulator };
        design::prove(subject, &assumptions, folder)
    })
}
