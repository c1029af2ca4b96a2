//! The `vecgen` command, for the program and for whatever else runs it.

mod commands;
mod console;
mod flags;
mod junit;
mod session;

use std::{ffi::OsString, num::NonZeroUsize, process::ExitCode};

use clap::Parser;

/// Golden vectors and verdicts for stochastic rounding hardware
#[derive(Parser)]
#[command(
    name = "vecgen",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  vecgen gen --to e4m3 --bits 16 --overflow saturate -o e4m3.memh
  vecgen sim --to e4m3 --bits 16 --overflow saturate my_converter.sv --top my_converter

Exit status:
  0  fine
  1  the design or log is wrong
  2  unusable input, a missing tool, or nothing was checked"
)]
struct Cli {
    /// How many threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZeroUsize>,
    #[command(subcommand)]
    command: commands::Command,
}

fn dispatch(cli: Cli) -> anyhow::Result<console::Status> {
    if let Some(threads) = cli.threads {
        anyhow::ensure!(threads.get() <= 1024, "--threads {threads} is too many; choose 1 to 1024");
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global()?;
    }
    cli.command.run()
}

/// Runs the command that `arguments` name. The first of them is the program's own name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    console::exit_code(dispatch(Cli::parse_from(arguments)))
}
