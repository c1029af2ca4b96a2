//! The `sr-analysis` command: glue over the library.

mod chart;
mod commands;
mod console;
mod flags;
mod table;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use commands::{advise, bias, bounds, study};

/// How many random bits does stochastic rounding need?
#[derive(Parser)]
#[command(
    name = "sr-analysis",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  sr-analysis advise --to fp16 --n 6000

Exit status:
  0  fine
  2  unusable input"
)]
struct Cli {
    /// How many threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Advise(advise::Args),
    Bounds(bounds::Args),
    Bias(bias::Args),
    /// Repeat one of the paper's experiments, and write its CSV and its plot
    #[command(subcommand, after_help = "Example:\n  sr-analysis study sum -o results")]
    Study(study::Study),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(sr-analysis completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Cli {
    fn run(self) -> anyhow::Result<()> {
        let threads = self.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
        match self.command {
            Command::Advise(args) => advise::run(args),
            Command::Bounds(args) => bounds::run(args),
            Command::Bias(args) => bias::run(args),
            Command::Study(study) => study.run(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "sr-analysis", &mut script);
                console::print(&String::from_utf8(script)?)
            }
        }
    }
}

fn main() -> ExitCode {
    let Err(error) = Cli::parse().run() else { return ExitCode::SUCCESS };
    console::note(&format!("error: {error:#}"));
    ExitCode::from(2)
}
