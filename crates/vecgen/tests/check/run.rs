//! Logs, and their verdicts.

use crate::support::vecgen;
pub use crate::support::{Folder, Run};

pub const E4M3: &str = "--to e4m3 --bits 16";

/// `vecgen check` on a log from a pipe.
pub fn check(arguments: &str, log: impl AsRef<[u8]>) -> Run {
    vecgen(&format!("check {arguments}"), log)
}

/// `count` random vectors in a text format.
pub fn generate(spec: &str, count: usize, format: &str) -> String {
    let arguments = format!("gen {spec} --suite random --count {count} --format {format}");
    let run = vecgen(&arguments, "");
    run.gives(0, "");
    run.stdout
}
