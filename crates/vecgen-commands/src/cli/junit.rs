//! A verdict as a JUnit report, which CI servers show.

use std::{
    ffi::OsString,
    fs::File,
    io::{Read, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::ensure;
use sr_vectors::Output;

/// How the one test case of a report ended, with its text.
pub enum Outcome<'a> {
    Passed(&'a str),
    Failed(&'a str),
    /// No verdict was reached.
    Error(&'a str),
}

/// Puts an error in the place of the report that `arguments` ask for, before they are even parsed.
/// So a run that has a wrong flag, or is killed, leaves a report that says so, and no older one.
pub fn withdraw_old(arguments: &[OsString]) {
    let words: Vec<_> = arguments.iter().take_while(|word| *word != "--").collect();
    if words.iter().any(|word| *word == "--help" || *word == "-h") {
        return;
    }
    let apart = words.windows(2).filter(|pair| pair[0] == "--junit").map(|pair| pair[1].into());
    let joined =
        words.iter().filter_map(|word| word.to_str()?.strip_prefix("--junit=")).map(Into::into);
    let command = if words.iter().any(|word| *word == "prove") { "prove" } else { "sim" };
    let has_command = words.iter().any(|word| *word == command);
    let is_report = |path: &PathBuf| {
        // Where `--junit` lacks its value, the next flag is no name for a new file.
        let is_new = has_command && !path.exists() && !path.to_string_lossy().starts_with('-');
        (path.is_file() || is_new) && !path.starts_with("/dev")
    };
    for path in apart.chain(joined).filter(is_report) {
        let why = "the run did not finish: its arguments were wrong, or it was stopped";
        let written = create(&path).and_then(|output| {
            write(output, command, command, Outcome::Error(why), Duration::ZERO)
        });
        // Where the arguments are sound, the run opens the file again, and reports the cause.
        drop(written);
    }
}

/// Opens a report's file, unless it holds something else, as when `--junit` lacks its value.
pub fn create(path: &Path) -> anyhow::Result<Output> {
    if path.is_file()
        && !path.starts_with("/dev")
        && path.extension().is_none_or(|extension| extension != "xml")
    {
        let mut first = [b'<'];
        // What cannot be read is reported when it is opened for writing.
        let _ = File::open(path).and_then(|mut file| file.read(&mut first));
        ensure!(first == *b"<", "--junit: {} is no report, so it is not replaced", path.display());
    }
    Ok(Output::create(path)?)
}

pub fn write(
    mut output: Output,
    command: &str,
    name: &str,
    outcome: Outcome,
    time: Duration,
) -> anyhow::Result<()> {
    let (element, text) = match outcome {
        Outcome::Passed(text) => ("system-out", text),
        Outcome::Failed(text) => ("failure", text),
        Outcome::Error(text) => ("error", text),
    };
    let (failures, errors) = (u8::from(element == "failure"), u8::from(element == "error"));
    let message = match failures + errors {
        0 => String::new(),
        _ => format!(r#" message="{}""#, escape(text.lines().next().unwrap_or_default())),
    };
    let (name, text, time) = (escape(name), escape(text), time.as_secs_f64());
    let counts = format!(r#"tests="1" failures="{failures}" errors="{errors}" time="{time:.3}""#);
    write!(
        output,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites {counts}>
  <testsuite name="vecgen {command}" {counts}>
    <testcase classname="vecgen.{command}" name="{name}" time="{time:.3}">
      <{element}{message}>{text}</{element}>
    </testcase>
  </testsuite>
</testsuites>
"#
    )?;
    Ok(output.commit()?)
}

/// XML has no way to write most control characters, so they become `?`.
fn escape(text: &str) -> String {
    let is_illegal =
        |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = text.replace(is_illegal, "?").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[test]
fn markup_and_control_characters_stay_text() {
    assert_eq!(escape("<a b=\"&\">\u{1b}\n"), "&lt;a b=&quot;&amp;&quot;&gt;?\n");
}
