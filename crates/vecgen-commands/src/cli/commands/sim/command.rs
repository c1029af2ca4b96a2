//! The flags of `vecgen sim`.

use sr_eda::Simulator;

use super::{simulation::Simulation, statistical::REPEAT};
use crate::cli::{
    commands::black_box::Statistical,
    console::Status,
    flags::{Assume, DesignArgs, VectorArgs},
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
#[command(mut_arg("statistical", |flag| flag.help("Leave the design's own generator alone, and \
judge both by how often each result comes. With --port r=SIGNAL, judge its words too [default \
vectors: --suite probe --repeat 2000]")))]
pub struct Args {
    /// icarus, verilator or ghdl [default: the first that is installed and reads the design]
    #[arg(long, value_name = "NAME")]
    simulator: Option<Simulator>,
    /// Record waves.vcd among the working files, and keep them
    #[arg(long)]
    waves: bool,
    #[command(flatten)]
    statistical: Statistical,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    assume: Assume,
    #[command(flatten)]
    session: Session,
    #[command(flatten)]
    vectors: VectorArgs,
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    if args.statistical.is_on() {
        args.vectors.suite.prefer_repeated_probes(REPEAT);
    }
    args.session.run("sim", |folder| {
        let (design, spec, vectors) = args.vectors.open(&args.design, &args.assume)?;
        let mut options = args.session.options();
        (options.waves, options.allow_errors) = (args.waves, args.vectors.log.allow_errors);
        options.statistical = args.statistical.is_on();
        let simulation = Simulation {
            spec: &spec,
            design: &design,
            options: &options,
            simulator: args.simulator,
        };
        match args.statistical.is_on() {
            true => simulation.judge_statistically(vectors, args.statistical.false_alarm, folder),
            false => simulation.judge(vectors, folder),
        }
    })
}
