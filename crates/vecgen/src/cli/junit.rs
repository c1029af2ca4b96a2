//! A verdict as a JUnit report, which CI servers show.

use std::{io::Write, time::Duration};

use sr_vectors::Output;

use crate::cli::session::Report;

/// A run that reached no verdict is reported too, so that no older report stands in for it.
pub fn write(
    mut output: Output,
    command: &str,
    result: &anyhow::Result<Report>,
    time: Duration,
) -> anyhow::Result<()> {
    let (name, element, text) = match result {
        Ok(report) if report.passed => (&*report.subject, "system-out", report.text.clone()),
        Ok(report) => (&*report.subject, "failure", report.text.clone()),
        Err(error) => (command, "error", format!("{error:#}")),
    };
    let (failures, errors) = (u8::from(element == "failure"), u8::from(element == "error"));
    let message = match failures + errors {
        0 => String::new(),
        _ => format!(r#" message="{}""#, escape(text.lines().next().unwrap_or_default())),
    };
    let (name, text, time) = (escape(name), escape(&text), time.as_secs_f64());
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
