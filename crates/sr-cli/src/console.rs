//! Exit statuses, the two output streams and progress bars.

use std::{
    fmt::Display,
    io::{self, Write},
    time::Duration,
};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use serde::Serialize;

/// The verdict of a command that ran to its end. Any error is exit 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Exit 0.
    Fine,
    /// Exit 1: the design or log is wrong.
    Wrong,
}

impl Status {
    /// `Fine` if `passed`, else `Wrong`.
    pub fn of(passed: bool) -> Self {
        if passed { Self::Fine } else { Self::Wrong }
    }
}

pub(crate) fn exit_status(result: anyhow::Result<Status>) -> u8 {
    match result {
        Ok(Status::Fine) => 0,
        Ok(Status::Wrong) => 1,
        Err(error) if error.is::<ClosedPipe>() => 0,
        Err(error) => {
            note(format_args!("error: {error:#}"));
            2
        }
    }
}

/// The reader of a stream of vectors has all it wants. Only commands that judge nothing may
/// return this, since it ends with exit 0.
#[derive(Debug, thiserror::Error)]
#[error("the output pipe was closed")]
struct ClosedPipe;

/// A failure to write a stream of vectors, of which a closed pipe is a quiet one.
pub fn write_error(error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::BrokenPipe { ClosedPipe.into() } else { error.into() }
}

/// Writes a result to standard output. A closed pipe is no error, so a verdict keeps its exit code.
pub fn print(text: impl Display) -> anyhow::Result<()> {
    let mut stdout = io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes a result as JSON, where a number that is not finite is `null`.
pub fn print_json(value: &impl Serialize) -> anyhow::Result<()> {
    print(format_args!("{}\n", serde_json::to_string_pretty(value)?))
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A progress bar that shows only on a terminal. With no `total`, it counts up.
pub fn progress(unit: &'static str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => {
            (ProgressBar::new(total), "{wide_bar} {human_pos}/{human_len} {msg}, {eta} left")
        }
        None => (ProgressBar::no_length(), "{spinner} {human_pos} {msg}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are fixed");
    bar.with_style(style).with_message(unit).with_finish(ProgressFinish::AndClear)
}

/// For work of unknown length: shows the time so far and `activity`, only on a terminal, until it
/// is dropped.
pub fn spinner(activity: impl Fn() -> String + Clone + Send + Sync + 'static) -> ProgressBar {
    let show = move |_: &ProgressState, line: &mut dyn std::fmt::Write| {
        let _ = line.write_str(&activity());
    };
    let style = ProgressStyle::with_template("{spinner} {elapsed}: {activity}");
    let style = style.expect("the template is fixed").with_key("activity", show);
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

/// `text` broken at spaces into lines that fit a terminal.
pub fn paragraph(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < 96 => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}
