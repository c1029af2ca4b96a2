//! How strictly results are judged, and how the verdict is printed.

use sr_check::compare::{Options, Verdict};

use crate::cli::console::{self, Status};

/// The flags of every command that judges.
#[derive(clap::Args)]
#[command(next_help_heading = "Verdict", about = None, long_about = None)]
pub struct Judging {
    /// Print the verdict as JSON
    #[arg(long)]
    pub json: bool,
    /// Let any NaN match any NaN
    #[arg(long)]
    pub any_nan: bool,
    /// Compare results only, not flags
    #[arg(long)]
    pub no_flags: bool,
}

impl Judging {
    pub fn options(&self) -> Options {
        Options::default().any_nan(self.any_nan).no_flags(self.no_flags)
    }

    /// Prints `verdict` as text or as JSON.
    pub fn report(&self, verdict: &Verdict) -> anyhow::Result<Status> {
        match self.json {
            true => console::print_json(verdict)?,
            false => console::print(verdict)?,
        }
        Ok(Status::of(verdict.passed()))
    }
}
