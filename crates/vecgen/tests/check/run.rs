//! Runs the binary.

use std::{fs, path::PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use tempfile::TempDir;

pub const E4M3: &str = "--to e4m3 --bits 16";

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> serde_json::Value {
        let parsed = serde_json::from_str(&self.stdout);
        parsed.unwrap_or_else(|_| panic!("no JSON: {}{}", self.stdout, self.stderr))
    }

    /// Asserts the exit code, and that one of the two streams has `text`.
    #[track_caller]
    pub fn gives(&self, code: i32, text: &str) {
        let output = format!("{}{}", self.stdout, self.stderr);
        assert!(self.code == code && output.contains(text), "exit {}: {output}", self.code);
    }
}

/// A folder to run in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `arguments` are split at spaces.
    pub fn vecgen(&self, arguments: &str, input: impl Into<Vec<u8>>) -> Run {
        let mut command = cargo_bin_cmd!("vecgen");
        command.current_dir(&self.0).args(arguments.split_whitespace()).write_stdin(input);
        // A failing simulation keeps its files there.
        command.env("TMPDIR", self.0.path());
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code().expect("vecgen was killed"),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

/// `vecgen check` on a log from a pipe.
pub fn check(arguments: &str, log: impl Into<Vec<u8>>) -> Run {
    Folder::new().vecgen(&format!("check {arguments}"), log)
}

/// `count` random vectors in a text format.
pub fn generate(spec: &str, count: usize, format: &str) -> String {
    let arguments = format!("gen {spec} --suite random --count {count} --format {format}");
    let run = Folder::new().vecgen(&arguments, "");
    run.gives(0, "");
    run.stdout
}
