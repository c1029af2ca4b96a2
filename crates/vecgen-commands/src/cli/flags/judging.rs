//! How strictly results are judged, and how the verdict is given out.

use std::{
    fmt::Display,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    sync::mpsc::Sender,
};

use anyhow::{Context, ensure};
use serde::Serialize;
use sr_check::compare::{Options, Verdict, html_page};
use sr_vectors::Output;

use crate::cli::{
    console::{self, Status},
    judgement::Forms,
};

/// The flags of every command that judges.
#[derive(clap::Args)]
#[command(next_help_heading = "Verdict", about = None, long_about = None)]
pub struct Judging {
    /// Print the verdict as JSON
    #[arg(long)]
    pub json: bool,
    /// Also print the model's wires for the first wrong vector, and for the simplest of each class
    #[arg(long)]
    pub trace: bool,
    /// Also write the verdict as a web page, with a map of the mismatches
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Let any NaN match any NaN
    #[arg(long)]
    pub any_nan: bool,
    /// Let +0 match -0
    #[arg(long)]
    pub any_zero: bool,
    /// Compare results only, not flags
    #[arg(long)]
    pub no_flags: bool,
    /// Takes the verdict in place of standard output.
    #[arg(skip)]
    pub caller: Option<Sender<Forms>>,
}

impl Judging {
    pub fn options(&self) -> Options {
        Options::default().any_nan(self.any_nan).any_zero(self.any_zero).no_flags(self.no_flags)
    }

    /// Call this before any work, so that a wrong path does not waste the run, and the page of an
    /// earlier run does not stand for one that ends with no verdict.
    pub fn begin(&self) -> anyhow::Result<()> {
        let Some(path) = self.html.as_deref().filter(|path| path.is_file() || !path.exists())
        else {
            return Ok(());
        };
        let mut start = Vec::new();
        if let Ok(file) = File::open(path) {
            file.take(1).read_to_end(&mut start)?;
        }
        ensure!(
            start.iter().all(|&byte| byte == b'<'),
            "--html would overwrite {}, which is no web page; name another file",
            path.display()
        );
        write_page(path, "No verdict: the run has not come to its end", None)
    }

    /// Gives `verdict` out in each form that was asked for.
    pub fn report(&self, verdict: &Verdict) -> anyhow::Result<Status> {
        self.deliver(verdict, verdict, Some(verdict))?;
        Ok(Status::of(verdict.passed()))
    }

    /// Prints `text` or `json`, and writes the page. The traces and the map come from `verdict`.
    pub fn deliver(
        &self,
        text: impl Display,
        json: &impl Serialize,
        verdict: Option<&Verdict>,
    ) -> anyhow::Result<()> {
        let text = text.to_string();
        let traces = verdict.filter(|_| self.trace).map(Verdict::traces).unwrap_or_default();
        match &self.caller {
            Some(caller) => caller.send(Forms {
                text: format!("{text}{traces}"),
                json: serde_json::to_string(json)?,
                html: html_page(&text, verdict),
            })?,
            None if self.json => console::print_json(json)?,
            None => console::print(format_args!("{text}{traces}"))?,
        }
        self.html.iter().try_for_each(|path| write_page(path, &text, verdict))
    }
}

fn write_page(path: &Path, text: &str, verdict: Option<&Verdict>) -> anyhow::Result<()> {
    Output::write_file(path, html_page(text, verdict)).context("cannot write the page for --html")
}
