//! `vecgen completions`.

use clap::CommandFactory;

use crate::cli::{
    Cli,
    console::{self, Status},
};

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(vecgen completions bash)")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "vecgen", &mut script);
    console::print(String::from_utf8(script)?)?;
    Ok(Status::Fine)
}
