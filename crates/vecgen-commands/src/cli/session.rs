//! What `sim` and `prove` share: a time-out, a working folder, and the forms of the verdict.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::Context;
use serde_json::Value;
use sr_check::compare::Verdict;
use sr_eda::{Options, WorkFolder};
use sr_spec::SpecArgs;

use crate::cli::{
    console::{self, Status},
    flags::Judging,
    junit::{self, Outcome},
};

#[derive(clap::Args)]
#[command(next_help_heading = "Running", about = None, long_about = None)]
pub struct Session {
    /// Stop a tool after this long [default: 600; for a simulation, 30 with no new result]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Keep the working files, as a failing run does; they go under $TMPDIR. So does --keep with
    /// no number after it
    #[arg(long)]
    keep_files: bool,
    /// Also write the verdict as a JUnit report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    pub judging: Judging,
}

/// A verdict, for a person and for a program.
pub struct Report {
    pub passed: bool,
    /// What was judged, such as the name of the top module.
    pub subject: String,
    pub text: String,
    /// An object, to which `passed` and `folder` are added.
    pub json: Value,
    /// The comparison behind it, for traces and the web page.
    pub verdict: Option<Verdict>,
    /// Whether the working folder holds something that the user asked for.
    pub keep: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("give a number of seconds above 0")
}

impl Session {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.any_nan, options.no_flags) = (self.judging.any_nan, self.judging.no_flags);
        (options.any_zero, options.timeout) = (self.judging.any_zero, self.timeout);
        options
    }

    /// Runs `judge` in a new folder, and gives out its verdict.
    pub fn run(
        &self,
        command: &str,
        judge: impl FnOnce(&Path) -> anyhow::Result<Report>,
    ) -> anyhow::Result<Status> {
        self.judging.begin()?;
        // Opened first, so that a wrong path does not waste the run.
        let junit = self.junit.as_deref().map(junit::create).transpose()?;
        let folder =
            WorkFolder::new(command).context("cannot make a working folder; check TMPDIR")?;

        let start = Instant::now();
        let result = judge(folder.path());
        let is_wanted = match &result {
            Ok(report) => self.keep_files || report.keep || !report.passed,
            Err(error) => self.keep_files || !is_bad_input(error),
        };
        let is_empty = folder.path().read_dir().is_ok_and(|mut files| files.next().is_none());
        let kept = (is_wanted && !is_empty).then(|| folder.keep().display().to_string());

        if let Some(output) = junit {
            let cause = result.as_ref().err().map(|error| format!("{error:#}")).unwrap_or_default();
            let (name, outcome) = match &result {
                Ok(report) if report.passed => (&*report.subject, Outcome::Passed(&report.text)),
                Ok(report) => (&*report.subject, Outcome::Failed(&report.text)),
                Err(_) => (command, Outcome::Error(&cause)),
            };
            junit::write(output, command, name, outcome, start.elapsed())?;
        }
        let status = result.and_then(|report| self.print(report, kept.as_deref()));
        if let Some(folder) = kept {
            console::note(format_args!("note: the run's files are in {folder}"));
        }
        status
    }

    fn print(&self, mut report: Report, folder: Option<&str>) -> anyhow::Result<Status> {
        report.json["passed"] = report.passed.into();
        report.json["folder"] = folder.into();
        self.judging.deliver(&report.text, &report.json, report.verdict.as_ref())?;
        Ok(Status::of(report.passed))
    }
}

/// The message says all there is to say, and the working files add nothing.
fn is_bad_input(error: &anyhow::Error) -> bool {
    use sr_eda::Error::{MissingTool, Settings};
    matches!(error.downcast_ref(), Some(Settings(_) | MissingTool { .. }))
}

/// A command line that clap can read. `--keep N` is a key of the spec. But with no such value, in a
/// command that runs tools, `--keep` is `--keep-files`.
pub fn settled(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Vec<OsString> {
    let mut arguments = SpecArgs::settle_switches(arguments);
    let runs_tools =
        arguments.iter().any(|word| word == "sim" || word == "prove" || word == "identify");
    let is_value = |word: &OsString| {
        word.to_str()
            .is_some_and(|word| word.eq_ignore_ascii_case("none") || word.parse::<i64>().is_ok())
    };
    let flags = arguments.iter().take_while(|&word| word != "--").count();
    for index in (0..flags).filter(|_| runs_tools) {
        if arguments[index] == "--keep" && !arguments.get(index + 1).is_some_and(is_value) {
            arguments[index] = "--keep-files".into();
        }
    }
    arguments
}
