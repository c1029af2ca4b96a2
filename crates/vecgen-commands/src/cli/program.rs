//! The program's name and help, over its commands.

use std::ffi::OsString;

use super::{commands::Command, junit, session::settled};

const AFTER_HELP: &str = "\
Example:
  vecgen gen --to e4m3 --bits 16 --overflow saturate -o e4m3.memh
  vecgen sim --to e4m3 --bits 16 --overflow saturate my_converter.sv --top my_converter

Exit status:
  0  fine
  1  the design or log is wrong
  2  unusable input, a missing tool, or nothing was checked";

/// Runs `vecgen`, and returns its exit status. The first of `arguments` is the program's own name.
///
/// ```
/// let vecgen = |line: &str| vecgen_commands::cli::run(line.split(' '));
/// assert_eq!(vecgen("vecgen verify --from fp16 --to e4m3 --threads 1"), 0);
/// assert_eq!(vecgen("vecgen verify --from fp16 --to e2m1 --threads 2"), 0);
/// assert_eq!(vecgen("vecgen verify --no-such-flag"), 2);
/// ```
#[must_use]
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    run_line(settled(arguments))
}

/// Not generic, so that the commands are compiled here and not in the caller's crate.
fn run_line(arguments: Vec<OsString>) -> u8 {
    let program = clap::Command::new("vecgen")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Golden vectors and verdicts for stochastic rounding hardware")
        .after_help(AFTER_HELP);
    junit::withdraw_old(&arguments);
    sr_cli::run(program, arguments, Command::run)
}
