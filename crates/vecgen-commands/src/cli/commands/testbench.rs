//! `vecgen testbench`.

use std::{fs, path::PathBuf};

use anyhow::Context;
use sr_eda::{Design, Error, Language, Options, Simulator, Testbench};
use sr_spec::Spec;

use super::sim::Simulation;
use crate::cli::{
    console::{self, Status},
    design_scope,
    flags::{Assume, DesignArgs, VectorArgs},
    simulators::with_fallback,
};

/// Write a self-checking testbench and its vectors, to run without vecgen
///
/// The folder gets the testbench, vectors.memh and run.sh. With the design's files, the testbench
/// is fitted to the ports found in them; without, it takes the flags' word.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen testbench --to e4m3 --bits 16 --overflow saturate --top narrow --lang sv -o tb
  sh tb/run.sh narrow.sv")]
pub struct Args {
    /// sv, vhdl or cocotb
    #[arg(long, value_name = "LANGUAGE", default_value = "sv")]
    lang: Language,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace files in it that no testbench wrote, or that have been edited since
    #[arg(long)]
    force: bool,
    /// Let any NaN match any NaN
    #[arg(long)]
    any_nan: bool,
    /// Let +0 match -0
    #[arg(long)]
    any_zero: bool,
    /// The design has no flags port, or its flags are not to be compared
    #[arg(long)]
    no_flags: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    assume: Assume,
    #[command(flatten)]
    vectors: VectorArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let (design, spec, vectors) = args.vectors.open(&args.design, &args.assume)?;
    let mut options = Options::default();
    (options.any_nan, options.no_flags) = (args.any_nan, args.no_flags);
    (options.force, options.allow_errors) = (args.force, args.vectors.log.allow_errors);
    options.any_zero = args.any_zero;
    let simulation =
        Simulation { spec: &spec, design: &design, options: &options, simulator: None };
    let testbench = fit(&spec, &design, &simulation.options_for(&vectors)?, args.lang)?;

    let folder = &args.output;
    testbench.check_folder(args.lang, folder)?;
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let (files, domains) = simulation.write_vectors(&testbench, vectors, folder)?;
    let count = files.iter().map(|(_, count)| count).sum();
    let scope = design_scope::of_testbench(&design, &options, &testbench.protocol(), &domains);
    testbench.with_scope(scope.lines()).write(args.lang, folder, count)?;
    let script = folder.join("run.sh");
    console::note(format_args!(
        "wrote a testbench of {count} vectors; run it with: sh {}",
        script.display()
    ));
    Ok(Status::Fine)
}

/// The testbench may be meant for another machine, or for a simulator that reads what ours cannot.
fn fit(
    spec: &Spec,
    design: &Design,
    options: &Options,
    language: Language,
) -> anyhow::Result<Testbench> {
    if design.has_files() {
        let fitted = |simulator| Ok(Testbench::fitted(spec, design, options, simulator)?);
        let first = language.simulator();
        let is_free = language == Language::Sv && Simulator::for_design(design).ok() == Some(first);
        match with_fallback((!is_free).then_some(first), design, fitted) {
            Err(error)
                if matches!(
                    error.downcast_ref(),
                    Some(Error::MissingTool { .. } | Error::Tool { .. })
                ) =>
            {
                let cause = error.root_cause();
                console::note(format_args!(
                    "warning: the design's ports could not be checked, since {cause}"
                ));
            }
            fitted => return fitted,
        }
    }
    Ok(Testbench::new(spec, design, options)?)
}
