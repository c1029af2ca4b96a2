//! `check` and `identify`, for a program that wants the verdict itself.

use std::{ffi::OsString, sync::mpsc};

use anyhow::Context;
use clap::Parser;

use super::{
    commands::Command,
    console::Status,
    judgement::{Forms, Judgement},
};

#[derive(Parser)]
#[command(name = "vecgen", no_binary_name = true)]
struct Line {
    #[command(subcommand)]
    command: Command,
}

/// Runs `check` or `identify`, and returns the verdict in place of printing it.
///
/// The first of `arguments` is the command. What would be exit 2 is an error.
///
/// ```
/// let log = tempfile::NamedTempFile::new()?;
/// std::fs::write(&log, "x=3f880000 y=39\n")?;
/// let check = |rule| {
///     vecgen_commands::cli::judge(["check", "--to=e4m3", rule, log.path().to_str().unwrap()])
/// };
/// assert!(check("--rule=rna")?.passed);
/// assert!(check("--rule=rne")?.text.starts_with("FAIL"));
/// assert!(check("--rule=nearest-ish").is_err());
/// assert!(vecgen_commands::cli::judge(["profiles"]).is_err());
/// # Ok::<(), anyhow::Error>(())
/// ```
pub fn judge(
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) -> anyhow::Result<Judgement> {
    let mut command = Line::try_parse_from(super::session::settled(arguments))?.command;
    let (sender, receiver) = mpsc::channel();
    command.judging_of_log().context("only check and identify judge a log")?.caller = Some(sender);
    // The pool is this call's own, since the global one has no threads in a forked process.
    let status = rayon::ThreadPoolBuilder::new().build()?.install(|| command.run())?;
    let Forms { text, json, html } = receiver.try_recv().context("the command gave no verdict")?;
    Ok(Judgement { passed: status == Status::Fine, text, json, html })
}
