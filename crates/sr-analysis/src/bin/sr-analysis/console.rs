//! Standard output for results, and standard error for all else.

use std::io::{self, ErrorKind, Write};

use indicatif::{ProgressBar, ProgressFinish};

/// Writes a result. A reader that has closed the pipe has all it wants.
pub fn print(text: &str) -> anyhow::Result<()> {
    let written = io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush());
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            anyhow::bail!("cannot write to standard output: {error}")
        }
        _ => Ok(()),
    }
}

/// Writes a result as JSON, where a number that is not finite is `null`.
pub fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    print(&(serde_json::to_string_pretty(value)? + "\n"))
}

/// Writes a line to standard error, if it can.
pub fn note(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}

/// A bar that shows only on a terminal, and clears itself.
pub fn progress(total: u64) -> ProgressBar {
    ProgressBar::new(total).with_finish(ProgressFinish::AndClear)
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
